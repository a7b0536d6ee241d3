// Package encode turns Go values into events, by the rules and struct tags of encoding/xml. It serves
// both xml.Encoder and the writer, each of which is a [Sink].
package encode

import (
	"encoding"
	"encoding/xml"
	"errors"
	"reflect"
	"strings"
	"sync"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind/tags"
)

// A plan says how to write a value of one type. It never changes once it is published.
type plan struct {
	typ   reflect.Type
	kind  reflect.Kind
	inner *plan // of a pointer's target, or of the items of a slice or an array

	xmlMethod, attrMethod, textMethod, typeMethod receiver

	isElement bool   // a struct or a scalar, with no method that writes it
	isScalar  bool   // a number, a truth value, a string or bytes
	isBytes   bool   // a slice or an array of bytes
	typeName  string // the element's name if nothing else gives one

	// For a struct.
	err            error // in its tags
	name           handler.Name
	hasXMLName     bool
	nameIndex      int // of the field that holds the name, or -1
	attrs, content []field
}

// A receiver says which values of a type have a method.
type receiver uint8

const (
	noValue receiver = iota
	addressable
	everyValue
)

type field struct {
	index         []int
	plan          *plan
	role          tags.Role
	omitEmpty     bool
	isDeclaration bool // of a namespace
	isPlainString bool // a string of the struct's own, which is always written
	name          handler.Name
	parents       []string // a and b of a>b>c
}

var (
	marshalerType = reflect.TypeFor[xml.Marshaler]()
	attrType      = reflect.TypeFor[xml.Attr]()
	plans         sync.Map // reflect.Type to *plan
)

func planOf(t reflect.Type) *plan {
	if p, ok := plans.Load(t); ok {
		return p.(*plan)
	}
	// Two goroutines may both get here. Their plans are alike, and either will do.
	begun := planner{}
	p := begun.plan(t)
	for t, finished := range begun {
		plans.LoadOrStore(t, finished)
	}
	return p
}

// A planner holds the plans under way, so that a type can contain itself.
type planner map[reflect.Type]*plan

func (begun planner) plan(t reflect.Type) *plan {
	if p, ok := plans.Load(t); ok {
		return p.(*plan)
	}
	if p := begun[t]; p != nil {
		return p
	}
	p := &plan{
		typ: t, kind: t.Kind(), nameIndex: -1,
		xmlMethod:  max(receiverOf(t, marshalerType), receiverOf(t, ownMethod.marshaler)),
		attrMethod: receiverOf(t, reflect.TypeFor[xml.MarshalerAttr]()),
		typeMethod: receiverOf(t, reflect.TypeFor[Typed]()),
		textMethod: receiverOf(t, reflect.TypeFor[encoding.TextMarshaler]()),
	}
	p.typeName, _, _ = strings.Cut(t.Name(), "[")
	p.isElement = p.xmlMethod|p.textMethod == noValue && (p.kind == reflect.Struct || p.kind == reflect.String || p.kind <= reflect.Float64)
	begun[t] = p
	switch p.kind {
	case reflect.Pointer, reflect.Slice, reflect.Array:
		p.isBytes = p.kind != reflect.Pointer && t.Elem().Kind() == reflect.Uint8
		p.inner = begun.plan(t.Elem())
	case reflect.Struct:
		begun.addFields(p)
	}
	p.isScalar = p.isBytes || p.kind == reflect.String || reflect.Bool <= p.kind && p.kind <= reflect.Float64
	return p
}

// receiverOf leaves out interface types, whose values must be asked one by one.
func receiverOf(t, methods reflect.Type) receiver {
	switch {
	case methods == nil || t.Kind() == reflect.Interface:
		return noValue
	case t.Implements(methods):
		return everyValue
	case reflect.PointerTo(t).Implements(methods):
		return addressable
	}
	return noValue
}

func (begun planner) addFields(p *plan) {
	list, err := tags.Of(p.typ)
	p.err = err
	if err != nil {
		if fault, ok := errors.AsType[*tags.Error](err); ok {
			p.err = fault.Standard
		}
		return
	}
	if own := list.XMLName; own != nil {
		p.hasXMLName = true
		p.nameIndex = list.NameIndex()
		p.name = handler.Name{Space: own.Space, Local: own.Local()}
	}
	for _, t := range list.Fields {
		f := field{
			index: t.Index, plan: begun.plan(t.Type), role: t.Role, omitEmpty: t.OmitEmpty,
			name: handler.Name{Space: t.Space, Local: t.Local()}, parents: t.Steps[:len(t.Steps)-1],
		}
		_, f.isDeclaration = DeclaredPrefix(&f.name)
		f.isPlainString = t.Type == stringType && len(t.Index) == 1 && !f.omitEmpty && !f.isDeclaration
		if t.Role&tags.Attr != 0 {
			p.attrs = append(p.attrs, f)
		} else {
			p.content = append(p.content, f)
		}
	}
}

// in returns the field of the struct v. It is not ok if an embedded struct on the way is nil.
func (f *field) in(v reflect.Value) (_ reflect.Value, ok bool) {
	v = v.Field(f.index[0])
	for _, i := range f.index[1:] {
		if v.Kind() == reflect.Pointer {
			if v.IsNil() {
				return v, false
			}
			v = v.Elem()
		}
		v = v.Field(i)
	}
	return v, true
}

// isAbsent reports whether v is the nil pointer or the empty string that most fields of a large struct
// have, and so writes nothing.
func (f *field) isAbsent(v reflect.Value) bool {
	switch f.plan.kind {
	case reflect.Pointer:
		return f.role == tags.Child && v.IsNil()
	case reflect.String:
		return f.omitEmpty && v.Len() == 0
	}
	return false
}

// of returns v, or its address, as the receiver of a method. It returns nil if v has no such method.
func (r receiver) of(v reflect.Value) any {
	switch {
	case r == noValue || !v.CanInterface():
	case v.CanAddr() && v.Kind() != reflect.Pointer: // the address needs no copy of the value
		return v.Addr().Interface()
	case r == everyValue:
		return v.Interface()
	}
	return nil
}

// methodsOf returns v as an Interface, if it is one. Has is what its plan says.
func methodsOf[Interface any](v reflect.Value, has receiver) (methods Interface, ok bool) {
	if has == noValue {
		if v.Kind() != reflect.Interface || !v.CanInterface() {
			return methods, false
		}
		return reflect.TypeAssert[Interface](v)
	}
	methods, ok = has.of(v).(Interface)
	return methods, ok
}
