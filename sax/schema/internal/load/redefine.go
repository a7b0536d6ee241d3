package load

import (
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// This file is for <redefine>: Part 1, section 4.2.2.

// includedBy returns d, which the element n redefines, and all the documents that d includes at any depth.
func (l *loader) includedBy(d *document, n *node) map[*document]bool {
	inside := map[*document]bool{}
	for todo := []*document{d}; len(todo) > 0; todo = todo[1:] {
		l.spend(n, 1)
		if next := todo[0]; !inside[next] {
			inside[next] = true
			todo = append(todo, next.includes...)
		}
	}
	return inside
}

// redefine has n take the place of the definition with its name, which must be in one of the given documents.
func (l *loader) redefine(n *node, inside map[*document]bool) {
	d := newDefinition(n)
	d.original = l.definitions[d.definitionKey]
	switch {
	case d.original == nil || d.original.node.name != n.name:
		n.fail("the redefined document has no %s %s", n.name, quote.Text(d.name.Local))
	case d.original.node.parent == n.parent:
		n.fail("the %s %s is redefined twice", d.kind, quote.Text(d.name.Local))
	case !inside[d.original.node.document]:
		n.fail("the %s %s is defined at %v, which is no part of the redefined document",
			d.kind, quote.Text(d.name.Local), d.original.node.position())
	}
	l.definitions[d.definitionKey] = d
	l.inOrder = append(l.inOrder, d)
}

// redefinition returns the redefinition that n stands in, unless an element's declaration is between the two.
func (n *node) redefinition() *definition {
	for ; n != nil && n.name != "element" && n.name != "attribute"; n = n.parent {
		if n.definition != nil && n.definition.original != nil {
			return n.definition
		}
	}
	return nil
}

// checkRedefinition is the rule Redefinition Constraints and Semantics, clauses 5 to 7.
func (l *loader) checkRedefinition(d *definition) {
	n := d.node
	l.make(d.original, n)
	switch {
	case d.kind == "type":
		if d.typ.Base != d.original.typ {
			n.fail("a redefined type must have its own name as its base")
		}
	case d.selfReferences > 1:
		n.fail("a redefined %s may refer to itself only once", d.kind)
	case d.selfReferences == 1:
	case d.kind == "group":
		l.checks = append(l.checks, func() { l.checkParticleRestriction(n, d.group.Once(), d.original.group.Once()) })
	default:
		checkAttributeRestriction(n, d.attributes, d.original.attributes, false)
	}
}
