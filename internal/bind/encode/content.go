package encode

import (
	"encoding"
	"fmt"
	"reflect"

	"github.com/saxifrage-xml/saxifrage/internal/bind/tags"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// This file writes the fields of a struct that are no attributes.

// content writes the fields of the struct v that are no attributes.
func (w *Walker) content(v reflect.Value, p *plan) (err error) {
	var open []string // the parents of the latest a>b>c
	for i := range p.content {
		f := &p.content[i]
		if f.isPlainString && f.role == tags.Text && len(open) == 0 {
			if err := w.Sink.Text(chars.BytesOf(v.Field(f.index[0]).String())); err != nil {
				return err
			}
			continue
		}
		value, ok := f.in(v)
		if !ok || len(open)+len(f.parents) == 0 && f.isAbsent(value) {
			continue
		}
		if f.role != tags.InnerXML && len(open)+len(f.parents) > 0 {
			if open, err = w.moveTo(open, f, value); err != nil {
				return err
			}
		}
		switch f.role {
		case tags.Text, tags.CDATA:
			err = w.textField(value, f)
		case tags.Comment:
			err = w.commentField(value, f, p)
		case tags.InnerXML:
			err = w.innerField(value, f)
		default:
			err = w.value(value, f.plan, f, nil)
		}
		if err != nil {
			return err
		}
	}
	if len(open) == 0 {
		return nil
	}
	return w.closeParents(open)
}

// moveTo closes the open parents that are not f's, and opens those that f lacks, unless its value is nil.
func (w *Walker) moveTo(open []string, f *field, value reflect.Value) ([]string, error) {
	shared := 0
	for shared < min(len(open), len(f.parents)) && open[shared] == f.parents[shared] {
		shared++
	}
	if err := w.closeParents(open[shared:]); err != nil {
		return nil, err
	}
	if f.plan.isIndirect() && value.IsNil() {
		return open[:shared], nil
	}
	for _, parent := range f.parents[shared:] {
		w.tag.Name.Space = w.spaceOfParents(f)
		w.tag.Name.Local = parent
		w.tag.Attrs = w.tag.Attrs[:0]
		if err := w.Sink.Start(&w.tag, false); err != nil {
			return nil, err
		}
	}
	return f.parents, nil
}

func (w *Walker) closeParents(parents []string) error {
	for i := len(parents) - 1; i >= 0; i-- {
		if err := w.end("", parents[i]); err != nil {
			return err
		}
	}
	return nil
}

func (w *Walker) textField(v reflect.Value, f *field) (err error) {
	var text []byte
	if m, ok := methodsOf[encoding.TextMarshaler](v, f.plan.textMethod); ok {
		if text, err = m.MarshalText(); err != nil {
			return err
		}
	} else {
		v, p := w.indirect(v, f.plan)
		if p.kind == reflect.String && f.role == tags.Text {
			return w.Sink.Text(chars.BytesOf(v.String()))
		}
		var isScalar bool
		w.scratch, isScalar = appendScalar(w.scratch[:0], v, p)
		text = w.scratch
		if !isScalar || p.isBytes && p.typ != bytesType {
			text, err = w.textOfOddType(v, p)
		}
		if err != nil {
			return err
		}
	}
	if f.role == tags.CDATA {
		return w.Sink.CDATA(text)
	}
	return w.Sink.Text(text)
}

var (
	bytesType  = reflect.TypeFor[[]byte]()
	stringType = reflect.TypeFor[string]()
)

func (w *Walker) commentField(v reflect.Value, f *field, owner *plan) error {
	v, p := w.indirect(v, f.plan)
	if p.kind != reflect.String && (p.kind != reflect.Slice || !p.isBytes) {
		return fmt.Errorf("xml: bad type for comment field of %s", owner.typ)
	}
	w.scratch, _ = appendScalar(w.scratch[:0], v, p)
	if len(w.scratch) == 0 {
		return nil
	}
	return w.Sink.Comment(w.scratch)
}

// innerField writes a string or bytes as they are, and any other value as an element.
func (w *Walker) innerField(v reflect.Value, f *field) error {
	v, p := w.indirect(v, f.plan)
	if p.typ != stringType && p.typ != bytesType {
		return w.value(v, p, f, nil)
	}
	w.scratch, _ = appendScalar(w.scratch[:0], v, p)
	return w.Sink.InnerXML(w.scratch)
}
