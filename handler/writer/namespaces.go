package writer

import (
	"slices"
	"strconv"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
)

// A scope is the namespace declarations that have been written and still hold.
type scope struct {
	bindings []binding
	current  map[string]int // by prefix, 1 + the index of its innermost binding
}

type binding struct {
	prefix, uri string
	hides       int
}

func (s *scope) lookUp(prefix string) string {
	if prefix == "xml" {
		return symbols.XMLSpace
	}
	if n := s.current[prefix]; n > 0 {
		return s.bindings[n-1].uri
	}
	return ""
}

func (s *scope) bind(prefix, uri string) {
	if s.current == nil {
		s.current = map[string]int{}
	}
	s.bindings = append(s.bindings, binding{prefix, uri, s.current[prefix]})
	s.current[prefix] = len(s.bindings)
}

// leave ends all bindings but the first n.
func (s *scope) leave(n int) {
	for _, b := range slices.Backward(s.bindings[n:]) {
		s.current[b.prefix] = b.hides
		if b.hides == 0 {
			delete(s.current, b.prefix)
		}
	}
	s.bindings = s.bindings[:n]
}

func (w *Writer) declare(prefix, uri string) {
	if prefix != "" {
		w.checkPlainName(prefix)
	}
	if w.head.NoNamespaces || !symbols.MayBind(prefix, []byte(uri)) || uri == "" && prefix != "" && !w.isXML11() {
		w.refuse("the prefix %s cannot stand for the namespace %s", quote.Text(prefix), quote.Text(uri))
	}
	w.scope.bind(prefix, uri)
}

// declareAll binds e's own declarations. Outer is the number of bindings that enclose e.
func (w *Writer) declareAll(e *handler.Element, outer int) {
	for _, ns := range e.Namespaces {
		if w.scope.current[ns.Prefix] > outer {
			w.refuse("the prefix %s is declared twice in %s", quote.Text(ns.Prefix), quote.Tag(e.Name.String()))
		}
		if ns.Prefix == e.Name.Prefix {
			ns.URI = e.Name.Space // a filter has moved the element, if they differ
		}
		w.declare(ns.Prefix, ns.URI)
	}
}

// reserved reports whether name is in the xml namespace, which has its own prefix and no declaration.
func reserved(name handler.Name) bool {
	return name.Space == symbols.XMLSpace || name.Prefix == "xml" && name.Space == ""
}

func (w *Writer) elementPrefix(name handler.Name) string {
	switch {
	case reserved(name):
		return "xml"
	case name.Space == "" && name.Prefix != "":
		w.refuse("%s has a prefix but no namespace", quote.Tag(name.String()))
	case w.scope.lookUp(name.Prefix) != name.Space:
		w.declare(name.Prefix, name.Space)
	}
	return name.Prefix
}

func (w *Writer) attributePrefix(name handler.Name) string {
	switch bound := w.scope.lookUp(name.Prefix); {
	case reserved(name):
		return "xml"
	case name.Space == "":
		if name.Prefix != "" || name.Local == "xmlns" && !w.head.NoNamespaces {
			w.refuse("attribute %s has a prefix but no namespace, or is a declaration, which belongs in Namespaces", quote.Text(name.String()))
		}
		return ""
	case name.Prefix != "" && bound == name.Space:
		return name.Prefix
	case name.Prefix != "" && bound == "" && w.scope.current[name.Prefix] == 0:
		w.declare(name.Prefix, name.Space)
		return name.Prefix
	}
	for _, b := range slices.Backward(w.scope.bindings) {
		if b.prefix != "" && b.uri == name.Space && w.scope.lookUp(b.prefix) == name.Space {
			return b.prefix
		}
	}
	for n := 1; ; n++ {
		if prefix := "ns" + strconv.Itoa(n); w.scope.current[prefix] == 0 {
			w.declare(prefix, name.Space)
			return prefix
		}
	}
}
