// Package bind decodes events into Go values, by the rules and struct tags of encoding/xml. It serves
// both package sax and package xml; dialect.go has all that differs between the two.
//
// What a type needs is worked out once, as a plan. A Decoder then follows plans with a stack of
// its own, so a document's depth costs no Go stack.
package bind

import (
	"encoding"
	"encoding/xml"
	"reflect"
	"slices"
	"time"

	"github.com/saxifrage-xml/saxifrage/internal/bind/tags"
)

// A plan says how to fill a value of one type. It never changes once it is published.
type plan struct {
	typ   reflect.Type
	kind  reflect.Kind
	inner *plan // of a pointer's target, or a slice's elements

	// The type's own ways to be filled. They may be methods of a pointer to it.
	hasXML, hasAttr, hasText bool
	hasOwnXML                bool // hasXML, and the method takes the decoder of our package xml

	isBytes, isName, isAttr, isTime, isAllText bool

	// isPlain is set for a scalar that has no method to fill it.
	isPlain bool

	fields *structPlan // for a struct
	// movable is set if no method of the program's can have kept the address of a part of the value.
	movable bool
}

var (
	attrType = reflect.TypeFor[xml.Attr]()
	timeType = reflect.TypeFor[time.Time]()
)

// allText is a string that takes its descendants' text too. Decoder.Text fills one.
type allText string

var allTextTypes = []reflect.Type{reflect.TypeFor[allText]()}

// RegisterAllText makes T a string that takes its descendants' text too. It must be called from init.
func RegisterAllText[T ~string]() { allTextTypes = append(allTextTypes, reflect.TypeFor[T]()) }

func isAllText(t reflect.Type) bool { return slices.Contains(allTextTypes, t) }

func (d *dialect) planOf(t reflect.Type) *plan {
	if p, ok := d.plans.Load(t); ok {
		return p.(*plan)
	}
	// Two goroutines may both get here. Their plans are alike, and either will do.
	pl := &planner{d, map[reflect.Type]*plan{}}
	p := pl.plan(t)
	for t, finished := range pl.begun {
		d.plans.LoadOrStore(t, finished)
	}
	return p
}

// A planner holds the plans under way, so that a type can contain itself.
type planner struct {
	*dialect
	begun map[reflect.Type]*plan
}

func (pl *planner) plan(t reflect.Type) *plan {
	if p, ok := pl.plans.Load(t); ok {
		return p.(*plan)
	}
	if p := pl.begun[t]; p != nil {
		return p
	}
	p := &plan{
		typ: t, kind: t.Kind(), movable: isMovable(t), hasOwnXML: hasOwnMethod(t),
		hasAttr: has[xml.UnmarshalerAttr](t), hasText: has[encoding.TextUnmarshaler](t),
		isName: t == tags.NameType, isAttr: t == attrType, isTime: t == timeType, isAllText: isAllText(t),
	}
	p.hasXML = p.hasOwnXML || has[xml.Unmarshaler](t)
	p.isPlain = isScalar(p) && !p.hasXML && !p.hasAttr && !p.hasText && !p.isAllText
	pl.begun[t] = p
	switch p.kind {
	case reflect.Pointer, reflect.Slice:
		p.isBytes = p.kind == reflect.Slice && t.Elem().Kind() == reflect.Uint8
		p.inner = pl.plan(t.Elem())
	case reflect.Struct:
		if !p.hasXML && !p.hasText && !p.isName {
			p.fields = pl.structPlan(t)
		}
	}
	return p
}

// has reports whether a variable of type t has the methods of an interface.
func has[Interface any](t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[Interface]())
}

func hasOwnMethod(t reflect.Type) bool {
	return ownMethod.unmarshaler != nil && reflect.PointerTo(t).Implements(ownMethod.unmarshaler)
}

func isMovable(t reflect.Type) bool {
	if t == timeType || isAllText(t) {
		return true
	}
	if hasOwnMethod(t) || has[xml.Unmarshaler](t) || has[xml.UnmarshalerAttr](t) || has[encoding.TextUnmarshaler](t) {
		return false
	}
	if t.Kind() == reflect.Struct {
		for f := range t.Fields() {
			if !isMovable(f.Type) {
				return false
			}
		}
	}
	return true
}
