package main

import (
	"bufio"
	"encoding/xml"
	"errors"
	"io"
	"os"

	"github.com/muktihari/xmltokenizer"
	"github.com/orisano/gosax"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// counts is the result of the job that every parser does. It is Saxifrage's handler too.
type counts struct{ Elements, Attributes, ValueBytes, TextBytes int }

func (c *counts) StartElement(e *handler.Element) error {
	c.Elements++
	c.Attributes += len(e.Attrs)
	for i := range e.Attrs {
		c.ValueBytes += len(e.Attrs[i].Value)
	}
	return nil
}

func (c *counts) EndElement(handler.Name) error { return nil }

func (c *counts) Characters(text []byte) error {
	c.TextBytes += len(text)
	return nil
}

type contender struct {
	name  string
	count func(f *os.File, c *counts) error // nil for the portable path, which is another program
	exact bool                              // its counts must equal expat's
}

const (
	baseline = "libxml2"
	ours     = "Saxifrage"
)

var contenders = []contender{
	{"expat", countWithExpat, true},
	{baseline, countWithLibxml2, true},
	{ours, func(f *os.File, c *counts) error { return sax.Parse(f, c) }, true},
	{"Saxifrage, push", countByPush, true},
	{"Saxifrage, pull", countByPull, true},
	{"Saxifrage, portable", nil, true},
	{"gosax", countWithGosax, false},
	{"xmltokenizer", countWithXMLTokenizer, false},
	{"encoding/xml", func(f *os.File, c *counts) error { return countTokens(bufio.NewReaderSize(f, readSize), c) }, false},
}

const readSize = 64 << 10

func countByPush(f *os.File, c *counts) error {
	p := sax.NewParser(c)
	// The wrapper hides the file's WriteTo, which would ignore the buffer.
	if _, err := io.CopyBuffer(p, struct{ io.Reader }{f}, make([]byte, readSize)); err != nil {
		return err
	}
	return p.Close()
}

func countByPull(f *os.File, c *counts) error {
	for r := sax.NewReader(f); ; {
		e, err := r.Next()
		if err != nil {
			return unlessEOF(err)
		}
		switch e.Kind {
		case handler.KindStartElement:
			_ = c.StartElement(&e.Element)
		case handler.KindCharacters:
			_ = c.Characters(e.Text)
		}
	}
}

func unlessEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func countTokens(r io.Reader, c *counts) error {
	for d := xml.NewDecoder(r); ; {
		token, err := d.Token()
		if err != nil {
			return unlessEOF(err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			c.Elements++
			c.Attributes += len(t.Attr)
			for _, a := range t.Attr {
				c.ValueBytes += len(a.Value)
			}
		case xml.CharData:
			c.TextBytes += len(t)
		}
	}
}

// gosax leaves attributes and references to its caller, with helpers for both.
func countWithGosax(f *os.File, c *counts) error {
	for r := gosax.NewReaderSize(f, readSize); ; {
		e, err := r.Event()
		if err != nil {
			return err
		}
		switch e.Type() {
		case gosax.EventEOF:
			return nil
		case gosax.EventStart:
			err = countGosaxTag(e.Bytes, c)
		case gosax.EventText:
			var text []byte
			text, err = gosax.Unescape(e.Bytes)
			c.TextBytes += len(text)
		case gosax.EventCData:
			c.TextBytes += len(e.Bytes) - len("<![CDATA[]]>")
		}
		if err != nil {
			return err
		}
	}
}

func countGosaxTag(tag []byte, c *counts) error {
	c.Elements++
	for _, rest := gosax.Name(tag); len(rest) > 0; {
		a, after, err := gosax.NextAttribute(rest)
		if err != nil || len(a.Key) == 0 {
			return err
		}
		value, err := gosax.Unescape(a.Value[1 : len(a.Value)-1])
		if err != nil {
			return err
		}
		c.Attributes++
		c.ValueBytes += len(value)
		rest = after
	}
	return nil
}

// xmltokenizer trims text and resolves no references, so it does less than the others.
func countWithXMLTokenizer(f *os.File, c *counts) error {
	for t := xmltokenizer.New(f, xmltokenizer.WithReadBufferSize(readSize), xmltokenizer.WithAutoGrowBufferMaxLimitSize(1<<30)); ; {
		token, err := t.Token()
		if err != nil {
			return unlessEOF(err)
		}
		if len(token.Name.Full) > 0 && !token.IsEndElement {
			c.Elements++
		}
		c.Attributes += len(token.Attrs)
		for _, a := range token.Attrs {
			c.ValueBytes += len(a.Value)
		}
		c.TextBytes += len(token.Data)
	}
}
