package load

import (
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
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

// raw returns an attribute as it is written.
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

// is reports whether a boolean attribute is true.
func (n *node) is(name string) bool { return n.attr(name) == "true" || n.attr(name) == "1" }

// child returns the first child with one of the names, or nil.
func (n *node) child(names ...string) *node {
	for _, child := range n.children {
		if slices.Contains(names, child.name) {
			return child
		}
	}
	return nil
}

// isSameAs reports whether n and other are written alike, annotations aside, and so define the same.
func (n *node) isSameAs(other *node) bool {
	if n.name != other.name || !slices.Equal(n.attrs, other.attrs) {
		return false
	}
	for _, a := range n.attrs {
		for word := range strings.FieldsSeq(a.value) { // any word may be a name with a prefix
			prefix, _, isName := datatype.SplitQName([]byte(word))
			own, _ := n.lookUp(prefix)
			others, _ := other.lookUp(prefix)
			if isName && own != others {
				return false
			}
		}
	}
	return slices.EqualFunc(n.children, other.children, (*node).isSameAs)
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

var methodNames = map[string]component.Methods{
	"extension": component.Extension, "restriction": component.Restriction, "substitution": component.Substitution,
	"list": component.List, "union": component.Union,
}

// methods reads an attribute such as block. If n lacks it, the result is the allowed part of byDefault.
func (n *node) methods(name string, allowed, byDefault component.Methods) (set component.Methods) {
	switch {
	case !n.has(name):
		return byDefault & allowed
	case n.attr(name) == "#all":
		return allowed
	}
	for word := range strings.FieldsSeq(n.attr(name)) {
		if methodNames[word]&allowed == 0 {
			n.fail("%s cannot have %s here", name, quote.Text(word))
		}
		set |= methodNames[word]
	}
	return set
}
