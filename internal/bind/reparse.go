package bind

import (
	"bytes"
	"encoding/xml"
	"errors"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
)

// A methodCall prepares a call of an UnmarshalXML method that takes the decoder of encoding/xml. It may ask that for
// inner XML, which only one that reads bytes can give. So it gets one over the element's text, in a
// tag that declares the prefixes that the text uses.
type methodCall struct {
	start xml.StartElement
	name  string // as written

	inner        events.Scope  // what the elements inside declare
	outer        symbols.Scope // the prefixes that they use, and do not declare
	defaultSpace string

	source []byte
	reader bytes.Reader

	// The bytes of namespaces that have been copied into tags, and of the elements that needed them.
	repeated, size int64
}

// startToken returns e as encoding/xml would have it, with the declarations among the attributes.
func (d *Decoder) startToken(e *handler.Element) xml.StartElement {
	start := xml.StartElement{Name: xmlName(&e.Name), Attr: make([]xml.Attr, 0, len(e.Namespaces)+len(e.Attrs))}
	for ns := range declared(e) {
		name := declarationName(ns)
		start.Attr = append(start.Attr, xml.Attr{Name: xmlName(&name), Value: ns.URI})
	}
	for i := range e.Attrs {
		start.Attr = append(start.Attr, d.xmlAttr(&e.Attrs[i]))
	}
	return start
}

func (c *methodCall) begin(e *handler.Element, start xml.StartElement) {
	c.start = start
	c.name = e.Name.String()
	c.defaultSpace = ""
	c.inner.Reset()
	c.outer.Truncate(0)
	c.use(&e.Name)
}

func (c *methodCall) enter(e *handler.Element) {
	c.inner.Enter(e)
	c.use(&e.Name)
	for i := range e.Attrs {
		if name := &e.Attrs[i].Name; name.Prefix != "" {
			c.use(name)
		}
	}
}

func (c *methodCall) use(name *handler.Name) {
	switch {
	case name.Space == "" || name.Prefix == "xml" || c.inner.Innermost(name.Prefix) > 0:
	case name.Prefix == "":
		c.defaultSpace = name.Space
	case c.outer.Innermost(name.Prefix) == 0:
		c.outer.Declare(symbols.Declaration{Prefix: name.Prefix, URI: name.Space})
	}
}

var errRepeatedNamespaces = errors.New("UnmarshalXML would be given namespace names over and over, past the limit of 100 times the elements' own size")

func (d *Decoder) reparse(f *frame, seen *watched) error {
	const maxRepetition, freeBytes = 100, 8 << 20
	c := &d.watching.call
	c.size += int64(len(c.name) + len(seen.xml))
	var copied int64
	for _, ns := range c.outer.InForce() {
		copied += int64(len(ns.URI))
	}
	if c.repeated+copied > max(freeBytes, maxRepetition*c.size) {
		return errRepeatedNamespaces
	}
	c.repeated += copied

	c.reader.Reset(c.wrap(seen.xml))
	decoder := xml.NewDecoder(&c.reader)
	decoder.DefaultSpace = c.defaultSpace
	if _, err := decoder.Token(); err != nil {
		return err
	}
	return decoder.DecodeElement(f.value.Addr().Interface(), &c.start)
}

func (c *methodCall) wrap(inner []byte) []byte {
	b := bytes.NewBuffer(c.source[:0])
	b.WriteString("<" + c.name)
	for _, ns := range c.outer.InForce() {
		b.WriteString(" xmlns:" + ns.Prefix + `="`)
		_ = xml.EscapeText(b, []byte(ns.URI)) // a buffer takes all
		b.WriteByte('"')
	}
	b.WriteByte('>')
	b.Write(inner)
	b.WriteString("</" + c.name + ">")
	c.source = b.Bytes()
	return c.source
}
