// Package grammar keeps a DTD's element, attribute and notation declarations, and checks the
// validity constraints that concern the DTD alone.
package grammar

import (
	"sync"
	"sync/atomic"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/automaton"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
)

// serials makes the keys under which symbols remember look-ups. Zero is never one.
var serials atomic.Uint64

// A Grammar holds one DTD's declarations. Once finished it never changes, so parses may share it.
type Grammar struct {
	serial    uint64
	elements  []*Element // the first is nil, for names that the DTD does not have
	byName    map[string]int
	notations map[string]bool
	shared    *Grammar // lends its notations

	hasAttributes bool
}

// An Element is all that is declared for one element type.
type Element struct {
	Decl               *dtdevents.Element // nil if only attributes are declared
	Attrs              []*Attr
	Defaults, Required []*Attr

	serial       uint64
	byName       map[string]int // 1 + the index
	id, notation *Attr
	compile      sync.Once
	model        *automaton.Model
}

// An Attr is an attribute definition.
type Attr struct {
	*dtdevents.Attribute
	Index        int // among its element's
	Name         []byte
	DefaultValue []byte
	BadDefault   bool // reported already, so its uses are not
	allowed      map[string]bool
}

// Allows reports whether value is in the attribute's enumeration.
func (a *Attr) Allows(value []byte) bool { return a.allowed[string(value)] }

// Element returns what is declared for the element called name, if anything is.
func (g *Grammar) Element(name *symbols.Symbol) *Element {
	if name.AsElement.Key != g.serial {
		name.AsElement = symbols.Memo{Key: g.serial, Index: g.byName[name.Qualified]}
	}
	return g.elements[name.AsElement.Index]
}

// ElementCalled is Element for a name that has no symbol.
func (g *Grammar) ElementCalled(name string) *Element { return g.elements[g.byName[name]] }

// Hash spreads elements over a small cache.
func (e *Element) Hash() uint { return uint(e.serial) }

// HasAttributes reports whether any attribute is defined.
func (g *Grammar) HasAttributes() bool { return g.hasAttributes }

// Attr returns the definition of the attribute called name, if there is one.
// A nil element has none.
func (e *Element) Attr(name *symbols.Symbol) *Attr {
	if e == nil {
		return nil
	}
	if name.AsAttribute.Key != e.serial {
		name.AsAttribute = symbols.Memo{Key: e.serial, Index: e.byName[name.Qualified]}
	}
	if n := name.AsAttribute.Index; n > 0 {
		return e.Attrs[n-1]
	}
	return nil
}

// Model returns the element's content model, which is compiled on first use.
func (e *Element) Model() *automaton.Model {
	e.compile.Do(func() { e.model = automaton.Compile(e.Decl.Model) })
	return e.model
}

// A Builder makes a grammar from declarations.
type Builder struct {
	*Grammar
	env     *config.Env
	stack   *entities.Stack
	matcher automaton.Matcher

	// Declarations whose constraints wait for the DTD's end.
	unparsed      []*dtdevents.Entity
	notationAttrs []*Attr
}

// NewBuilder returns a builder that reports validity errors and warnings through stack.
func NewBuilder(env *config.Env, stack *entities.Stack) *Builder {
	g := &Grammar{serial: serials.Add(1), elements: []*Element{nil}, byName: map[string]int{}, notations: map[string]bool{}}
	return &Builder{Grammar: g, env: env, stack: stack}
}

// Add takes a declaration, and reports whether it binds. For an entity, the caller knows that.
func (b *Builder) Add(d dtdevents.Declaration, entityBinds bool) bool {
	switch d := d.(type) {
	case *dtdevents.Element:
		return b.addElement(d)
	case *dtdevents.Attribute:
		b.hasAttributes = true
		return b.addAttribute(d)
	case *dtdevents.Notation:
		return b.addNotation(d)
	case *dtdevents.Entity:
		b.addEntity(d, entityBinds)
	}
	return entityBinds
}

func (b *Builder) element(name string) *Element {
	index, ok := b.byName[name]
	if !ok {
		index, b.byName[name] = len(b.elements), len(b.elements)
		b.elements = append(b.elements, &Element{serial: serials.Add(1)})
	}
	return b.elements[index]
}

// CanShare reports whether g can serve as the external subset just as it is.
func (b *Builder) CanShare(g *Grammar) bool {
	for name := range b.notations {
		if g.notations[name] {
			return false
		}
	}
	return len(b.byName) == 0
}

// Share takes g as the external subset. No declaration may follow.
func (b *Builder) Share(g *Grammar) {
	b.serial = g.serial
	b.elements = g.elements
	b.byName = g.byName
	b.shared = g
	b.hasAttributes = g.hasAttributes
}
