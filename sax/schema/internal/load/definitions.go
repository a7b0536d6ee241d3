package load

import (
	"fmt"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
)

// A definition is a global one, with its component once that is made. Its kind says which field that is.
type definition struct {
	definitionKey
	node *node

	original       *definition // that it redefines
	selfReferences int

	isBegun, isMade bool
	typ             *component.Type
	element         *component.Element
	attribute       *component.Attribute
	group           *component.Group
	attributes      *component.Attributes
}

// A definitionKey has a kind for each symbol space: the name of the defining element, or "type".
type definitionKey struct {
	kind string
	name component.Name
}

func newDefinition(n *node) *definition {
	d := &definition{definitionKey: definitionKey{n.name, component.Name{Space: n.document.target, Local: n.attr("name")}}, node: n}
	if n.name == "simpleType" || n.name == "complexType" {
		d.kind = "type"
	}
	n.definition = d
	return d
}

func (l *loader) define(n *node) {
	d := newDefinition(n)
	if first := l.definitions[d.definitionKey]; first != nil {
		n.fail("the %s %s is defined already, at %v", d.kind, quote.Text(d.name.Local), first.node.position())
	}
	if d.kind == "type" && builtInTypes()[d.name] != nil {
		return // the schema for schemas describes these, but cannot replace them
	}
	l.definitions[d.definitionKey], l.inOrder = d, append(l.inOrder, d)
}

func (l *loader) redefine(n *node) {
	d := newDefinition(n)
	d.original = l.definitions[d.definitionKey]
	switch {
	case d.original == nil || d.original.node.name != n.name:
		n.fail("the redefined document has no %s %s", n.name, quote.Text(d.name.Local))
	case d.original.node.parent == n.parent:
		n.fail("the %s %s is redefined twice", d.kind, quote.Text(d.name.Local))
	}
	l.definitions[d.definitionKey], l.inOrder = d, append(l.inOrder, d)
}

// resolve is the rule QName resolution (Schema Document). It returns nil for what is built in.
func (l *loader) resolve(n *node, kind, written string) (*definition, component.Name) {
	name := n.reference(written)
	isBuiltIn := kind == "type" && builtInTypes()[name] != nil || kind == "attribute" && name.Space == component.InstanceSpace && l.schema.Attributes[name] != nil
	if !isBuiltIn {
		n.checkImported(name)
	}
	d := l.definitions[definitionKey{kind, name}]
	if redefinition := n.redefinition(); d != nil && redefinition != nil && redefinition.definitionKey == d.definitionKey {
		redefinition.selfReferences++
		d = redefinition.original
	}
	switch unread, isUnread := l.unread[name.Space]; {
	case d != nil:
		l.make(d, n)
	case isBuiltIn:
	case isUnread:
		l.failUnread(n, fmt.Sprintf("the %s %s is not defined", kind, quote.Text(written)), unread)
	case name.Space == component.SchemaSpace:
		n.refuseVersion11(name.Local)
		n.fail("XML Schema has no %s %s", kind, quote.Text(written))
	default:
		n.fail("no %s %s is defined in %s", kind, quote.Text(name.Local), component.DescribeSpace(name.Space))
	}
	return d, name
}

func (n *node) checkImported(name component.Name) {
	d := n.document
	if name.Space != d.target && !d.imported[name.Space] && name.Space != component.SchemaSpace && name.Space != xmlSpace {
		n.fail("%s is in %s, which this document does not import", quote.Text(name.Local), component.DescribeSpace(name.Space))
	}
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

// make makes the component of d, for the reference at from.
func (l *loader) make(d *definition, from *node) {
	if d.isMade {
		return
	}
	if d.isBegun {
		from.fail("the %s %s is defined in terms of itself", d.kind, quote.Text(d.name.Local))
	}
	d.isBegun = true
	l.enter(from)
	switch n := d.node; d.kind {
	case "type":
		d.typ = l.typeDefinition(n)
		if d.typ.Name = d.name; l.definitions[d.definitionKey] == d {
			l.schema.Types[d.name] = d.typ
		}
	case "element":
		d.element = l.elementDeclaration(n)
		l.schema.Elements[d.name] = d.element
	case "attribute":
		d.attribute = l.attributeDeclaration(n)
		l.schema.Attributes[d.name] = d.attribute
	case "group":
		d.group = l.group(n.children[0])
	case "attributeGroup":
		d.attributes, _ = l.attributesOf(n)
	case "notation":
		if !n.has("public") && !n.has("system") {
			n.fail(`a notation needs the attribute "public" or "system"`)
		}
	}
	l.leave()
	if d.isMade = true; d.original != nil {
		l.checkRedefinition(d)
	}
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
		l.checks = append(l.checks, func() {
			l.checkParticleRestriction(n, &component.Particle{Min: 1, Max: 1, Group: d.group}, &component.Particle{Min: 1, Max: 1, Group: d.original.group})
		})
	default:
		checkAttributeRestriction(n, d.attributes, d.original.attributes, false)
	}
}

func (l *loader) namedType(n *node, written string) *component.Type {
	d, name := l.resolve(n, "type", written)
	if d == nil {
		return builtInTypes()[name]
	}
	return d.typ
}

// typeIn returns the type that n names in an attribute, or defines in a child, or nil.
func (l *loader) typeIn(n *node, attribute string) *component.Type {
	child := n.child("simpleType", "complexType")
	switch {
	case child != nil && n.has(attribute):
		n.fail("%s cannot have both the attribute %q and a type of its own", quote.Tag(n.name), attribute)
	case child != nil:
		return l.typeDefinition(child)
	case n.has(attribute):
		return l.namedType(n, n.attr(attribute))
	}
	return nil
}

func (l *loader) typeDefinition(n *node) *component.Type {
	if n.name == "simpleType" {
		return l.simpleType(n)
	}
	return l.complexType(n)
}
