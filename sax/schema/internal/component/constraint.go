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
	// The names that the selector can end in.
	Selected NameSet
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

// A NameSet has a bit for each of some local names. Names share bits, so it can only rule a name out.
type NameSet uint64

// NameSetOf returns the set of one name.
func NameSetOf(local string) NameSet {
	if local == "" {
		return 1
	}
	return 1 << ((uint(len(local))*7 + uint(local[0]) + uint(local[len(local)-1])*3) % 64)
}

// LastNamesOf returns the names that paths can end in.
func LastNamesOf(paths []Path) (names NameSet) {
	for _, p := range paths {
		last := len(p.Steps) - 1
		if last < 0 || p.Steps[last].Local == "" {
			return ^NameSet(0)
		}
		names |= NameSetOf(p.Steps[last].Local)
	}
	return names
}
