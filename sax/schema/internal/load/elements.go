package load

import (
	"cmp"
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
)

// This file makes element declarations: Part 1, section 3.3.

// isReference reports whether a local element or attribute refers to a global one. It may then have
// no children, and only the given attributes.
func (n *node) isReference(allowed ...string) bool {
	if n.has("ref") == n.has("name") {
		n.fail(`%s needs either the attribute "name" or "ref"`, quote.Tag(n.name))
	}
	isOther := func(a attr) bool { return a.name != "ref" && a.name != "id" && !slices.Contains(allowed, a.name) }
	if n.has("ref") && (len(n.children) > 0 || slices.ContainsFunc(n.attrs, isOther)) {
		n.fail(`%s with "ref" may have only %s, and no children`, quote.Tag(n.name), quote.List(allowed, quote.Text[string]))
	}
	return n.has("ref")
}

// declaredName returns the name of an element or attribute, whose kind has the given default for its form.
func (n *node) declaredName(formDefault string) component.Name {
	name := component.Name{Local: n.attr("name")}
	if n.isGlobal() || cmp.Or(n.attr("form"), n.document.root.attr(formDefault)) == "qualified" {
		name.Space = n.document.target
	}
	return name
}

// elementUse is the rule Element Declaration Representation OK.
func (l *loader) elementUse(n *node) *component.Element {
	if !n.isReference("minOccurs", "maxOccurs") {
		return l.elementDeclaration(n)
	}
	d, _ := l.resolve(n, "element", n.attr("ref"))
	return d.element
}

// elementDeclaration leaves the type for later, since that may lead back to this element.
func (l *loader) elementDeclaration(n *node) *component.Element {
	e := &component.Element{
		Name: n.declaredName("elementFormDefault"), IsNillable: n.is("nillable"), IsAbstract: n.is("abstract"),
		Block: n.methods("block", derivations|component.Substitution, n.document.block),
		Final: n.methods("final", derivations, n.document.final),
	}
	if n.has("substitutionGroup") {
		head, _ := l.resolve(n, "element", n.attr("substitutionGroup"))
		e.Head = head.element
		l.heads = append(l.heads, n.definition)
	}
	for _, child := range n.children {
		if child.name != "simpleType" && child.name != "complexType" {
			e.Constraints = append(e.Constraints, l.constraint(child))
		}
	}
	l.later = append(l.later, func() { l.complete(e, n) }) // its head is earlier in the queue
	return e
}

// complete gives e its type and its value: the rule Element Declaration Properties Correct.
func (l *loader) complete(e *component.Element, n *node) {
	e.Type = l.typeIn(n, "type")
	if e.Type == nil && e.Head != nil {
		e.Type = e.Head.Type
	}
	t := cmp.Or(e.Type, l.schema.AnyType)
	checkNotation(n, t)
	e.Type = t
	e.Value = l.valueOf(n, t.Datatype)
	switch {
	case e.Value != nil && t.Content != component.Simple && (t.Content != component.Mixed || !t.Particle.MayBeEmpty()):
		n.fail("%s cannot hold text alone, so it can have no default or fixed value", quote.Tag(e.Name.Local))
	case e.Head != nil && !t.DerivesFrom(e.Head.Type, e.Head.Final):
		n.fail("the type of %s is not derived from that of %s, the head of its substitution group, in a way that the head allows",
			quote.Tag(e.Name.Local), quote.Tag(e.Head.Name.Local))
	}
}

// formSubstitutionGroups is the rule Substitution Group. It follows the last element's type.
func (l *loader) formSubstitutionGroups() {
	for _, d := range l.heads {
		for head := d.element.Head; head != nil; head = head.Head {
			l.spend(d.node, workOfParticle)
			if mayStandFor(d.element, head) {
				head.Substitutes = append(head.Substitutes, d.element)
			}
		}
	}
}

// mayStandFor is the rule Substitution Group OK (Transitive).
func mayStandFor(e, head *component.Element) bool {
	blocked := head.Block | head.Type.Block
	for t := e.Type; t != nil && t != head.Type; t = t.Base {
		if t != e.Type {
			blocked |= t.Block
		}
	}
	return !e.IsAbstract && head.Block&component.Substitution == 0 && e.Type.DerivesFrom(head.Type, blocked)
}
