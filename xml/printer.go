package xml

import (
	"bytes"
	std "encoding/xml"
	"errors"
	"fmt"
	"sync"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind/encode"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// A printer is the state of an Encoder. It is the sink of the walk over values, and spells tags,
// namespaces and indentation as encoding/xml does.
type printer struct {
	output
	encoder Encoder
	tools   *tools // while a value is being written

	open     []openTag
	prefixes attrPrefixes

	prefix, indent string
	indents        bool
	depth          int
	afterStart     bool // the latest indented tag is a start tag, so its end stays on the line
	hasLine        bool // a line has begun

	standard *standardEncoder
}

// An openTag is an open element. One with no name marks the call of a MarshalXML method, which may not
// close the elements before it.
type openTag struct {
	name     Name
	prefixes int // how many were in scope outside it
}

// tools is the memory for writing a value. It is pooled, so that a new encoder costs little.
type tools struct {
	walker encode.Walker
	buf    []byte
	open   []openTag
}

var idleTools = sync.Pool{New: func() any { return &tools{buf: newChunk()} }}

// borrow gives p tools. Their slices change places with p's own.
func (p *printer) borrow() {
	t := idleTools.Get().(*tools)
	p.tools, t.walker.Sink = t, p
	p.buf, t.buf = t.buf, p.buf
	if len(p.open) == 0 {
		p.open, t.open = t.open, p.open
	}
}

func (p *printer) giveBack() {
	const maxOpen = 256
	t := p.tools
	p.tools, t.walker.Sink = nil, nil
	p.buf, t.buf = t.buf[:0], p.buf[:0]
	if len(p.open) == 0 && cap(p.open) > cap(t.open) {
		clear(p.open[:cap(p.open)])
		p.open, t.open = t.open, p.open
	}
	if cap(t.buf) <= 2*len(chunk{}) && cap(t.open) <= maxOpen && t.walker.Release() {
		idleTools.Put(t)
	}
}

func (p *printer) encode(v any, start *StartElement) error {
	if p.tools == nil {
		p.borrow()
		defer p.giveBack()
	}
	if err := p.tools.walker.Encode(v, start); err != nil {
		if len(p.buf) > 0 {
			_ = p.commit() // the first error is the one to report
		}
		return err
	}
	return p.flush()
}

var errNoName = errors.New("xml: start tag with no name")

// Start implements encode.Sink.
func (p *printer) Start(e *handler.Element, inNoSpace bool) error {
	if e.Name.Local == "" {
		return errNoName
	}
	undeclares := inNoSpace && len(p.open) > 0 && p.open[len(p.open)-1].name.Space != ""
	b := p.beginTag(e.Name.Space, e.Name.Local)
	for i := range e.Attrs {
		a := &e.Attrs[i]
		b = p.appendAttr(b, a.Name.Space, a.Name.Local, a.Value)
	}
	if undeclares {
		b = append(b, ` xmlns=""`...)
	}
	p.buf = append(b, '>')
	return nil
}

func (p *printer) startToken(start *StartElement) error {
	if start.Name.Local == "" {
		return errNoName
	}
	b := p.beginTag(start.Name.Space, start.Name.Local)
	for _, a := range start.Attr {
		if a.Name.Local != "" {
			b = p.appendAttr(b, a.Name.Space, a.Name.Local, chars.BytesOf(a.Value))
		}
	}
	p.buf = append(b, '>')
	return nil
}

// beginTag opens an element. It returns the buffer with the start tag as far as its attributes.
func (p *printer) beginTag(space, local string) []byte {
	p.open = append(p.open, openTag{})
	tag := &p.open[len(p.open)-1] // filling it in place is much faster than copying it there
	tag.name.Space = space
	tag.name.Local = local
	tag.prefixes = len(p.prefixes.declared)
	if p.indents {
		p.beginLine()
		p.depth++
		p.afterStart = true
	}
	b := append(append(p.buf, '<'), local...)
	if space != "" {
		b = appendValue(append(b, " xmlns"...), chars.BytesOf(space))
	}
	return b
}

func (p *printer) appendAttr(b []byte, space, local string, value []byte) []byte {
	b = append(b, ' ')
	if space != "" {
		b = p.prefixes.appendPrefix(b, space)
	}
	return appendValue(append(b, local...), value)
}

func appendValue(b, value []byte) []byte {
	return append(appendEscaped(append(b, `="`...), value, false), '"')
}

func (p *printer) beginLine() {
	if p.hasLine {
		p.buf = append(p.buf, '\n')
	}
	p.hasLine = true
	b := append(p.buf, p.prefix...)
	for i := 0; i < p.depth && p.indent != ""; i++ {
		b = append(b, p.indent...)
	}
	p.buf = b
}

// End implements encode.Sink.
func (p *printer) End(name *handler.Name) error {
	if err := p.end(name.Space, name.Local); err != nil {
		return err
	}
	return p.afterElement()
}

// afterElement passes on the bytes of a long value as they come.
func (p *printer) afterElement() error {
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
	p.buf = appendEndTag(p.buf, local)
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

// Leaf implements encode.Sink.
func (p *printer) Leaf(name *handler.Name, text []byte) (isWritten bool, err error) {
	if p.indents || name.Space != "" || name.Local == "" {
		return false, nil
	}
	b := append(p.buf, '<')
	b = append(b, name.Local...)
	b = append(b, '>')
	b = appendEscaped(b, text, false)
	p.buf = appendEndTag(b, name.Local)
	return true, p.afterElement()
}

func appendEndTag(b []byte, local string) []byte {
	b = append(b, "</"...)
	b = append(b, local...)
	return append(b, '>')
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
		return p.callStandardMethod(receiver.(std.Marshaler), typeName, start)
	}
	p.open = append(p.open, openTag{prefixes: len(p.prefixes.declared)})
	mark := len(p.open)
	if err := own.MarshalXML(&p.encoder, start); err != nil {
		return err
	}
	if len(p.open) > mark {
		return fmt.Errorf("xml: %s.MarshalXML wrote invalid XML: <%s> not closed", typeName(), p.open[len(p.open)-1].name.Local)
	}
	p.open = p.open[:mark-1]
	return nil
}
