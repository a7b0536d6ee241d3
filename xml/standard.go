package xml

import (
	"bufio"
	"cmp"
	std "encoding/xml"
	"errors"
	"strconv"
	"strings"
)

// A standardEncoder is an encoder of encoding/xml that writes into a printer. It serves call after call,
// as long as the printer's prefixes stay the same.
type standardEncoder struct {
	printer  *printer
	encoder  *std.Encoder
	buffer   *bufio.Writer // the encoder has taken it as its own
	prefixes int           // the printer's count of changes, when the encoder was made
	margin   string        // the printer's prefix and indentation at the latest call
	indent   string
	hasLine  bool // the encoder has begun a line

	method    std.Marshaler // that is being called
	methodErr error

	isMuted      bool // its bytes are dropped
	hasFiller    bool // the buffer starts with a byte that stands for the printer's own unflushed ones
	flushes      bool // a method is running, so bytes come only when encoding/xml would pass them on
	afterBracket bool // the latest byte is a "<"
	sawTag       bool // a start or an end tag has been written
}

func (s *standardEncoder) Write(b []byte) (int, error) {
	size := len(b)
	if s.hasFiller && size > 0 {
		b = b[1:]
		s.hasFiller = false
	}
	if s.isMuted || len(b) == 0 && !s.flushes {
		return size, nil
	}
	for i := 0; i < len(b) && !s.sawTag; i++ {
		s.sawTag = s.afterBracket && b[i] != '!' && b[i] != '?'
		s.afterBracket = b[i] == '<'
	}
	s.printer.buf = append(s.printer.buf, b...)
	err := s.printer.commit()
	if err == nil && s.flushes {
		err = s.printer.flush()
	}
	return size, err
}

// MarshalXML calls the method. While that runs, its Flush must reach the program's writer. The flush
// with which EncodeElement ends must not.
func (s *standardEncoder) MarshalXML(e *std.Encoder, start StartElement) error {
	s.flushes = true
	s.methodErr = s.method.MarshalXML(e, start)
	s.flushes = false
	return s.methodErr
}

// takeStandardEncoder returns one that has the printer's indentation and prefixes. Muted tags give it those.
// The caller puts it back if it is still sound.
func (p *printer) takeStandardEncoder() *standardEncoder {
	s := p.standard
	p.standard = nil
	if s == nil || s.prefixes != p.prefixes.changes {
		s = p.newStandardEncoder(s)
	}
	if len(s.margin) != len(p.prefix)+max(p.depth, 0)*len(p.indent) || !strings.HasPrefix(s.margin, p.prefix) || s.indent != p.indent {
		s.margin = p.prefix + strings.Repeat(p.indent, max(p.depth, 0))
		s.indent = p.indent
	}
	s.encoder.Indent(s.margin, s.indent)
	if p.hasLine && p.indents && !s.hasLine { // the next line needs a line feed
		s.isMuted = true
		_ = s.encoder.EncodeElement("", StartElement{Name: Name{Local: "a"}}) // nothing fails while it is muted
		s.isMuted = false
		s.hasLine = true
	}
	s.afterBracket, s.sawTag = false, false
	if !p.isFlushed() {
		_ = s.buffer.WriteByte(0) // the buffer is empty
		s.hasFiller = true
	}
	return s
}

// newStandardEncoder takes over the buffer of old, which may be nil.
func (p *printer) newStandardEncoder(old *standardEncoder) *standardEncoder {
	s := &standardEncoder{printer: p, prefixes: p.prefixes.changes}
	if old != nil {
		s.buffer = old.buffer
		s.buffer.Reset(s)
	} else {
		s.buffer = bufio.NewWriter(s)
	}
	s.encoder = std.NewEncoder(s.buffer)
	if len(p.prefixes.declared) > 0 {
		s.isMuted = true
		_ = s.encoder.EncodeToken(p.prefixes.declaringTag()) // nothing fails while it is muted
		_ = s.encoder.Flush()
		s.isMuted = false
	}
	return s
}

// finish passes on what is left after a call that has given err.
func (s *standardEncoder) finish(err error) error {
	if err = cmp.Or(err, s.encoder.Flush()); err == nil {
		s.printer.standard = s
	}
	return err
}

// callStandardMethod calls a MarshalXML method that takes the encoder of encoding/xml.
func (p *printer) callStandardMethod(m std.Marshaler, typeName func() string, start StartElement) error {
	s := p.takeStandardEncoder()
	s.method = m
	err := s.encoder.EncodeElement(s, start)
	s.method = nil
	if err != nil && s.methodErr == nil { // the message for an element that is left open names the type of s
		if rest, found := strings.CutPrefix(err.Error(), "xml: (*xml.standardEncoder)"); found {
			err = errors.New("xml: " + typeName() + rest)
		}
	}
	err = s.finish(err)
	if s.sawTag && p.indents {
		p.afterStart, p.hasLine = false, true
	}
	return err
}

// rareToken has encoding/xml check and spell an instruction or a directive, or refuse what is no token.
func (p *printer) rareToken(t Token) error {
	s := p.takeStandardEncoder()
	return s.finish(s.encoder.EncodeToken(t))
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
