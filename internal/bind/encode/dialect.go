package encode

import (
	"encoding/xml"
	"errors"
	"reflect"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// Package xml must write exactly what encoding/xml writes. The writer must write what sax.Unmarshal
// reads back, and lose nothing in silence. Every rule of the walk in which the two differ is in this file.

// maxDepth bounds the slices, pointers and methods inside each other. An element rarely takes more than three.
const maxDepth = 30_000

var errCycle = errors.New("the value contains itself, or is more than 10,000 elements deep")

// checkDepth refuses a cycle, on which encoding/xml runs out of stack.
func (w *Walker) checkDepth(depth int) error {
	if depth > maxDepth && w.ForWriter {
		return errCycle
	}
	return nil
}

// spaceOfTagged returns the namespace of a struct whose XMLName has a name in its tag. Such a tag with
// no namespace matches in any, so the one that was read must be written again.
func (w *Walker) spaceOfTagged(v reflect.Value, p *plan) string {
	if !w.ForWriter || p.name.Space != "" || p.nameIndex < 0 {
		return p.name.Space
	}
	if held := v.Field(p.nameIndex); held.Field(1).String() == p.name.Local {
		return held.Field(0).String()
	}
	return ""
}

// isInNoSpace reports whether the struct v, whose element has no namespace, must not get its parent's.
func (w *Walker) isInNoSpace(v reflect.Value, p *plan) bool {
	if p.name.Local != "" {
		return false
	}
	return !w.ForWriter || p.nameIndex >= 0 && v.Field(p.nameIndex).Field(1).Len() > 0
}

// spaceOfParents returns the namespace of the a in a>b. Decoding asks for the field's in every step.
func (w *Walker) spaceOfParents(f *field) string {
	if w.ForWriter {
		return f.name.Space
	}
	return ""
}

// omitsIfEmpty reports whether f is left out when it is empty. A field for a declaration is empty if
// the element that it was read from has had none.
func (w *Walker) omitsIfEmpty(f *field) bool { return f.omitEmpty || w.ForWriter && f.isDeclaration }

// DeclaredPrefix reports whether an attribute's name, as a tag or an xml.Attr has it, is that of a
// namespace declaration.
func DeclaredPrefix(name *handler.Name) (prefix string, ok bool) {
	switch {
	case name.Space == "xmlns":
		return name.Local, true
	case name.Space != "":
		return "", false
	case name.Local == "xmlns":
		return "", true
	}
	return strings.CutPrefix(name.Local, "xmlns:")
}

// textOfOddType returns the text of a chardata field that is no string or plain scalar. For these,
// encoding/xml writes nothing.
func (w *Walker) textOfOddType(v reflect.Value, p *plan) ([]byte, error) {
	if !w.ForWriter || p.isIndirect() && v.IsNil() {
		return nil, nil
	}
	text, ok := appendScalar(w.scratch[:0], v, p)
	if !ok {
		return nil, &xml.UnsupportedTypeError{Type: p.typ}
	}
	return text, nil
}

// A Typed is a value that names its type in XML Schema.
type Typed interface{ XMLType() xml.Name }

// noteType keeps the type of v, which an interface holds, for [Walker.TakeType].
func (w *Walker) noteType(v reflect.Value, p *plan) {
	if !w.ForWriter || p.typeMethod == noValue || !v.CanInterface() {
		return
	}
	if !v.CanAddr() {
		variable := reflect.New(p.typ).Elem()
		variable.Set(v)
		v = variable
	}
	typed, _ := reflect.TypeAssert[Typed](v.Addr())
	w.schemaType = typed.XMLType()
}

// TakeType returns the xsi:type of the element that is being started. Its Local is empty if there is none.
func (w *Walker) TakeType() (name xml.Name) {
	if w.schemaType.Local != "" {
		name, w.schemaType = w.schemaType, xml.Name{}
	}
	return name
}
