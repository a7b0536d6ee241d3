package encode

import (
	"encoding"
	"encoding/xml"
	"errors"
	"reflect"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// A Sink writes what a [Walker] makes of a value. Names have no Prefix: their Local is as in the tag.
type Sink interface {
	// Start writes a start tag. InNoSpace says that the name comes from an XMLName field that has no
	// namespace, so the element must not get its parent's.
	Start(e *handler.Element, inNoSpace bool) error
	End(name *handler.Name) error
	// Leaf is a short way for Start, Text and End, for an element with no attributes. It only reads text. It may
	// decline, having written nothing.
	Leaf(name *handler.Name, text []byte) (isWritten bool, err error)
	// Text only reads text too.
	Text(text []byte) error
	CDATA(text []byte) error
	// Comment gets a text that is not empty.
	Comment(text []byte) error
	InnerXML(text []byte) error
	// Method calls the MarshalXML of receiver, which may take either kind of encoder. TypeName is for errors.
	Method(receiver any, typeName func() string, start xml.StartElement) error
}

// A Walker goes over values. A method that it calls may use it again.
type Walker struct {
	Sink      Sink
	ForWriter bool // see dialect.go

	depth      int // of the values inside each other
	schemaType xml.Name

	tag     handler.Element
	values  []byte // of the tag's attributes
	scratch []byte
	recent  *plan // of the latest value whose type was not known beforehand
}

// Encode writes v. If start is not nil, it gives the start tag.
func (w *Walker) Encode(v any, start *xml.StartElement) error {
	if start != nil && start.Name.Local == "" {
		return errors.New("xml: EncodeElement of StartElement with missing name")
	}
	if v == nil {
		return nil
	}
	value := reflect.ValueOf(v)
	return w.value(value, w.planOf(value.Type()), nil, start)
}

func (w *Walker) planOf(t reflect.Type) *plan {
	if w.recent == nil || w.recent.typ != t {
		w.recent = planOf(t)
	}
	return w.recent
}

// indirect follows v through pointers and interfaces, as far as one that is nil, or is in a cycle.
func (w *Walker) indirect(v reflect.Value, p *plan) (reflect.Value, *plan) {
	for steps := 0; p.isIndirect() && !v.IsNil() && steps < maxDepth; steps++ {
		v, p = w.elem(v, p)
	}
	return v, p
}

func (p *plan) isIndirect() bool { return p.kind == reflect.Pointer || p.kind == reflect.Interface }

// elem returns what the pointer or interface v holds.
func (w *Walker) elem(v reflect.Value, p *plan) (reflect.Value, *plan) {
	v = v.Elem()
	if p.kind == reflect.Interface {
		return v, w.planOf(v.Type())
	}
	return v, p.inner
}

// value writes v as any number of elements. The field that holds it and the given start tag may be nil.
func (w *Walker) value(v reflect.Value, p *plan, f *field, given *xml.StartElement) error {
	if f != nil && f.omitEmpty && isEmpty(v) {
		return nil
	}
	if p.isElement { // no cycle can lead through such values alone
		return w.element(v, p, f, given)
	}
	isHeld := p.kind == reflect.Interface
	if p.isIndirect() {
		isHeld = isHeld || p.inner.kind == reflect.Interface
		v, p = w.indirect(v, p)
		if p.isIndirect() && v.IsNil() {
			return nil
		} else if p.isIndirect() {
			return errCycle
		}
	}
	if isHeld {
		w.noteType(v, p)
	}
	w.depth++
	err := w.checkDepth(w.depth)
	if err == nil {
		err = w.direct(v, p, f, given)
	}
	w.depth--
	if isHeld {
		w.TakeType() // the value may have written no element
	}
	return err
}

// direct is value for what is no pointer and no interface.
func (w *Walker) direct(v reflect.Value, p *plan, f *field, given *xml.StartElement) error {
	if p.xmlMethod|p.textMethod != noValue {
		if receiver := p.xmlMethod.of(v); receiver != nil {
			return w.Sink.Method(receiver, p.receiverName, startForMethod(p, f, given))
		}
		if m, ok := methodsOf[encoding.TextMarshaler](v, p.textMethod); ok {
			return w.textElement(m, startForMethod(p, f, given))
		}
	}
	if p.inner == nil || p.isBytes {
		return w.element(v, p, f, given)
	}
	schemaType := w.TakeType() // of a slice that an interface holds; each of its elements needs it
	for i := range v.Len() {
		if schemaType.Local != "" {
			w.schemaType = schemaType
		}
		if err := w.value(v.Index(i), p.inner, f, given); err != nil {
			return err
		}
	}
	return nil
}

func isEmpty(v reflect.Value) bool {
	switch v.Kind() {
	case reflect.String, reflect.Slice, reflect.Array, reflect.Map:
		return v.Len() == 0
	case reflect.Struct, reflect.Chan, reflect.Func, reflect.Complex64, reflect.Complex128, reflect.UnsafePointer:
		return false
	}
	return v.IsZero()
}

// receiverName returns the type that has MarshalXML, as the errors of encoding/xml write it.
func (p *plan) receiverName() string {
	switch {
	case p.xmlMethod == addressable:
		return "(*" + p.typ.String() + ")"
	case p.typ.Name() == "":
		return "(" + p.typ.String() + ")"
	}
	return p.typ.String()
}

// startForMethod returns the start tag of a value that writes itself. Its XMLName has no say in that.
func startForMethod(p *plan, f *field, given *xml.StartElement) xml.StartElement {
	switch {
	case given != nil:
		return xml.StartElement{Name: given.Name, Attr: append([]xml.Attr(nil), given.Attr...)}
	case f != nil:
		return xml.StartElement{Name: xml.Name{Space: f.name.Space, Local: f.name.Local}}
	}
	return xml.StartElement{Name: xml.Name{Local: p.typ.Name()}}
}

func (w *Walker) textElement(m encoding.TextMarshaler, start xml.StartElement) error {
	w.Tag(&start)
	space, local := w.tag.Name.Space, w.tag.Name.Local
	if err := w.Sink.Start(&w.tag, false); err != nil {
		return err
	}
	text, err := m.MarshalText()
	if err != nil {
		return err
	}
	if err := w.Sink.Text(text); err != nil {
		return err
	}
	return w.end(space, local)
}

// Tag returns start as an event, which lasts until the walker is used again.
func (w *Walker) Tag(start *xml.StartElement) *handler.Element {
	w.tag.Name.Space = start.Name.Space
	w.tag.Name.Local = start.Name.Local
	w.tag.Attrs, w.values = w.tag.Attrs[:0], w.values[:0]
	for i := range start.Attr {
		w.addAttr(&start.Attr[i])
	}
	return &w.tag
}

func (w *Walker) end(space, local string) error {
	w.tag.Name.Space, w.tag.Name.Local = space, local
	return w.Sink.End(&w.tag.Name)
}

// element writes a struct or a scalar.
func (w *Walker) element(v reflect.Value, p *plan, f *field, given *xml.StartElement) error {
	if p.err != nil {
		return p.err
	}
	var text []byte // of a scalar; making its tag leaves the scratch space alone
	if p.isScalar {
		text = w.textOf(v, p)
	}
	if p.isScalar && given == nil && f != nil && w.schemaType.Local == "" {
		if isWritten, err := w.Sink.Leaf(&f.name, text); isWritten {
			return err
		}
	}
	if given != nil {
		w.Tag(given)
	} else if !w.beginTag(v, p, f) {
		return &xml.UnsupportedTypeError{Type: p.typ}
	}
	space, local := w.tag.Name.Space, w.tag.Name.Local
	for i := range p.attrs {
		if f := &p.attrs[i]; f.isPlainString {
			w.endAttr(f.name.Space, f.name.Local, append(w.values, v.Field(f.index[0]).String()...))
		} else if err := w.attrField(v, f); err != nil {
			return err
		}
	}
	if err := w.Sink.Start(&w.tag, p.hasXMLName && space == "" && w.isInNoSpace(v, p)); err != nil {
		return err
	}
	var err error
	switch {
	case p.kind == reflect.Struct:
		err = w.content(v, p)
	case p.isScalar:
		err = w.Sink.Text(text)
	default:
		err = &xml.UnsupportedTypeError{Type: p.typ}
	}
	if err != nil {
		return err
	}
	return w.end(space, local)
}

// textOf returns the text of a scalar, which must only be read. It lasts until the scratch space is used again.
func (w *Walker) textOf(v reflect.Value, p *plan) []byte {
	if p.kind == reflect.String {
		return chars.BytesOf(v.String())
	}
	w.scratch, _ = appendScalar(w.scratch[:0], v, p)
	return w.scratch
}

// beginTag starts the tag of v. Its name is the first there is: XMLName's tag, XMLName's value, the
// field's name, or the type's. It returns false if there is none.
func (w *Walker) beginTag(v reflect.Value, p *plan, f *field) bool {
	space, local := "", p.name.Local
	if local != "" {
		space = w.spaceOfTagged(v, p)
	} else if p.nameIndex >= 0 {
		held := v.Field(p.nameIndex)
		space = held.Field(0).String()
		local = held.Field(1).String()
	}
	switch {
	case local != "":
	case f != nil:
		space, local = f.name.Space, f.name.Local
	default:
		space, local = "", p.typeName
	}
	w.tag.Name.Space, w.tag.Name.Local = space, local
	w.tag.Attrs, w.values = w.tag.Attrs[:0], w.values[:0]
	return local != ""
}

// Release lets go of the latest value. It returns false if w has grown too large to be kept.
func (w *Walker) Release() bool {
	const maxBytes, maxAttrs = 64 << 10, 256
	clear(w.tag.Attrs[:cap(w.tag.Attrs)])
	w.tag.Name = handler.Name{}
	return cap(w.values)+cap(w.scratch) <= maxBytes && cap(w.tag.Attrs) <= maxAttrs
}
