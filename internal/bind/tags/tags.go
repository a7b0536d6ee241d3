// Package tags reads the struct tags of encoding/xml, for decoding and for encoding.
package tags

import (
	"encoding/xml"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// A Role is what a field stands for in its element.
type Role uint8

// The roles.
const (
	Child Role = 1 << iota
	Attr
	CDATA
	Text
	Comment
	InnerXML
	Any // alone, the children that no other field takes; with Attr, such attributes
)

var roleNames = map[string]Role{"attr": Attr, "cdata": CDATA, "chardata": Text, "comment": Comment, "innerxml": InnerXML, "any": Any}

const nameField = "XMLName"

// MaxWrappers bounds the pointers and slices around a type, since a type can be a slice of itself.
const MaxWrappers = 64

// NameType is the type of xml.Name.
var NameType = reflect.TypeFor[xml.Name]()

// A Field is a struct's field with what its tag says.
type Field struct {
	reflect.StructField // its Index leads through embedded structs

	Role      Role
	OmitEmpty bool
	Space     string
	Steps     []string // a>b>c
}

// Local returns the name of the element or attribute that the field stands for.
func (f *Field) Local() string { return f.Steps[len(f.Steps)-1] }

// A List is the fields of a struct that stand for something, those of embedded structs too.
type List struct {
	Owner  reflect.Type
	Fields []Field

	// XMLName may belong to an embedded struct. As in encoding/xml, its Index is then still that within
	// the embedded struct; use NameIndex.
	XMLName *Field
}

// NameIndex returns the index of the owner's field that holds the element's name, or -1.
func (l *List) NameIndex() int {
	if l.XMLName == nil || l.XMLName.Index[0] >= l.Owner.NumField() {
		return -1
	}
	if f := l.Owner.Field(l.XMLName.Index[0]); f.Type == NameType && f.IsExported() {
		return f.Index[0]
	}
	return -1
}

// An Error is a fault in a tag.
type Error struct {
	message  string
	Standard error // what encoding/xml says of it
}

func (e *Error) Error() string { return e.message }

// Of returns the fields of the struct t. The error is an *Error or an *xml.TagPathError.
func Of(t reflect.Type) (*List, error) { return listFields(t, nil) }

// listFields also takes the structs that embed t.
func listFields(t reflect.Type, enclosing []reflect.Type) (*List, error) {
	list := &List{Owner: t}
	if t == NameType || slices.Contains(enclosing, t) {
		return list, nil
	}
	for f := range t.Fields() {
		var err error
		switch embedded := embeddedStruct(f); {
		case f.Tag.Get("xml") == "-":
		case embedded != nil:
			err = list.addEmbedded(f, embedded, append(enclosing, t))
		case f.IsExported() || f.Anonymous:
			err = list.addOwn(f)
		}
		if err != nil {
			return nil, err
		}
	}
	return list, nil
}

func embeddedStruct(f reflect.StructField) reflect.Type {
	t := f.Type
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if !f.Anonymous || t.Kind() != reflect.Struct {
		return nil
	}
	return t
}

func (l *List) addEmbedded(f reflect.StructField, t reflect.Type, enclosing []reflect.Type) error {
	inner, err := listFields(t, enclosing)
	if err != nil {
		return err
	}
	if l.XMLName == nil {
		l.XMLName = inner.XMLName
	}
	for _, field := range inner.Fields {
		field.Index = slices.Concat(f.Index, field.Index)
		if err := l.add(field); err != nil {
			return err
		}
	}
	return nil
}

func (l *List) addOwn(f reflect.StructField) error {
	field, err := readTag(l.Owner, f)
	switch {
	case err != nil:
		return err
	case f.Name == nameField:
		l.XMLName = &field
		return nil
	}
	return l.add(field)
}

// add settles conflicts as Go does for embedded fields: the shallowest wins, and a tie is an error.
func (l *List) add(field Field) error {
	for _, old := range l.Fields {
		if old.conflictsWith(field) && len(old.Index) < len(field.Index) {
			return nil
		}
	}
	for _, old := range l.Fields {
		if old.conflictsWith(field) && len(old.Index) == len(field.Index) {
			return &xml.TagPathError{Struct: l.Owner, Field1: old.Name, Tag1: old.Tag.Get("xml"), Field2: field.Name, Tag2: field.Tag.Get("xml")}
		}
	}
	l.Fields = append(slices.DeleteFunc(l.Fields, field.conflictsWith), field)
	return nil
}

// conflictsWith reports whether two fields want the same thing, or one wants what holds the other's.
func (f *Field) conflictsWith(other Field) bool {
	shared := min(len(f.Steps), len(other.Steps))
	switch {
	case f.Role != other.Role, !slices.Equal(f.Steps[:shared], other.Steps[:shared]):
		return false
	case len(f.Steps) == len(other.Steps):
		return f.Space == other.Space
	}
	return f.Space == other.Space || f.Space == "" || other.Space == ""
}

func readTag(owner reflect.Type, field reflect.StructField) (Field, error) {
	f := Field{StructField: field}
	tag := f.Tag.Get("xml")
	refuse := func(why, standard string, args ...any) (Field, error) {
		return f, &Error{fmt.Sprintf("the tag %q of field %s in %v %s", tag, f.Name, owner, why), fmt.Errorf("xml: "+standard, args...)}
	}
	rest := tag
	if space, after, ok := strings.Cut(tag, " "); ok {
		f.Space, rest = space, after
	}
	path, flags, _ := strings.Cut(rest, ",")
	if !f.readFlags(strings.Split(flags, ","), path) {
		return refuse("has options that do not go together, or with a name", "invalid tag in field %s of type %s: %q", f.Name, owner, tag)
	}
	f.Steps = strings.Split(path, ">")
	switch own := OwnName(f.Type, f.Name); {
	case path == "" && f.Space != "":
		return refuse("has a namespace but no name", "namespace without name in field %s of type %s: %q", f.Name, owner, tag)
	case f.Name == nameField:
		f.Steps = []string{path}
	case path == "" && own != nil:
		f.Space, f.Steps = own.Space, own.Steps
	case path == "":
		f.Steps = []string{f.Name}
	case f.Local() == "":
		return refuse(`ends with ">"`, "trailing '>' in field %s of type %s", f.Name, owner)
	case len(f.Steps) > 1 && f.Role != Child:
		return refuse("has a path, which only elements can have", "%s chain not valid with %s flag", path, flags)
	case f.Role == Child && own != nil && own.Local() != f.Local():
		return refuse(fmt.Sprintf("differs from %q, the XMLName of its type", own.Local()),
			"name %q in tag of %s.%s conflicts with name %q in %s.XMLName", f.Local(), owner, f.Name, own.Local(), f.Type)
	case f.Steps[0] == "":
		f.Steps[0] = f.Name
	}
	return f, nil
}

func (f *Field) readFlags(flags []string, path string) (valid bool) {
	for _, flag := range flags {
		f.Role |= roleNames[flag]
	}
	f.OmitEmpty = slices.Contains(flags, "omitempty")
	if f.Role == 0 {
		f.Role = Child
		return true
	}
	single := f.Role&(f.Role-1) == 0 || f.Role == Any|Attr
	mayOmit := f.Role&(Attr|Any) != 0
	return single && f.Name != nameField && (path == "" || f.Role == Attr) && (mayOmit || !f.OmitEmpty)
}

// OwnName returns the XMLName of the type t, if that has one with a name in its tag. FieldName is that
// of the field whose type t is, if any.
func OwnName(t reflect.Type, fieldName string) *Field {
	for range MaxWrappers {
		if t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
	}
	if t.Kind() != reflect.Struct || fieldName == nameField {
		return nil
	}
	inner, found := t.FieldByName(nameField)
	if !found || len(inner.Index) > 1 {
		return nil
	}
	if own, err := readTag(t, inner); err == nil && own.Local() != "" {
		return &own
	}
	return nil
}
