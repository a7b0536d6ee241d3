package component

// A Constraint is an identity-constraint definition: a unique, a key or a keyref.
type Constraint struct {
	Name         Name
	IsKey        bool
	Refers       *Constraint // for a keyref
	IsReferredTo bool
	Selector     []Path
	Fields       []Field

	// How many levels down the selector and the fields can lead.
	SelectorReach, FieldReach int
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

// ReachOf returns how many levels down paths can lead.
func ReachOf(paths []Path) (levels int) {
	const anyDepth = 1 << 30
	for _, p := range paths {
		if levels = max(levels, len(p.Steps)); p.AtAnyDepth {
			return anyDepth
		}
	}
	return levels
}
