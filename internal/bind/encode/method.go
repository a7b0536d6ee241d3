package encode

import (
	"encoding/xml"
	"reflect"
)

// A Target is what the encoder of our package xml writes to, in a method that the writer has called.
type Target interface {
	Encode(v any, start *xml.StartElement) error
	EncodeToken(t xml.Token) error
}

// ownMethod is set by package xml, which imports this one. No type has a MarshalXML that takes our
// encoder in a program that lacks that package.
var ownMethod struct {
	marshaler reflect.Type
	call      func(receiver any, to Target, start xml.StartElement) error
}

// RegisterMethod says which interface has the method, and how to call it. It must be called from init.
func RegisterMethod(marshaler reflect.Type, call func(receiver any, to Target, start xml.StartElement) error) {
	ownMethod.marshaler, ownMethod.call = marshaler, call
}

// CallOwnMethod calls the MarshalXML of receiver, which takes our encoder.
func CallOwnMethod(receiver any, to Target, start xml.StartElement) error {
	return ownMethod.call(receiver, to, start)
}
