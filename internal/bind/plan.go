// Package bind decodes events into Go values, by the rules and struct tags of encoding/xml.
//
// What a type needs is worked out once, as a plan. A Decoder then follows plans with a stack of
// its own, so a document's depth costs no Go stack.
package bind

import (
	"encoding"
	"encoding/xml"
	"reflect"
	"slices"
	"sync"
	"time"
)

// A plan says how to fill a value of one type. It never changes once it is published.
type plan struct {
	typ   reflect.Type
	kind  reflect.Kind
	inner *plan // of a pointer's target, or a slice's elements

	// The type's own ways to be filled. They may be methods of a pointer to it.
	hasXML, hasAttr, hasText bool

	isBytes, isName, isAttr, isTime, isAllText bool

	fields *structPlan // for a struct
	// movable is set if no method of the program's can have kept the address of a part of the value.
	movable bool
}

var (
	nameType = reflect.TypeFor[xml.Name]()
	attrType = reflect.TypeFor[xml.Attr]()
	timeType = reflect.TypeFor[time.Time]()
)

// allText is a string that takes its descendants' text too. Decoder.Text fills one.
type allText string

var allTextTypes = []reflect.Type{reflect.TypeFor[allText]()}

// RegisterAllText makes T a string that takes its descendants' text too. It must be called from init.
func RegisterAllText[T ~string]() { allTextTypes = append(allTextTypes, reflect.TypeFor[T]()) }

func isAllText(t reflect.Type) bool { return slices.Contains(allTextTypes, t) }

// maxWrappers bounds the pointers and slices around a type, since one can be a slice of itself.
const maxWrappers = 64

var plans sync.Map // reflect.Type to *plan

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
		typ: t, kind: t.Kind(), movable: isMovable(t),
		hasXML: has[xml.Unmarshaler](t), hasAttr: has[xml.UnmarshalerAttr](t), hasText: has[encoding.TextUnmarshaler](t),
		isName: t == nameType, isAttr: t == attrType, isTime: t == timeType, isAllText: isAllText(t),
	}
	begun[t] = p
	switch p.kind {
	case reflect.Pointer, reflect.Slice:
		p.isBytes = p.kind == reflect.Slice && t.Elem().Kind() == reflect.Uint8
		p.inner = begun.plan(t.Elem())
	case reflect.Struct:
		if !p.hasXML && !p.hasText && !p.isName {
			p.fields = begun.structPlan(t)
		}
	}
	return p
}

// has reports whether a variable of type t has the methods of an interface.
func has[Interface any](t reflect.Type) bool {
	return reflect.PointerTo(t).Implements(reflect.TypeFor[Interface]())
}

func isMovable(t reflect.Type) bool {
	if t == timeType || isAllText(t) {
		return true
	}
	if has[xml.Unmarshaler](t) || has[xml.UnmarshalerAttr](t) || has[encoding.TextUnmarshaler](t) {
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
