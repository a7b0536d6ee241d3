package main

import (
	"golang.org/x/sys/cpu"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
)

// A jsonForm writes elements in the mapping that docs/command.md describes.
type jsonForm struct {
	out      *draft
	inText   bool // a string is open, since its text may come in pieces
	hasChild bool // the list of children that is open needs a comma

	_ cpu.CacheLinePad // the next form in memory may be another core's
}

func (f *jsonForm) write(record *records.Record, d *draft) ([]remark, error) {
	f.out = d
	f.inText, f.hasChild = false, false
	return nil, record.Send(f)
}

func (f *jsonForm) beginChild() {
	f.endText()
	if f.hasChild {
		f.out.add(",")
	}
	f.hasChild = true
}

func (f *jsonForm) endText() {
	if f.inText {
		f.inText = false
		f.out.add(`"`)
	}
}

func (f *jsonForm) StartElement(e *handler.Element) error {
	f.beginChild()
	d := f.out
	d.add(`{"name":"`)
	d.tail = appendJSONQualified(d.tail, &e.Name)
	if e.Name.Space != "" {
		d.add(`","namespace":"`)
		d.tail = appendJSONName(d.tail, e.Name.Space)
	}
	d.add(`","attributes":{`)
	opener := `"`
	for _, ns := range e.Namespaces {
		d.add(opener)
		d.tail = appendJSONName(d.tail, declarationName(ns))
		d.add(`":"`)
		d.tail = append(appendJSONName(d.tail, ns.URI), '"')
		opener = `,"`
	}
	for i := range e.Attrs {
		d.add(opener)
		if err := d.addMember(&e.Attrs[i]); err != nil {
			return err
		}
		opener = `,"`
	}
	d.add(`},"children":[`)
	f.hasChild = false
	return d.grown()
}

func appendJSONQualified(b []byte, name *handler.Name) []byte {
	if name.Prefix != "" {
		b = append(appendJSONName(b, name.Prefix), ':')
	}
	return appendJSONName(b, name.Local)
}

// addMember adds an attribute to an object, after the mark that opens its key.
func (d *draft) addMember(a *handler.Attr) error {
	d.tail = appendJSONQualified(d.tail, &a.Name)
	d.add(`":"`)
	err := d.addJSON(a.Value)
	d.add(`"`)
	return err
}

// addJSON adds the inside of a string.
func (d *draft) addJSON(text []byte) error {
	if !d.fits(text) {
		return d.addEscaped(text, appendJSONInside)
	}
	d.tail = appendJSONInside(d.tail, text)
	return nil
}

func (f *jsonForm) EndElement(handler.Name) error {
	f.endText()
	f.out.add("]}")
	f.hasChild = true
	return nil
}

func (f *jsonForm) Characters(text []byte) error {
	if !f.inText {
		f.beginChild()
		f.inText = true
		f.out.add(`"`)
	}
	return f.out.addJSON(text)
}
