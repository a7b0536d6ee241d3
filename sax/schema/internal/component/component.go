// Package component has the parts of a loaded schema, as Part 1 of XML Schema names them. Package load
// makes them, and after that none changes.
package component

import (
	"sync"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// The namespaces of the schema language, and of the attributes that it allows in every document.
const (
	SchemaSpace   = "http://www.w3.org/2001/XMLSchema"
	InstanceSpace = "http://www.w3.org/2001/XMLSchema-instance"
)

// MaxSpaceSize bounds the name of a namespace. It is written once, but read for each name that is looked up in it.
const MaxSpaceSize = 2048

// A Name is that of a component.
type Name struct{ Space, Local string }

// DescribeSpace names a namespace in a message.
func DescribeSpace(space string) string {
	if space == "" {
		return "no namespace"
	}
	return `the namespace "` + quote.Path(space) + `"` // a version stands at the end, so quote.Text would clip too much
}

// A Schema has the components that a document may refer to.
type Schema struct {
	Elements   map[Name]*Element
	Attributes map[Name]*Attribute
	Types      map[Name]*Type
	AnyType    *Type
}

// Methods is a set of ways in which one thing can stand for another.
type Methods uint8

// The methods.
const (
	Extension Methods = 1 << iota
	Restriction
	Substitution
	List
	Union
)

// A Content says what an element may hold.
type Content uint8

// The kinds of content.
const (
	Empty Content = iota
	Simple
	Elements
	Mixed
)

// A Type is a simple or a complex type definition.
type Type struct {
	Name                  Name // the Local is empty for an anonymous type
	Base                  *Type
	Method                Methods // by which it is derived
	Final, Block          Methods
	IsComplex, IsAbstract bool

	Content  Content
	Datatype *datatype.Type // for simple content
	Members  []*Type        // of a union
	TextType *Type          // for a complex type with simple content, the simple type of that
	Particle *Particle      // for elements and mixed content
	Model    Model

	Attributes
}

// A Model holds what package content makes of a particle, once that is first needed.
type Model struct {
	Once     sync.Once
	Compiled any // its type is in that package, which imports this one
}

// Attributes are those of a type or of an attribute group.
type Attributes struct {
	Uses     []*Use
	ByName   map[Name]int // indexes in Uses
	Required int          // how many of Uses are required
	Wildcard *Wildcard    // may be nil

	Defaults        NameSet // of the attributes that have a default or fixed value
	HasID           bool
	HasDefaultNames bool // a default may refer to an ID or an entity
}

// A Use is an attribute in a type.
type Use struct {
	Attribute                 // its Value is the use's own, if that has one
	Datatype   *datatype.Type // of the Type
	IsRequired bool
}

// An Attribute is an attribute declaration.
type Attribute struct {
	Name  Name
	Type  *Type
	Value *Value
}

// IsFixed reports whether a has a fixed value.
func (a *Attribute) IsFixed() bool { return a.Value != nil && a.Value.IsFixed }

// A Value is a default or fixed value.
type Value struct {
	IsFixed bool
	Text    string // as the schema writes it
	Key     string // as a datatype.Checker gives it
}

// KeepsFixed reports whether value is fixed to the same as base, if that is fixed. Either may be nil.
func KeepsFixed(value, base *Value) bool {
	return base == nil || !base.IsFixed || value != nil && value.IsFixed && value.Key == base.Key
}

// An Element is an element declaration.
type Element struct {
	Name                   Name
	Type                   *Type
	Value                  *Value
	IsNillable, IsAbstract bool
	Final, Block           Methods
	Head                   *Element   // of its substitution group
	Substitutes            []*Element // all that may stand in its place, but for itself
	Constraints            []*Constraint
}

// Unbounded is the Max of a particle with no limit.
const Unbounded = 1<<63 - 1

// A Particle is an element, a wildcard or a group, with how often it may stand.
type Particle struct {
	Min, Max int64
	Element  *Element
	Wildcard *Wildcard
	Group    *Group
}

// A Compositor says how the particles of a group stand together.
type Compositor uint8

// The compositors.
const (
	Sequence Compositor = iota
	Choice
	All
)

// A Group is a model group.
type Group struct {
	Compositor Compositor
	Particles  []*Particle
	Size       int // the number of its particles at any depth, with references written out
	Depth      int
	MayBeEmpty bool
}

// NewGroup returns the group of particles.
func NewGroup(compositor Compositor, particles []*Particle) *Group {
	g := &Group{Compositor: compositor, Particles: particles, Size: len(particles), Depth: 1}
	emptiable := 0
	for _, p := range particles {
		if p.Group != nil {
			g.Size += p.Group.Size
			g.Depth = max(g.Depth, p.Group.Depth+1)
		}
		if p.MayBeEmpty() {
			emptiable++
		}
	}
	g.MayBeEmpty = emptiable == len(particles) || compositor == Choice && emptiable > 0
	return g
}

// Once returns the particle that has g exactly once.
func (g *Group) Once() *Particle { return &Particle{Min: 1, Max: 1, Group: g} }

// MayBeEmpty is the rule Particle Emptiable.
func (p *Particle) MayBeEmpty() bool { return p.Min == 0 || p.Group != nil && p.Group.MayBeEmpty }

// DerivesFrom is the rule Type Derivation OK, for simple and complex types. No step may use a blocked method.
func (t *Type) DerivesFrom(base *Type, blocked Methods) bool {
	for step := t; step != nil; step = step.Base {
		if step == base {
			return true
		}
		if step.Method&blocked != 0 {
			break
		}
	}
	for _, member := range base.Members {
		if blocked&Restriction == 0 && t.DerivesFrom(member, blocked) {
			return true
		}
	}
	return false
}
