package bind

import (
	"encoding/xml"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// A role is what a field takes of its element.
type role uint8

const (
	childRole role = 1 << iota
	attrRole
	cdataRole
	textRole
	commentRole
	innerRole
	anyRole // alone, the children that no other field takes; with attrRole, such attributes
)

var roleNames = map[string]role{
	"attr": attrRole, "cdata": cdataRole, "chardata": textRole, "comment": commentRole, "innerxml": innerRole, "any": anyRole,
}

const nameField = "XMLName"

// A tagged is a struct's field with what its tag says.
type tagged struct {
	reflect.StructField // its Index leads through embedded structs

	role  role
	space string
	steps []string // a>b>c; the last is the name of what it takes
}

func (t *tagged) name() string { return t.steps[len(t.steps)-1] }

// A fieldList is the fields of a struct that take something, those of embedded structs too.
type fieldList struct {
	owner   reflect.Type
	fields  []tagged
	xmlName *tagged
}

// listFields reads the tags of t. Enclosing lists the structs that embed it.
func listFields(t reflect.Type, enclosing []reflect.Type) (*fieldList, error) {
	list := &fieldList{owner: t}
	if t == nameType || slices.Contains(enclosing, t) {
		return list, nil
	}
	for f := range t.Fields() {
		var err error
		switch embedded := embeddedStruct(f); {
		case f.Tag.Get("xml") == "-":
		case embedded != nil:
			err = list.addEmbedded(f, embedded, append(enclosing, t))
		case f.IsExported():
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

func (l *fieldList) addEmbedded(f reflect.StructField, t reflect.Type, enclosing []reflect.Type) error {
	inner, err := listFields(t, enclosing)
	if err != nil {
		return err
	}
	if l.xmlName == nil && inner.xmlName != nil {
		l.xmlName = inner.xmlName
		l.xmlName.Index = nil // encoding/xml checks an embedded XMLName's tag, but leaves the field empty
	}
	for _, field := range inner.fields {
		field.Index = slices.Concat(f.Index, field.Index)
		if err := l.add(field); err != nil {
			return err
		}
	}
	return nil
}

func (l *fieldList) addOwn(f reflect.StructField) error {
	field, err := readTag(l.owner, f)
	switch {
	case err != nil:
		return err
	case f.Name == nameField:
		l.xmlName = &field
		return nil
	}
	return l.add(field)
}

// add settles conflicts as Go does for embedded fields: the shallowest wins, and a tie is an error.
func (l *fieldList) add(field tagged) error {
	for _, old := range l.fields {
		if old.conflictsWith(field) && len(old.Index) < len(field.Index) {
			return nil
		}
	}
	for _, old := range l.fields {
		if old.conflictsWith(field) && len(old.Index) == len(field.Index) {
			return &xml.TagPathError{Struct: l.owner, Field1: old.Name, Tag1: old.Tag.Get("xml"), Field2: field.Name, Tag2: field.Tag.Get("xml")}
		}
	}
	l.fields = append(slices.DeleteFunc(l.fields, field.conflictsWith), field)
	return nil
}

// conflictsWith reports whether two fields want the same thing, or one wants what holds the other's.
func (t *tagged) conflictsWith(other tagged) bool {
	shared := min(len(t.steps), len(other.steps))
	switch {
	case t.role != other.role, !slices.Equal(t.steps[:shared], other.steps[:shared]):
		return false
	case len(t.steps) == len(other.steps):
		return t.space == other.space
	}
	return t.space == other.space || t.space == "" || other.space == ""
}

func readTag(owner reflect.Type, f reflect.StructField) (tagged, error) {
	t := tagged{StructField: f}
	tag := f.Tag.Get("xml")
	refuse := func(why string) (tagged, error) {
		return t, fmt.Errorf("the tag %q of field %s in %v %s", tag, f.Name, owner, why)
	}
	rest := tag
	if space, after, ok := strings.Cut(tag, " "); ok {
		t.space, rest = space, after
	}
	path, flags, _ := strings.Cut(rest, ",")
	if !t.readFlags(strings.Split(flags, ","), path) {
		return refuse("has options that do not go together, or with a name")
	}
	t.steps = strings.Split(path, ">")
	switch own := ownName(f); {
	case path == "" && t.space != "":
		return refuse("has a namespace but no name")
	case f.Name == nameField:
		t.steps = []string{path}
	case path == "" && own != nil:
		t.space, t.steps = own.space, own.steps
	case path == "":
		t.steps = []string{f.Name}
	case t.name() == "":
		return refuse(`ends with ">"`)
	case len(t.steps) > 1 && t.role != childRole:
		return refuse("has a path, which only elements can have")
	case t.role == childRole && own != nil && own.name() != t.name():
		return refuse(fmt.Sprintf("differs from %q, the XMLName of its type", own.name()))
	case t.steps[0] == "":
		t.steps[0] = f.Name
	}
	return t, nil
}

func (t *tagged) readFlags(flags []string, path string) (valid bool) {
	for _, flag := range flags {
		t.role |= roleNames[flag]
	}
	if t.role == 0 {
		t.role = childRole
		return true
	}
	single := t.role&(t.role-1) == 0 || t.role == anyRole|attrRole
	mayOmit := t.role&(attrRole|anyRole) != 0
	return single && t.Name != nameField && (path == "" || t.role == attrRole) && (mayOmit || !slices.Contains(flags, "omitempty"))
}

// ownName returns the XMLName of f's type, if that has one with a name in its tag.
func ownName(f reflect.StructField) *tagged {
	t := f.Type
	for range maxWrappers {
		if t.Kind() == reflect.Pointer {
			t = t.Elem()
		}
	}
	if t.Kind() != reflect.Struct || f.Name == nameField {
		return nil
	}
	inner, found := t.FieldByName(nameField)
	if !found || len(inner.Index) > 1 {
		return nil
	}
	if own, err := readTag(t, inner); err == nil && own.name() != "" {
		return &own
	}
	return nil
}
