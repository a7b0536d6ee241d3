package load

import (
	"io"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// This file makes the nodes of a document, and checks each against the schema for schemas as it comes.

// A reader is the handler that makes the nodes of one document after another.
type reader struct {
	parser  *sax.Parser // one serves all documents, since a new one costs more than a small document
	locator handler.Locator

	document *document
	open     *node
	isHidden bool            // the element that is open is for another version, and has no node
	ids      map[string]bool // of the document's elements
}

func newReader() *reader {
	r := &reader{ids: map[string]bool{}}
	r.parser = sax.NewParser(r, sax.StreamText())
	return r
}

// read gives d its root. The error is the parser's, and lacks the name of the document.
func (r *reader) read(d *document, body io.Reader) error {
	r.document, r.open = d, nil
	clear(r.ids)
	return r.parser.Parse(body)
}

func (r *reader) SetLocator(l handler.Locator) { r.locator = l }

func (r *reader) StartElement(e *handler.Element) error {
	n := r.newNode(e)
	if r.locator.Depth() > maxNesting {
		n.exceed(maxNesting, "elements inside each other")
	}
	// Editors put vc:minVersion on the root of schemas that need nothing of 1.1, so the root always counts.
	if n.parent != nil && n.isForOtherVersion(e) {
		r.isHidden = true
		return handler.SkipElement
	}
	if n.parent == nil {
		r.document.root = n
	} else {
		n.parent.children = append(n.parent.children, n)
	}
	r.open = n
	checkName(n, e.Name)
	n.form = formOf(n)
	r.takeAttrs(n, e.Attrs)
	if n.name == "appinfo" || n.name == "documentation" {
		return handler.SkipElement
	}
	return nil
}

func (r *reader) newNode(e *handler.Element) *node {
	start, _ := r.locator.Span()
	n := &node{name: e.Name.Local, parent: r.open, document: r.document}
	n.line, n.column = int32(start.Line), int32(start.Column) // maxBytes keeps both in range
	n.offset = start.Offset
	if n.parent != nil {
		n.prefixes = n.parent.prefixes
	}
	if len(e.Namespaces) > 0 {
		n.prefixes = &prefixes{spaces: map[string]string{}, outer: n.prefixes}
		for _, ns := range e.Namespaces {
			n.checkSpaceSize(ns.URI)
			n.prefixes.spaces[ns.Prefix] = ns.URI
		}
	}
	return n
}

func (r *reader) Characters(text []byte) error {
	if !chars.AllSpace(text) {
		r.open.fail("%s may hold no text, but has %s", quote.Tag(r.open.name), quote.Text(strings.TrimSpace(string(text))))
	}
	return nil
}

func (r *reader) EndElement(handler.Name) error {
	if r.isHidden {
		r.isHidden = false
		return nil
	}
	n := r.open
	checkChildren(n)
	n.children = slices.DeleteFunc(n.children, func(child *node) bool { return child.name == "annotation" })
	r.open = n.parent
	return nil
}

// checkName checks that an element of that name may stand in the parent of n.
func checkName(n *node, name handler.Name) {
	switch {
	case n.parent == nil && !name.Is(component.SchemaSpace, "schema"):
		n.fail("the root is %s in %s; expected <schema> in %s",
			quote.Tag(n.name), component.DescribeSpace(name.Space), component.DescribeSpace(component.SchemaSpace))
	case name.Space != component.SchemaSpace:
		n.fail("%s is not in the namespace of XML Schema; such an element may stand only in <appinfo> or <documentation>",
			quote.Tag(name.String()))
	case n.parent != nil && n.parent.form.letters[n.name] == 0:
		n.refuseVersion11(n.name)
		n.fail("%s cannot stand in %s, which holds %s", quote.Tag(n.name), quote.Tag(n.parent.name), n.parent.form.content)
	}
}

// takeAttrs gives n those that are in no namespace. Those of a foreign namespace are allowed everywhere.
func (r *reader) takeAttrs(n *node, attrs []handler.Attr) {
	n.attrs = make([]attr, 0, len(attrs))
	for i := range attrs {
		switch a := &attrs[i]; {
		case a.Name.Space == "" && slices.Contains(n.form.attrs, a.Name.Local):
			n.attrs = append(n.attrs, attr{a.Name.Local, string(a.Value)})
			r.checkValue(n, a.Name.Local)
		case a.Name.Space == "" || a.Name.Space == component.SchemaSpace:
			n.refuseVersion11(a.Name.Local)
			n.fail("%s cannot have the attribute %s here", quote.Tag(n.name), quote.Text(a.Name.String()))
		case a.Name.Is(handler.XMLNamespace, "lang") && len(a.Value) > 0:
			n.checkAs("language", "xml:lang", string(a.Value))
		}
	}
	for _, name := range n.form.required {
		if !n.has(name) {
			n.fail("%s needs the attribute %q", quote.Tag(n.name), name)
		}
	}
}

// checkValue checks an attribute of n, unless that is checked where it is used.
func (r *reader) checkValue(n *node, name string) {
	value := n.attr(name)
	oneOf := func(choices ...string) {
		if !slices.Contains(choices, value) {
			n.fail("%s is %s; expected %s", name, quote.Text(value), quote.List(choices, quote.Text[string]))
		}
	}
	switch name {
	case "id":
		n.checkAs("NCName", name, value)
		if r.ids[value] {
			n.fail("the id %s stands twice", quote.Text(value))
		}
		r.ids[value] = true
	case "name":
		if !datatype.IsLocalName([]byte(value)) {
			n.checkAs("NCName", name, value)
		}
	case "abstract", "mixed", "nillable":
		n.checkAs("boolean", name, value)
	case "fixed":
		if n.name != "element" && n.name != "attribute" {
			n.checkAs("boolean", name, value)
		}
	case "targetNamespace", "schemaLocation", "source", "system":
		n.checkAs("anyURI", name, value)
	case "form", "elementFormDefault", "attributeFormDefault":
		oneOf("qualified", "unqualified")
	case "use":
		oneOf("optional", "prohibited", "required")
	case "processContents":
		oneOf("lax", "skip", "strict")
	}
}

// checkAs checks the value of an attribute against a built-in type.
func (n *node) checkAs(builtIn, name, value string) {
	var c datatype.Checker
	if fault := c.Check(builtInType(builtIn).Datatype, []byte(value), false); fault.Exists() {
		n.fail("%s is %s; expected %s", name, quote.Text(value), fault.Expected())
	}
}

// checkChildren names the child at fault, if all would be well without that one.
func checkChildren(n *node) {
	f := n.form
	letters := make([]byte, 0, len(n.children))
	for _, child := range n.children {
		letters = append(letters, f.letters[child.name])
	}
	if f.children.Match(letters) {
		return
	}
	// Trying each child takes quadratic time, so it is done only for a list of a usual length.
	const maxTried = 5000
	for i := len(letters) - 1; i >= 0 && len(letters) <= maxTried; i-- {
		if f.children.Match(slices.Concat(letters[:i], letters[i+1:])) {
			child := n.children[i]
			child.fail("%s cannot stand here in %s, which holds %s", quote.Tag(child.name), quote.Tag(n.name), f.content)
		}
	}
	n.fail("the children of %s are missing, repeated or out of order; expected %s", quote.Tag(n.name), f.content)
}
