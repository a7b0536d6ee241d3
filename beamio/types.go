package beamio

import (
	"encoding"
	"encoding/xml"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/graph/coder"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime"

	saxifragexml "github.com/saxifrage-xml/saxifrage/xml"
)

// checkRegistered fails if a worker would decode into a copy of t that lacks a method for decoding.
// Beam sends a type by name if it is registered, and else only its shape.
func checkRegistered(t reflect.Type) (err error) {
	walkType(t, nil, func(part reflect.Type, outer []reflect.Type) bool {
		key, _ := runtime.TypeKey(part)
		if _, registered := runtime.LookupType(key); registered {
			return false
		}
		switch {
		case slices.Contains(outer, part): // beam.RegisterType would overflow the stack
			err = fmt.Errorf("%v contains itself; call beam.RegisterCoder for %v before beam.Init", part, t)
		case decodesItself(part):
			err = fmt.Errorf("%v would lose its methods on a worker; call beam.RegisterType for %v before beam.Init", part, t)
		}
		return err == nil
	})
	return err
}

// lossyTypes returns the types in t whose decoded state Beam's default coder drops. That matters only
// where the runner stores or sends a t, and a schema provider may prevent it, so it is no error.
func lossyTypes(t reflect.Type) (lossy []reflect.Type) {
	if coder.LookupCustomCoder(t) != nil {
		return nil
	}
	walkType(t, nil, func(part reflect.Type, _ []reflect.Type) bool {
		hasCoder := part == reflect.TypeFor[time.Time]()
		if !hasCoder && decodesItself(part) && hasUnexportedField(part) {
			lossy = append(lossy, part)
		}
		return !hasCoder
	})
	return lossy
}

// walkType visits t and, where visit returns true, the types in it. outer are those that contain t.
func walkType(t reflect.Type, outer []reflect.Type, visit func(t reflect.Type, outer []reflect.Type) bool) {
	if !visit(t, outer) || slices.Contains(outer, t) {
		return
	}
	outer = append(outer, t)
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		walkType(t.Elem(), outer, visit)
	case reflect.Struct:
		for field := range t.Fields() {
			if field.IsExported() || field.Anonymous {
				walkType(field.Type, outer, visit)
			}
		}
	}
}

func decodesItself(t reflect.Type) bool {
	return slices.ContainsFunc([]reflect.Type{
		reflect.TypeFor[saxifragexml.Unmarshaler](), reflect.TypeFor[xml.Unmarshaler](),
		reflect.TypeFor[xml.UnmarshalerAttr](), reflect.TypeFor[encoding.TextUnmarshaler](),
	}, reflect.PointerTo(t).Implements)
}

func hasUnexportedField(t reflect.Type) bool {
	if t.Kind() != reflect.Struct {
		return false
	}
	for field := range t.Fields() {
		if !field.IsExported() && !field.Anonymous {
			return true
		}
	}
	return false
}
