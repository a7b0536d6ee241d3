package beamio

import (
	"bytes"
	"encoding/gob"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
)

// Each type of ours that crosses a step has a coder whose bytes no runner looks into. Beam's default,
// the row coder, marks a nil slice as null in a schema that allows no null. Runners written in Java
// decode rows and encode them again, and would fail on that.
func init() {
	for _, t := range []reflect.Type{reflect.TypeFor[share](), reflect.TypeFor[part](), reflect.TypeFor[Failure]()} {
		beam.RegisterCoder(t, encodeElement, decodeElement)
	}
}

// encodeElement uses gob, since JSON would change a path that is not UTF-8.
func encodeElement(element beam.T) ([]byte, error) {
	var encoded bytes.Buffer
	err := gob.NewEncoder(&encoded).Encode(element)
	return encoded.Bytes(), err
}

func decodeElement(t reflect.Type, encoded []byte) (beam.T, error) {
	element := reflect.New(t)
	err := gob.NewDecoder(bytes.NewReader(encoded)).DecodeValue(element)
	return element.Elem().Interface(), err
}
