package encode

import (
	"encoding"
	"encoding/xml"
	"reflect"
	"strconv"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// addAttr adds a to the tag. One with no name is left out.
func (w *Walker) addAttr(a *xml.Attr) {
	if a.Name.Local != "" {
		w.endAttr(a.Name.Space, a.Name.Local, append(w.values, a.Value...))
	}
}

// endAttr adds an attribute whose value has been appended to the values.
func (w *Walker) endAttr(space, local string, values []byte) {
	w.tag.Attrs = append(w.tag.Attrs, handler.Attr{})
	a := &w.tag.Attrs[len(w.tag.Attrs)-1]
	a.Name.Space, a.Name.Local = space, local
	a.Value, w.values = values[len(w.values):], values
}

func (w *Walker) attrField(owner reflect.Value, f *field) error {
	v, ok := f.in(owner)
	if !ok || w.omitsIfEmpty(f) && isEmpty(v) || f.plan.kind == reflect.Interface && v.IsNil() {
		return nil
	}
	return w.attr(v, f.plan, &f.name)
}

// attr adds v to the tag as any number of attributes.
func (w *Walker) attr(v reflect.Value, p *plan, name *handler.Name) error {
	if p.attrMethod|p.textMethod != noValue || p.kind == reflect.Interface {
		if isDone, err := w.attrByMethod(v, p, name); isDone {
			return err
		}
	}
	if p.kind == reflect.Pointer || p.kind == reflect.Interface {
		if v.IsNil() {
			return nil
		}
		v, p = w.elem(v, p)
	}
	switch {
	case p.kind == reflect.Slice && !p.isBytes:
		return w.attrList(v, p, name)
	case p.typ == attrType:
		a, _ := reflect.TypeAssert[xml.Attr](v)
		w.addAttr(&a)
	default:
		values, ok := appendScalar(w.values, v, p)
		if !ok {
			return &xml.UnsupportedTypeError{Type: p.typ}
		}
		w.endAttr(name.Space, name.Local, values)
	}
	return nil
}

func (w *Walker) attrList(v reflect.Value, p *plan, name *handler.Name) (err error) {
	w.depth++
	err = w.checkDepth(w.depth)
	for i := 0; err == nil && i < v.Len(); i++ {
		err = w.attr(v.Index(i), p.inner, name)
	}
	w.depth--
	return err
}

// attrByMethod adds the attribute that a method of v makes, if v has one.
func (w *Walker) attrByMethod(v reflect.Value, p *plan, name *handler.Name) (isDone bool, err error) {
	if p.kind == reflect.Pointer && v.IsNil() && p.inner.attrMethod != addressable && p.inner.textMethod != addressable {
		return true, nil // the method has a value for its receiver, and would panic
	}
	if m, ok := methodsOf[xml.MarshalerAttr](v, p.attrMethod); ok {
		a, err := m.MarshalXMLAttr(xml.Name{Space: name.Space, Local: name.Local})
		w.addAttr(&a)
		return true, err
	}
	if m, ok := methodsOf[encoding.TextMarshaler](v, p.textMethod); ok {
		text, err := m.MarshalText()
		w.endAttr(name.Space, name.Local, append(w.values, text...))
		return true, err
	}
	return false, nil
}

// appendScalar appends the text of v, and reports whether v is a number, a truth value, a string or bytes.
func appendScalar(to []byte, v reflect.Value, p *plan) (_ []byte, ok bool) {
	switch p.kind {
	case reflect.String:
		return append(to, v.String()...), true
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		return strconv.AppendInt(to, v.Int(), 10), true
	case reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64, reflect.Uintptr:
		return strconv.AppendUint(to, v.Uint(), 10), true
	case reflect.Float32, reflect.Float64:
		return strconv.AppendFloat(to, v.Float(), 'g', -1, p.typ.Bits()), true
	case reflect.Bool:
		return strconv.AppendBool(to, v.Bool()), true
	}
	if p.isBytes && p.kind == reflect.Slice {
		return append(to, v.Bytes()...), true
	}
	for i := 0; p.isBytes && i < v.Len(); i++ {
		to = append(to, byte(v.Index(i).Uint()))
	}
	return to, p.isBytes
}
