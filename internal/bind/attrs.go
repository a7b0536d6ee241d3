package bind

import (
	"encoding"
	"encoding/xml"
	"iter"
	"reflect"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind/tags"
)

// This file gives the attributes of a start tag to the fields of a struct.

// takeAttrs counts namespace declarations among the attributes, as encoding/xml does.
func (d *Decoder) takeAttrs(f *frame, e *handler.Element) error {
	for ns := range declared(e) {
		d.declaration = handler.Attr{Name: declarationName(ns), Value: append(d.declaration.Value[:0], ns.URI...)}
		if err := d.takeAttr(f, &d.declaration); err != nil {
			return err
		}
	}
	s := f.plan.fields
	looksAtAll := s.otherAttrs != nil || s.embedsAttrs || d.RejectUnknown
	if s.hasPlainAttrs && !looksAtAll && d.Types == nil {
		return d.takePlainAttrs(f, e.Attrs)
	}
	for i := range e.Attrs {
		a := &e.Attrs[i]
		if !looksAtAll && s.attrKeys&keyOf(a.Name.Local).bit() == 0 {
			continue
		}
		if err := d.takeAttr(f, a); err != nil {
			return err
		}
	}
	return nil
}

// takePlainAttrs is the loop of takeAttrs for the usual struct, in which an attribute's local name alone says
// which field takes it, and no method does.
func (d *Decoder) takePlainAttrs(f *frame, attrs []handler.Attr) error {
	choices, wanted := f.plan.fields.attrs, f.plan.fields.attrKeys
	for i := range attrs {
		a := &attrs[i]
		key := keyOf(a.Name.Local)
		if wanted&key.bit() == 0 {
			continue
		}
		for j := range choices {
			c := &choices[j]
			if c.key != key || c.Local != a.Name.Local {
				continue
			}
			if err := d.setScalar(f.value.Field(c.field.index[0]), c.field.plan, a.Value); err != nil {
				return d.failure(err, c.field, a.Value)
			}
			break // two such fields cannot have one name
		}
	}
	return nil
}

// declared returns e's declarations, but for those that a repair has made up: they are no attributes.
func declared(e *handler.Element) iter.Seq[handler.Namespace] {
	return func(yield func(handler.Namespace) bool) {
		for _, ns := range e.Namespaces {
			if madeUp := ns.Defaulted && ns.URI == ns.Prefix && ns.Prefix != ""; !madeUp && !yield(ns) {
				return
			}
		}
	}
}

func declarationName(ns handler.Namespace) handler.Name {
	if ns.Prefix == "" {
		return handler.Name{Local: "xmlns"}
	}
	return handler.Name{Space: "xmlns", Prefix: "xmlns", Local: ns.Prefix}
}

// takeAttr gives a to every field that names it.
func (d *Decoder) takeAttr(f *frame, a *handler.Attr) error {
	s := f.plan.fields
	var taker *choice
	key := keyOf(a.Name.Local)
	for i := range s.attrs {
		c := &s.attrs[i]
		if s.embedsAttrs {
			if _, err := c.field.in(f.value); err != nil {
				return d.failure(err, c.field, nil)
			}
		}
		if c.key != key || !c.matches(&a.Name) || taker != nil && taker.bare && !c.bare {
			continue
		}
		if c.bare && c.tagSpace == "" && d.hasChosenType(a) { // or it would be written back as a second attribute
			continue
		}
		taker = c
		if err := d.giveAttr(f, c.field, a); err != nil {
			return err
		}
	}
	switch {
	case taker != nil:
		return nil
	case s.otherAttrs != nil:
		return d.giveAttr(f, s.otherAttrs, a)
	case d.RejectUnknown && a != &d.declaration:
		return d.unknownAttr(a)
	}
	return nil
}

func (d *Decoder) giveAttr(f *frame, to *field, a *handler.Attr) error {
	v, err := to.in(f.value)
	switch {
	case err != nil:
	case to.plan.isPlain: // as setAttr would, with two calls fewer
		err = d.setScalar(v, to.plan, a.Value)
	default:
		err = d.setAttr(v, to.plan, a, 0)
	}
	if err != nil {
		return d.failure(err, to, a.Value)
	}
	return nil
}

// setAttr gives an attribute to v. A slice gets one more element for it.
func (d *Decoder) setAttr(v reflect.Value, p *plan, a *handler.Attr, wrappers int) error {
	if p.kind == reflect.Pointer {
		v, p = target(v), p.inner
	}
	if p.hasAttr || p.kind == reflect.Interface || p.kind == reflect.Pointer {
		if u, ok := methodsOf[xml.UnmarshalerAttr](d.dialect, v, p.hasAttr); ok {
			d.keepBorrowed()
			return u.UnmarshalXMLAttr(d.xmlAttr(a))
		}
	}
	switch {
	case len(a.Value) == 0 && p.hasText && !p.isTime: // unlike an empty element, this gives a slice that is not nil
		u, _ := methodsOf[encoding.TextUnmarshaler](d.dialect, v, true)
		d.keepBorrowed()
		return u.UnmarshalText([]byte{})
	case p.isAttr:
		attr, _ := reflect.TypeAssert[*xml.Attr](v.Addr())
		*attr = d.xmlAttr(a)
		return nil
	case p.kind == reflect.Slice && !p.isBytes && !p.hasText && wrappers < tags.MaxWrappers:
		err := d.setAttr(d.extend(v, p, wrappers == 0), p.inner, a, wrappers+1)
		if err != nil {
			retract(v)
		}
		return err
	}
	return d.setText(v, p, a.Value)
}

func (d *Decoder) xmlAttr(a *handler.Attr) xml.Attr {
	return xml.Attr{Name: xmlName(&a.Name), Value: d.strings.get(a.Value)}
}
