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
)

// checkRegistered fails if a worker would decode into a copy of t that lacks a method for decoding.
// Beam sends a type by name if it is registered, and else only its shape.
func checkRegistered(t reflect.Type) error {
	var lost reflect.Type
	walkType(t, nil, func(part reflect.Type, outer []reflect.Type) bool {
		key, _ := runtime.TypeKey(part)
		_, registered := runtime.LookupType(key)
		if !registered && (decodesItself(part) || slices.Contains(outer, part)) {
			lost = part
		}
		return !registered
	})
	if lost != nil {
		return fmt.Errorf("%v cannot be sent to a worker; call beam.RegisterType for %v before beam.Init", lost, t)
	}
	return nil
}

// coderRisks says what Beam's default coder would do wrong with a t. That matters only where the
// runner stores or sends one, and a schema provider may prevent it, so these are no errors.
func coderRisks(t reflect.Type) (risks []string) {
	if coder.LookupCustomCoder(t) != nil {
		return nil
	}
	walkType(t, nil, func(part reflect.Type, outer []reflect.Type) bool {
		switch {
		case part == reflect.TypeFor[time.Time](): // Beam has a coder for it
			return false
		case slices.Contains(outer, part):
			risks = append(risks, fmt.Sprintf("Beam's default coder cannot take %v, which contains itself", part))
		case decodesItself(part) && hasUnexportedField(part):
			risks = append(risks, fmt.Sprintf("Beam's default coder drops the unexported fields of %v", part))
		}
		return true
	})
	return risks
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
		reflect.TypeFor[xml.Unmarshaler](), reflect.TypeFor[xml.UnmarshalerAttr](), reflect.TypeFor[encoding.TextUnmarshaler](),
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
