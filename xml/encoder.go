package xml

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"reflect"

	"github.com/saxifrage-xml/saxifrage/internal/bind/encode"
)

// An Encoder writes tokens and values to a stream.
type Encoder struct {
	printer *printer
	writer  encode.Target // in place of the printer, in a method that package writer has called
}

func init() {
	encode.RegisterMethod(reflect.TypeFor[Marshaler](), func(receiver any, to encode.Target, start StartElement) error {
		e := &Encoder{writer: to}
		err := receiver.(Marshaler).MarshalXML(e, start)
		// The method may have kept its encoder, and the writer may go on to another document.
		e.writer = closedTarget{}
		return err
	})
}

// A closedTarget is that of an encoder whose method has returned.
type closedTarget struct{}

func (closedTarget) Encode(any, *StartElement) error { return errClosedEncoder }
func (closedTarget) EncodeToken(Token) error         { return errClosedEncoder }

// NewEncoder returns an encoder that writes to w, through a buffer.
func NewEncoder(w io.Writer) *Encoder {
	return newEncoder(bufio.NewWriter(w))
}

func newEncoder(to *bufio.Writer) *Encoder {
	p := &printer{output: output{to: to}}
	p.encoder.printer = p
	return &p.encoder
}

// Marshal returns v as XML, by the rules and struct tags of encoding/xml.
func Marshal(v any) ([]byte, error) { return MarshalIndent(v, "", "") }

// MarshalIndent is [Marshal] with the layout of [Encoder.Indent].
func MarshalIndent(v any, prefix, indent string) (data []byte, err error) {
	e := newEncoder(nil)
	e.Indent(prefix, indent)
	p := e.printer
	p.borrow()
	if err = e.Encode(v); err == nil {
		err = e.Close()
	}
	if err == nil {
		data = p.all()
	}
	p.closed = true // a method may have kept the encoder
	p.giveBack()
	return data, err
}

// Indent puts each element on a line of its own, after prefix and one indent for each level.
func (e *Encoder) Indent(prefix, indent string) {
	if p := e.printer; p != nil {
		p.prefix, p.indent = prefix, indent
		p.indents = prefix != "" || indent != ""
	}
}

// Encode writes v as [Marshal] does, and flushes.
func (e *Encoder) Encode(v any) error { return e.encode(v, nil) }

// EncodeElement is [Encoder.Encode] with start for the outermost tag.
func (e *Encoder) EncodeElement(v any, start StartElement) error { return e.encode(v, &start) }

func (e *Encoder) encode(v any, start *StartElement) error {
	if e.writer != nil {
		return e.writer.Encode(v, start)
	}
	return e.printer.encode(v, start)
}

// EncodeToken writes t, and checks that start and end tags match. It does not flush.
func (e *Encoder) EncodeToken(t Token) error {
	if e.writer != nil {
		return e.writer.EncodeToken(t)
	}
	p := e.printer
	var err error
	switch token := t.(type) {
	case StartElement:
		err = p.startToken(&token)
	case EndElement:
		err = p.end(token.Name.Space, token.Name.Local)
	case CharData:
		p.buf = appendEscaped(p.buf, token, true)
	case Comment:
		if bytes.Contains(token, []byte("-->")) {
			return errors.New("xml: EncodeToken of Comment containing --> marker")
		}
		p.buf = append(append(append(p.buf, "<!--"...), token...), "-->"...)
	default:
		err = p.rareToken(t)
	}
	if err != nil {
		return err
	}
	return p.commit()
}

// Flush writes what is buffered.
func (e *Encoder) Flush() error {
	if e.writer != nil {
		return nil
	}
	return e.printer.flush()
}

// Close flushes, and returns an error if an element is still open. Nothing can be written afterwards.
func (e *Encoder) Close() error {
	p := e.printer
	if p == nil || p.closed {
		return nil
	}
	err := p.flush()
	p.closed = true
	if err == nil && len(p.open) > 0 {
		return fmt.Errorf("unclosed tag <%s>", p.open[len(p.open)-1].name.Local)
	}
	return err
}
