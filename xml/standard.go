package xml

import (
	"bufio"
	std "encoding/xml"
	"strconv"
	"strings"
)

// A standardEncoder lets encoders of encoding/xml write into a printer.
type standardEncoder struct {
	printer *printer
	buffer  *bufio.Writer // each encoder takes it as its own, and so allocates none

	isMuted      bool
	afterBracket bool // the latest byte is a "<"
	sawTag       bool // a start or an end tag has been written
}

func (s *standardEncoder) Write(b []byte) (int, error) {
	if s.isMuted {
		return len(b), nil
	}
	for i := 0; i < len(b) && !s.sawTag; i++ {
		s.sawTag = s.afterBracket && b[i] != '!' && b[i] != '?'
		s.afterBracket = b[i] == '<'
	}
	s.printer.buf = append(s.printer.buf, b...)
	return len(b), s.printer.commit()
}

// standardEncoder returns a new encoder of encoding/xml that writes into p.
func (p *printer) standardEncoder() *std.Encoder {
	if p.standard == nil {
		p.standard = &standardEncoder{buffer: bufio.NewWriter(nil)}
	}
	s := p.standard
	*s = standardEncoder{printer: p, buffer: s.buffer}
	s.buffer.Reset(s)
	return std.NewEncoder(s.buffer)
}

// callStandardMethod calls a MarshalXML method that takes the encoder of encoding/xml. Muted tags first
// bring that encoder to the printer's indentation and prefixes.
func (p *printer) callStandardMethod(m std.Marshaler, start StartElement) error {
	e := p.standardEncoder()
	s := p.standard
	e.Indent(p.prefix+strings.Repeat(p.indent, max(p.depth, 0)), p.indent)
	s.isMuted = true
	if p.hasLine { // a line has begun, so the next needs a line feed
		_ = e.EncodeElement("", StartElement{Name: Name{Local: "a"}})
	}
	if len(p.prefixes.declared) > 0 {
		e.Indent("", "")
		_ = e.EncodeToken(p.prefixes.declaringTag())
		e.Indent(p.prefix+strings.Repeat(p.indent, max(p.depth, 0)), p.indent)
	}
	_ = e.Flush() // nothing fails while it is muted
	s.isMuted = false

	err := e.EncodeElement(m, start)
	if flushErr := e.Flush(); err == nil {
		err = flushErr
	}
	if s.sawTag && p.indents {
		p.afterStart, p.hasLine = false, true
	}
	return err
}

// declaringTag returns a start tag for which encoding/xml makes up the prefixes that p has in scope. It leaves
// out one whose number encoding/xml would count otherwise. That encoder declares it again if it needs it.
func (p *attrPrefixes) declaringTag() StartElement {
	tag := StartElement{Name: Name{Local: "a"}}
	number := 0
	for _, ns := range p.declared {
		base := prefixFor(ns.URI)
		switch ns.Prefix {
		case base:
		case base + "_" + strconv.Itoa(number+1):
			number++
		default:
			continue
		}
		tag.Attr = append(tag.Attr, Attr{Name: Name{Space: ns.URI, Local: "a"}})
	}
	return tag
}
