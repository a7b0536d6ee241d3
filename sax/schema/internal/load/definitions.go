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
	selfReferences int         // how often it refers to that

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

// define is the rule Schema Properties Correct, clause 2: no two definitions of one kind have the same name.
func (l *loader) define(n *node) {
	d := newDefinition(n)
	if first := l.definitions[d.definitionKey]; first != nil {
		checkCopy(d, first.node)
		return
	}
	if d.kind == "type" && builtInTypes()[d.name] != nil {
		return // the schema for schemas describes these, but cannot replace them
	}
	l.definitions[d.definitionKey] = d
	l.inOrder = append(l.inOrder, d)
}

// checkCopy takes a definition whose name an earlier one has. Schemas that are published together often
// bring a copy each of one that they import, and Part 1, section 4.2.3, lets the later imports be ignored.
// They are ignored only where that changes nothing, or where they define the xml: attributes.
func checkCopy(d *definition, first *node) {
	own := d.node.document.importedWith
	other := first.document.importedWith
	isSame := d.node.isSameAs(first) && d.node.document.hasDefaultsOf(first.document)
	name := d.kind + " " + quote.Text(d.name.Local)
	switch {
	case own == nil || other == nil || own == other:
		d.node.fail("the %s is defined already, at %v", name, first.position())
	case d.name.Space != xmlSpace && !isSame:
		d.node.fail("the %s is defined otherwise at %v, and both documents are imported; name the right one beside the main schema",
			name, first.position())
	}
}

// resolve is the rule QName resolution (Schema Document). It returns nil for what is built in.
func (l *loader) resolve(n *node, kind, written string) (*definition, component.Name) {
	name := n.reference(written)
	isBuiltIn := kind == "type" && builtInTypes()[name] != nil ||
		kind == "attribute" && name.Space == component.InstanceSpace && l.schema.Attributes[name] != nil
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
		n.fail("no %s %s is defined in %s%s", kind, quote.Text(name.Local), component.DescribeSpace(name.Space), l.whyLacking(name.Space))
	}
	return d, name
}

// whyLacking returns the end of the message for a definition that is missing, if an import may be the cause.
func (l *loader) whyLacking(space string) string {
	if location, ok := l.passedOver[space]; ok {
		return "; " + quote.Path(location) + " was not read, since a document that was named has its namespace; name it too"
	}
	if !l.hasDocument(space) && space != xmlSpace {
		return "; its <import> names no file, so load a document of that namespace with the others"
	}
	return ""
}

// checkImported is clause 4 of that rule.
func (n *node) checkImported(name component.Name) {
	d := n.document
	if name.Space != d.target && !d.imported[name.Space] && name.Space != component.SchemaSpace && name.Space != xmlSpace {
		n.fail("%s is in %s, which this document does not import", quote.Text(name.Local), component.DescribeSpace(name.Space))
	}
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
		d.typ.Name = d.name
		if l.definitions[d.definitionKey] == d {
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
	d.isMade = true
	if d.original != nil {
		l.checkRedefinition(d)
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
