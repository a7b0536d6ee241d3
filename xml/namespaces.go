package xml

import (
	"github.com/saxifrage-xml/saxifrage/handler"
)

// This file resolves prefixes as Token does.

type declaration struct {
	prefix, space string
	hidden        string // the namespace that the prefix had before
	hides         bool
}

func (r *reader) resolveAttrs(attrs []handler.Attr) {
	for i := range attrs {
		switch a := &attrs[i]; {
		case a.Name.Space == "xmlns":
			r.declare(a.Name.Local, string(a.Value))
		case a.Name.Is("", "xmlns"):
			r.declare("", string(a.Value))
		}
	}
	for i := range attrs {
		if name := &attrs[i].Name; name.Space != "" {
			name.Space = r.spaceOfPrefix(name.Space)
		}
	}
}

func (n *nesting) declare(prefix, space string) {
	d := &declaration{prefix: prefix, space: space, hidden: n.defaultSpace, hides: n.hasDefault}
	if prefix != "" {
		d.hidden, d.hides = n.spaces[prefix]
	}
	n.stack = append(n.stack, entry{declaration: d})
	n.bind(prefix, space, true)
}

func (n *nesting) bind(prefix, space string, isBound bool) {
	switch {
	case prefix == "":
		n.defaultSpace, n.hasDefault = space, isBound
	case !isBound:
		delete(n.spaces, prefix)
	case n.spaces == nil:
		n.spaces = map[string]string{prefix: space}
	default:
		n.spaces[prefix] = space
	}
}

func (r *reader) spaceOfElement(n *name) string {
	switch {
	case n.isSpecial:
		return r.spaceOfPrefix(n.prefix)
	case r.hasDefault:
		return r.defaultSpace
	}
	return r.settings.DefaultSpace
}

// spaceOfPrefix returns the prefix itself if it is not declared.
func (n *nesting) spaceOfPrefix(prefix string) string {
	switch prefix {
	case "", "xmlns": // the element xmlns is in no namespace
		return prefix
	case "xml":
		prefix = handler.XMLNamespace
	}
	if space, ok := n.spaces[prefix]; ok {
		return space
	}
	return prefix
}
