// Package grammar keeps a DTD's element, attribute and notation declarations, and checks the
// validity constraints that concern the DTD alone.
package grammar

import (
	"sync"
	"sync/atomic"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/internal/automaton"
	"github.com/saxifrage-xml/saxifrage/internal/config"
	"github.com/saxifrage-xml/saxifrage/internal/report"
	"github.com/saxifrage-xml/saxifrage/internal/symbols"
)

// serials makes the keys under which symbols remember look-ups. Zero is never one.
var serials atomic.Uint64

// A Grammar holds one DTD's declarations. Once finished it never changes, so parses may share it.
type Grammar struct {
	serial    uint64
	elements  []*Element
	byName    map[string]int
	notations map[string]bool
	shared    *Grammar // lends its notations
}

// An Element is all that is declared for one element type.
type Element struct {
	Decl               *dtdevents.Element // nil if only attributes are declared
	Attrs              []*Attr
	Defaults, Required []*Attr

	serial       uint64
	byName       map[string]int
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
	return recall(&name.AsElement, g.serial, g.byName, name, g.elements)
}

// KnownToLackAttrs reports whether an earlier look-up of name found no attribute definitions.
func (g *Grammar) KnownToLackAttrs(name *symbols.Symbol) bool {
	memo := &name.AsElement
	return memo.Key == g.serial && (memo.Index < 0 || len(g.elements[memo.Index].Attrs) == 0)
}

// Attr returns the definition of the attribute called name, if there is one.
func (e *Element) Attr(name *symbols.Symbol) *Attr {
	return recall(&name.AsAttribute, e.serial, e.byName, name, e.Attrs)
}

func recall[T Element | Attr](memo *symbols.Memo, key uint64, byName map[string]int, name *symbols.Symbol, all []*T) *T {
	if memo.Key != key {
		index, ok := byName[name.Qualified]
		if *memo = (symbols.Memo{Key: key, Index: index}); !ok {
			memo.Index = -1
		}
	}
	if memo.Index < 0 {
		return nil
	}
	return all[memo.Index]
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
	sink    report.Sink
	matcher automaton.Matcher

	// Declarations whose constraints wait for the DTD's end.
	unparsed      []*dtdevents.Entity
	notationAttrs []*Attr
}

// NewBuilder returns a builder that reports validity errors and warnings to sink.
func NewBuilder(env *config.Env, sink report.Sink) *Builder {
	g := &Grammar{serial: serials.Add(1), byName: map[string]int{}, notations: map[string]bool{}}
	return &Builder{Grammar: g, env: env, sink: sink}
}

// Add takes a declaration, and reports whether it binds. For an entity, the caller knows that.
func (b *Builder) Add(d dtdevents.Declaration, entityBinds bool) bool {
	switch d := d.(type) {
	case *dtdevents.Element:
		return b.addElement(d)
	case *dtdevents.Attribute:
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
	return len(b.elements) == 0
}

// Share takes g as the external subset. No declaration may follow.
func (b *Builder) Share(g *Grammar) {
	b.serial, b.elements, b.byName, b.shared = g.serial, g.elements, g.byName, g
}
