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
	// The names that the selector can end in, and those of the elements and attributes that the fields can.
	Selected, FieldElements, FieldAttributes NameSet
}

// NewConstraint returns a unique, which the caller may then make a key or a keyref.
func NewConstraint(name Name, selector []Path, fields []Field) *Constraint {
	c := &Constraint{Name: name, Selector: selector, Fields: fields}
	for _, p := range selector {
		c.SelectorReach = max(c.SelectorReach, p.reach())
		c.Selected |= p.lastNames()
	}
	for _, field := range fields {
		for _, p := range field.Paths {
			c.FieldReach = max(c.FieldReach, p.reach())
			if p.Attribute != nil {
				c.FieldAttributes |= p.Attribute.names()
			} else {
				c.FieldElements |= p.lastNames()
			}
		}
	}
	return c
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

// reach returns how many levels down p can lead.
func (p *Path) reach() int {
	const anyDepth = 1 << 30
	if p.AtAnyDepth {
		return anyDepth
	}
	return len(p.Steps)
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

const everyName = ^NameSet(0)

func (t *NameTest) names() NameSet {
	if t.Local == "" {
		return everyName
	}
	return NameSetOf(t.Local)
}

// lastNames returns the names of the elements that the steps of p can end at.
func (p *Path) lastNames() NameSet {
	if len(p.Steps) == 0 {
		return everyName
	}
	return p.Steps[len(p.Steps)-1].names()
}
