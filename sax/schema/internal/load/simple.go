package load

import (
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// This file makes simple types: Part 1, section 3.14.

const (
	xmlSpace = handler.XMLNamespace

	maxUnionSize = 10_000
)

// simpleType holds the rules Simple Type Definition Representation OK, and Derivation Valid (Restriction, Simple).
func (l *loader) simpleType(n *node) *component.Type {
	t := &component.Type{Base: builtInType("anySimpleType"), Method: component.Restriction, Content: component.Simple}
	if n.isGlobal() {
		t.Final = n.methods("final", component.Restriction|component.List|component.Union, n.document.final)
		if n.attr("final") == "#all" || !n.has("final") {
			t.Final |= n.methods("final", component.Extension, n.document.final)
		}
	}
	switch how := n.children[0]; how.name {
	case "restriction":
		t.Base = usable(how, l.typeIn(how, "base"), component.Restriction)
		checkDepth(n, t)
		t.Datatype = l.restrict(how, t.Base.Datatype)
		t.Members = t.Base.Members
		if t.Datatype.Kind == datatype.AnySimple {
			how.fail("anySimpleType cannot be restricted")
		}
	case "list":
		item := usable(how, l.typeIn(how, "itemType"), component.List).Datatype
		if item.HasList() || item.Kind == datatype.AnySimple {
			how.fail("the items of a list cannot be lists, or of anySimpleType")
		}
		t.Datatype = datatype.ListOf(item)
	default:
		l.union(how, t)
	}
	return t
}

func (l *loader) union(n *node, t *component.Type) {
	for written := range strings.FieldsSeq(n.attr("memberTypes")) {
		t.Members = append(t.Members, l.namedType(n, written))
	}
	for _, child := range n.children {
		t.Members = append(t.Members, l.simpleType(child))
	}
	if len(t.Members) == 0 {
		n.fail("a union needs member types")
	}
	var members []*datatype.Type
	for _, member := range t.Members {
		members = append(members, usable(n, member, component.Union).Datatype)
	}
	t.Datatype = datatype.UnionOf(members)
	if t.Datatype.Size > maxUnionSize {
		n.exceed(maxUnionSize, "types in one union")
	}
}

// usable returns t, if that is a simple type from which n may derive another by a method.
func usable(n *node, t *component.Type, method component.Methods) *component.Type {
	switch {
	case t == nil:
		n.fail("%s must name a type, or define one", quote.Tag(n.name))
	case t.IsComplex:
		n.fail("%s is a complex type, and %s needs a simple one", quote.Text(t.Name.Local), quote.Tag(n.name))
	case t.Final&method != 0:
		n.fail("the type %s is final for %s", quote.Text(t.Name.Local), n.name)
	}
	return t
}

// restrict applies the facets among the children of n.
func (l *loader) restrict(n *node, base *datatype.Type) *datatype.Type {
	r := datatype.NewRestriction(base)
	for _, facet := range n.children {
		if value, isFacet := facet.raw("value"); isFacet {
			if facet.name != "pattern" {
				l.spend(facet, base.Work(len(value)))
			}
			cost := r.Cost
			facet.failIf(r.Add(facet.name, value, facet.is("fixed"), l.checkerAt(facet)))
			l.spend(facet, workOfStep*(r.Cost-cost))
		}
	}
	t, err := r.Type()
	n.failIf(err)
	return t
}

// checkerAt returns the checker, with the prefixes that are in scope at n.
func (l *loader) checkerAt(n *node) *datatype.Checker {
	l.checker.LookUp = n.lookUp
	if l.checker.IsNotation == nil {
		l.checker.IsNotation = func(space, local string) bool {
			return l.definitions[definitionKey{"notation", component.Name{Space: space, Local: local}}] != nil
		}
	}
	return &l.checker
}

// valueOf returns the default or fixed value in n, or nil. The datatype is nil for mixed content.
func (l *loader) valueOf(n *node, t *datatype.Type) *component.Value {
	text, isFixed := n.raw("fixed")
	switch {
	case isFixed && n.has("default"):
		n.fail(`%s cannot have both "default" and "fixed"`, quote.Tag(n.name))
	case n.has("default"):
		text, _ = n.raw("default")
	case !isFixed:
		return nil
	}
	if t == nil {
		t = builtInType("string").Datatype
	}
	if t.Form == datatype.ID {
		n.fail("an ID cannot have a default or fixed value")
	}
	l.spend(n, t.Work(len(text)))
	c := l.checkerAt(n)
	if fault := c.Check(t, []byte(text), true); fault.Exists() {
		n.fail("the default or fixed value is %s; expected %s", quote.Text(text), fault.Expected())
	}
	return &component.Value{IsFixed: isFixed, Text: text, Key: string(c.Key)}
}

// checkNotation is the rule "enumeration facet value required for NOTATION".
func checkNotation(n *node, t *component.Type) {
	if d := t.Datatype; d != nil && d.Kind == datatype.Notation && !d.HasEnumeration() {
		n.fail("NOTATION can be used only through a type that lists its values")
	}
}
