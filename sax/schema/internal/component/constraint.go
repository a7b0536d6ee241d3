package component

// A Constraint is an identity-constraint definition: a unique, a key or a keyref.
type Constraint struct {
	Name         Name
	IsKey        bool
	Refers       *Constraint // for a keyref
	IsReferredTo bool
	Selector     []Path
	Fields       []Field
}

// A Field gives one part of a key.
type Field struct {
	Text  string
	Paths []Path
}

// A Path is one alternative of a selector or a field.
type Path struct {
	AtAnyDepth bool // it starts with ".//"
	Steps      []NameTest
	Attribute  *NameTest // that it ends with, if any
}

// A NameTest is a step of a path. Its Local is empty for "*".
type NameTest struct {
	Name
	InAnySpace bool
}

// Matches reports whether t picks a name.
func (t *NameTest) Matches(space, local string) bool {
	return (t.Local == "" || t.Local == local) && (t.InAnySpace || t.Space == space)
}
