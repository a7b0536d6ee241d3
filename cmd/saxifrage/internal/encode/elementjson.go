package encode

import (
	"golang.org/x/sys/cpu"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
)

// An ElementJSON writes elements in the mapping that docs/command.md describes.
type ElementJSON struct {
	out      *Buffer
	inText   bool // a string is open, since its text may come in pieces
	hasChild bool // the list of children that is open needs a comma

	_ cpu.CacheLinePad // the next encoder in memory may be another core's
}

// Encode adds the record to b.
func (f *ElementJSON) Encode(record *records.Record, b *Buffer) error {
	f.out = b
	f.inText, f.hasChild = false, false
	return record.Send(f)
}

func (f *ElementJSON) beginChild() {
	f.endText()
	if f.hasChild {
		f.out.add(",")
	}
	f.hasChild = true
}

func (f *ElementJSON) endText() {
	if f.inText {
		f.inText = false
		f.out.add(`"`)
	}
}

func (f *ElementJSON) StartElement(e *handler.Element) error {
	f.beginChild()
	b := f.out
	b.add(`{"name":"`)
	b.Bytes = appendJSONQualified(b.Bytes, &e.Name)
	if e.Name.Space != "" {
		b.add(`","namespace":"`)
		b.Bytes = appendJSONName(b.Bytes, e.Name.Space)
	}
	b.add(`","attributes":{`)
	opener := `"`
	for _, ns := range e.Namespaces {
		b.add(opener)
		b.Bytes = appendJSONName(b.Bytes, DeclarationName(ns))
		b.add(`":"`)
		b.Bytes = append(appendJSONName(b.Bytes, ns.URI), '"')
		opener = `,"`
	}
	for i := range e.Attrs {
		b.add(opener)
		b.Bytes = appendMember(b.Bytes, &e.Attrs[i])
		opener = `,"`
	}
	b.add(`},"children":[`)
	f.hasChild = false
	return b.grown()
}

func appendJSONQualified(b []byte, name *handler.Name) []byte {
	if name.Prefix != "" {
		b = append(appendJSONName(b, name.Prefix), ':')
	}
	return appendJSONName(b, name.Local)
}

// appendMember appends an attribute to an object, after the quotation mark that opens its key.
func appendMember(b []byte, a *handler.Attr) []byte {
	b = append(appendJSONQualified(b, &a.Name), `":"`...)
	return append(appendJSON(b, a.Value), '"')
}

func (f *ElementJSON) EndElement(handler.Name) error {
	f.endText()
	f.out.add("]}")
	f.hasChild = true
	return nil
}

func (f *ElementJSON) Characters(text []byte) error {
	if !f.inText {
		f.beginChild()
		f.inText = true
		f.out.add(`"`)
	}
	f.out.Bytes = appendJSON(f.out.Bytes, text)
	return f.out.grown()
}
