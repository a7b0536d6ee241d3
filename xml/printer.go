package xml

import (
	"bytes"
	std "encoding/xml"
	"errors"
	"fmt"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind/encode"
)

// A printer is the state of an Encoder. It is the sink of the walk over values, and spells tags,
// namespaces and indentation as encoding/xml does.
type printer struct {
	output
	walker  encode.Walker
	encoder *Encoder

	open     []openTag
	prefixes attrPrefixes

	prefix, indent string
	indents        bool
	depth          int
	afterStart     bool // the latest indented tag is a start tag, so its end stays on the line
	hasLine        bool // a line has begun

	hasCalledMethod bool
	standard        *standardEncoder
}

// An openTag is an open element. One with no name marks the call of a MarshalXML method, which may not
// close the elements before it.
type openTag struct {
	name     Name
	prefixes int // how many were in scope outside it
}

// reset readies p for another call of Marshal. It returns false if p has grown too large to be kept.
func (p *printer) reset() bool {
	const maxOpen = 256
	if cap(p.buf) > 4*commitSize || cap(p.open) > maxOpen || !p.walker.Release() {
		return false
	}
	clear(p.open[:cap(p.open)])
	*p = printer{output: output{buf: p.buf[:0]}, walker: p.walker, open: p.open[:0]}
	return true
}

func (p *printer) encode(v any, start *StartElement) error {
	if err := p.walker.Encode(v, start); err != nil {
		if len(p.buf) > 0 {
			_ = p.commit() // the first error is the one to report
		}
		return err
	}
	return p.flush()
}

// Start implements encode.Sink.
func (p *printer) Start(e *handler.Element, inNoSpace bool) error {
	if e.Name.Local == "" {
		return errors.New("xml: start tag with no name")
	}
	undeclares := inNoSpace && len(p.open) > 0 && p.open[len(p.open)-1].name.Space != ""
	p.open = append(p.open, openTag{Name{Space: e.Name.Space, Local: e.Name.Local}, len(p.prefixes.declared)})
	if p.indents {
		p.beginLine()
		p.depth++
		p.afterStart = true
	}
	b := append(append(p.buf, '<'), e.Name.Local...)
	if e.Name.Space != "" {
		b = appendValue(append(b, " xmlns"...), bytesOf(e.Name.Space))
	}
	for i := range e.Attrs {
		a := &e.Attrs[i]
		b = append(b, ' ')
		if a.Name.Space != "" {
			b = p.prefixes.appendPrefix(b, a.Name.Space)
		}
		b = appendValue(append(b, a.Name.Local...), a.Value)
	}
	if undeclares {
		b = append(b, ` xmlns=""`...)
	}
	p.buf = append(b, '>')
	return nil
}

func appendValue(b, value []byte) []byte {
	return append(appendEscaped(append(b, `="`...), value, false), '"')
}

func (p *printer) beginLine() {
	if p.hasLine {
		p.buf = append(p.buf, '\n')
	}
	p.hasLine = true
	p.buf = append(p.buf, p.prefix...)
	for i := 0; i < p.depth && p.indent != ""; i++ {
		p.buf = append(p.buf, p.indent...)
	}
}

// End implements encode.Sink.
func (p *printer) End(name *handler.Name) error {
	if err := p.end(name.Space, name.Local); err != nil {
		return err
	}
	if len(p.buf) >= commitSize || p.closed {
		return p.commit()
	}
	return p.err
}

func (p *printer) end(space, local string) error {
	last := len(p.open) - 1
	if last < 0 || p.open[last].name.Local != local || p.open[last].name.Space != space || local == "" {
		return p.mismatch(Name{Space: space, Local: local})
	}
	if outer := p.open[last].prefixes; outer < len(p.prefixes.declared) {
		p.prefixes.truncate(outer)
	}
	p.open = p.open[:last]
	if p.indents {
		p.depth--
		if !p.afterStart {
			p.beginLine()
		}
		p.afterStart = false
	}
	p.buf = append(append(append(p.buf, "</"...), local...), '>')
	return nil
}

func (p *printer) mismatch(end Name) error {
	var start Name
	if len(p.open) > 0 {
		start = p.open[len(p.open)-1].name
	}
	switch {
	case end.Local == "":
		return errors.New("xml: end tag with no name")
	case start.Local == "":
		return fmt.Errorf("xml: end tag </%s> without start tag", end.Local)
	case start.Local != end.Local:
		return fmt.Errorf("xml: end tag </%s> does not match start tag <%s>", end.Local, start.Local)
	}
	return fmt.Errorf("xml: end tag </%s> in namespace %s does not match start tag <%s> in namespace %s", end.Local, end.Space, start.Local, start.Space)
}

// Text implements encode.Sink.
func (p *printer) Text(text []byte) error {
	p.buf = appendEscaped(p.buf, text, false)
	return nil
}

// String implements encode.Sink.
func (p *printer) String(text string) error {
	p.buf = appendEscaped(p.buf, bytesOf(text), false)
	return nil
}

// CDATA implements encode.Sink.
func (p *printer) CDATA(text []byte) error {
	if len(text) > 0 {
		text = bytes.ReplaceAll(text, []byte("]]>"), []byte("]]]]><![CDATA[>"))
		p.buf = append(append(append(p.buf, "<![CDATA["...), text...), "]]>"...)
	}
	return nil
}

// Comment implements encode.Sink.
func (p *printer) Comment(text []byte) error {
	if p.indents {
		p.beginLine()
	}
	p.buf = append(p.buf, "<!--"...)
	if bytes.Contains(text, []byte("--")) {
		return errors.New(`xml: comments must not contain "--"`)
	}
	p.buf = append(p.buf, text...)
	if bytes.HasSuffix(text, []byte("-")) {
		p.buf = append(p.buf, ' ')
	}
	p.buf = append(p.buf, "-->"...)
	return nil
}

// InnerXML implements encode.Sink.
func (p *printer) InnerXML(text []byte) error {
	p.buf = append(p.buf, text...)
	return nil
}

// Method implements encode.Sink.
func (p *printer) Method(receiver any, typeName func() string, start StartElement) error {
	own, isOwn := receiver.(Marshaler)
	if !isOwn {
		return p.callStandardMethod(receiver.(std.Marshaler), start)
	}
	p.hasCalledMethod = true
	p.open = append(p.open, openTag{prefixes: len(p.prefixes.declared)})
	mark := len(p.open)
	if err := own.MarshalXML(p.encoder, start); err != nil {
		return err
	}
	if len(p.open) > mark {
		return fmt.Errorf("xml: %s.MarshalXML wrote invalid XML: <%s> not closed", typeName(), p.open[len(p.open)-1].name.Local)
	}
	p.open = p.open[:mark-1]
	return nil
}

// rareToken has encoding/xml check and spell an instruction or a directive, or refuse what is no token.
func (p *printer) rareToken(t Token) error {
	if instruction, ok := t.(ProcInst); ok && instruction.Target == "xml" && !p.isFlushed() {
		return errors.New("xml: EncodeToken of ProcInst xml target only valid for xml declaration, first token encoded")
	}
	e := p.standardEncoder()
	if err := e.EncodeToken(t); err != nil {
		return err
	}
	return e.Flush()
}
