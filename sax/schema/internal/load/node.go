package load

import (
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// A node is an element of a schema document. Annotations are left out, once they have been checked.
type node struct {
	name         string
	attrs        []attr // in no namespace
	children     []*node
	parent       *node
	document     *document
	form         *form
	prefixes     *prefixes
	definition   *definition // for a global definition
	line, column int32
	offset       int64
}

type attr struct{ name, value string }

// prefixes are those that one element declares.
type prefixes struct {
	spaces map[string]string
	outer  *prefixes
}

func (n *node) position() lexer.Position {
	return lexer.Position{SystemID: n.document.systemID, Line: int64(n.line), Column: int64(n.column), Offset: n.offset}
}

func (n *node) raw(name string) (value string, ok bool) {
	for _, a := range n.attrs {
		if a.name == name {
			return a.value, true
		}
	}
	return "", false
}

func (n *node) has(name string) bool {
	_, ok := n.raw(name)
	return ok
}

// attr returns a value without the white space around it, or the empty string.
func (n *node) attr(name string) string {
	value, _ := n.raw(name)
	if value == "" || value[0] > ' ' && value[len(value)-1] > ' ' {
		return value // trimming would first make a table of the spaces
	}
	return strings.Trim(value, " \t\r\n")
}

func (n *node) is(name string) bool { return n.attr(name) == "true" || n.attr(name) == "1" }

// child returns the first with one of the names, or nil.
func (n *node) child(names ...string) *node {
	for _, child := range n.children {
		if slices.Contains(names, child.name) {
			return child
		}
	}
	return nil
}

func (n *node) isGlobal() bool { return n.parent.name == "schema" || n.parent.name == "redefine" }

func (n *node) lookUp(prefix []byte) (space string, ok bool) {
	if string(prefix) == "xml" {
		return handler.XMLNamespace, true
	}
	for p := n.prefixes; p != nil; p = p.outer {
		if space, ok := p.spaces[string(prefix)]; ok {
			return space, space != "" || len(prefix) == 0
		}
	}
	return "", len(prefix) == 0
}

// reference returns the name that a QName in n stands for.
func (n *node) reference(written string) component.Name {
	prefix, local, isName := datatype.SplitQName([]byte(written))
	space, isDeclared := n.lookUp(prefix)
	switch {
	case !isName:
		n.fail("%s is not a name", quote.Text(written))
	case !isDeclared:
		n.fail("the prefix of %s is not declared", quote.Text(written))
	case space == "" && n.document.takesNamespace:
		space = n.document.target
	}
	return component.Name{Space: space, Local: written[len(written)-len(local):]}
}

func (n *node) checkSpaceSize(space string) {
	if len(space) > component.MaxSpaceSize {
		n.exceed(component.MaxSpaceSize, "bytes in the name of a namespace")
	}
}

// A reader is the handler that makes the nodes of a document, and checks each against the schema for schemas.
type reader struct {
	document *document
	locator  handler.Locator
	open     *node
	ids      map[string]bool
}

func (r *reader) SetLocator(l handler.Locator) { r.locator = l }

func (r *reader) StartElement(e *handler.Element) error {
	start, _ := r.locator.Span()
	n := &node{name: e.Name.Local, parent: r.open, document: r.document, line: int32(start.Line), column: int32(start.Column), offset: start.Offset}
	if r.open == nil {
		r.document.root = n
	} else {
		n.prefixes = r.open.prefixes
		r.open.children = append(r.open.children, n)
	}
	if r.open = n; r.locator.Depth() > maxNesting {
		n.exceed(maxNesting, "elements inside each other")
	}
	if len(e.Namespaces) > 0 {
		n.prefixes = &prefixes{map[string]string{}, n.prefixes}
		for _, ns := range e.Namespaces {
			n.checkSpaceSize(ns.URI)
			n.prefixes.spaces[ns.Prefix] = ns.URI
		}
	}
	r.checkStart(n, e)
	if n.name == "appinfo" || n.name == "documentation" {
		return handler.SkipElement
	}
	return nil
}

func (r *reader) Characters(text []byte) error {
	if !chars.AllSpace(text) {
		r.open.fail("%s may hold no text, but has %s", quote.Tag(r.open.name), quote.Text(strings.TrimSpace(string(text))))
	}
	return nil
}

func (r *reader) EndElement(handler.Name) error {
	n := r.open
	checkChildren(n)
	n.children = slices.DeleteFunc(n.children, func(child *node) bool { return child.name == "annotation" })
	r.open = n.parent
	return nil
}
