package writer

import (
	"strconv"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
)

// A scope is the namespace declarations that have been written and still hold. A namespace's name
// may be long, so it is looked up once for each declaration, and not for each use.
type scope struct {
	symbols.Scope
	bindings []binding // for each declaration
	byName   map[string]*namespace
	spare    []*namespace

	inDefault string              // the default namespace
	asked     *namespace          // what prefixFor was last asked for
	recent    []handler.Namespace // what prefixInScope has found since the declarations last changed
	generated int                 // no prefix from ns1 to this number is worth trying
}

type binding struct {
	space             *namespace
	latest, generated int // what space.latest and the scope's generated were before it
}

type namespace struct {
	name         string
	declarations int
	latest       int // the number of its latest declaration with a prefix
}

var xmlNamespace = &namespace{name: symbols.XMLSpace}

func (s *scope) bind(prefix, uri string) {
	s.Declare(symbols.Declaration{Prefix: prefix, URI: uri})
	s.recent = s.recent[:0]
	space := s.byName[uri]
	if space == nil {
		space = s.add(uri)
	}
	s.bindings = append(s.bindings, binding{space, space.latest, s.generated})
	space.declarations++
	if prefix != "" {
		space.latest = s.Len()
	} else {
		s.inDefault = uri
	}
}

func (s *scope) add(uri string) (space *namespace) {
	if s.byName == nil {
		s.byName = map[string]*namespace{}
	}
	if last := len(s.spare) - 1; last >= 0 {
		space, s.spare = s.spare[last], s.spare[:last]
	} else {
		space = new(namespace)
	}
	space.name = uri
	s.byName[uri] = space
	return space
}

// leave ends all declarations but the first n.
func (s *scope) leave(n int) {
	for ; len(s.bindings) > n; s.bindings = s.bindings[:len(s.bindings)-1] {
		b := s.bindings[len(s.bindings)-1]
		b.space.latest, s.generated = b.latest, b.generated
		b.space.declarations--
		if b.space.declarations == 0 {
			delete(s.byName, b.space.name)
			*b.space = namespace{}
			s.spare = append(s.spare, b.space)
		}
	}
	s.Truncate(n)
	s.recent = s.recent[:0]
	s.inDefault = s.LookUp("")
}

// namespaceOf returns that of an attribute with the given prefix, or nil.
func (s *scope) namespaceOf(prefix string) *namespace {
	switch prefix {
	case "":
		return nil
	case "xml":
		return xmlNamespace
	}
	return s.bindings[s.Innermost(prefix)-1].space
}

// standsFor reports whether prefix is declared as uri, or as nothing if that is empty.
func (s *scope) standsFor(prefix, uri string) bool {
	number := s.Innermost(prefix)
	if number == 0 || s.At(number).URI != uri {
		return number == 0 && uri == ""
	}
	s.At(number).URI = uri // the caller's own string, which is quick to compare next time
	return true
}

// prefixFor returns a prefix that stands for uri, if the latest one to do so still does.
func (s *scope) prefixFor(uri string) (prefix string, ok bool) {
	if s.asked == nil || s.asked.name != uri {
		s.asked = s.byName[uri]
	}
	if s.asked == nil || s.asked.latest == 0 {
		return "", false
	}
	s.asked.name = uri
	prefix = s.At(s.asked.latest).Prefix
	return prefix, s.Innermost(prefix) == s.asked.latest
}

// freePrefix returns the first of ns1, ns2 and so on that is not declared.
func (s *scope) freePrefix() string {
	for {
		if prefix := "ns" + strconv.Itoa(s.generated+1); s.Innermost(prefix) == 0 {
			return prefix
		}
		s.generated++
	}
}

func (w *Writer) declare(prefix, uri string) {
	if prefix != "" {
		w.checkPlainName(prefix)
	}
	if w.head.NoNamespaces || !symbols.MayBind(prefix, uri) || uri == "" && prefix != "" && !w.isXML11() {
		w.refuse("the prefix %s cannot stand for the namespace %s", quote.Text(prefix), quote.Text(uri))
	}
	w.scope.bind(prefix, uri)
}

// declareOnce is declare for an element that outer declarations enclose.
func (w *Writer) declareOnce(ns handler.Namespace, outer int) {
	if w.scope.Innermost(ns.Prefix) > outer {
		w.refuse("the prefix %s is declared twice in one tag, as %s and as %s", quote.Text(ns.Prefix), quote.Text(w.scope.LookUp(ns.Prefix)), quote.Text(ns.URI))
	}
	w.declare(ns.Prefix, ns.URI)
}

// declareAll binds e's own declarations, after those that a root gets from the options. Outer is the
// number of those that enclose e.
func (w *Writer) declareAll(e *handler.Element, outer int) {
	w.own = append(w.own[:0], e.Namespaces...)
	for i := range w.own {
		if w.own[i].Prefix == e.Name.Prefix {
			w.own[i].URI = e.Name.Space // a filter has moved the element, if they differ
		}
	}
	if len(w.open) == 0 {
		w.declareChosen(w.own, e.Name.Space == "")
	}
	chosen := w.scope.Len()
	for _, ns := range w.own {
		if number := w.scope.Innermost(ns.Prefix); number <= outer || number > chosen {
			w.declareOnce(ns, outer)
		}
	}
}

// reserved reports whether name is in the xml namespace, which has its own prefix and no declaration.
func reserved(name *handler.Name) bool {
	return name.Space == symbols.XMLSpace || name.Prefix == "xml" && name.Space == ""
}

// elementPrefix returns the prefix to write. Outer is the number of declarations that enclose the element.
func (w *Writer) elementPrefix(name *handler.Name, outer int) string {
	if last := len(w.open) - 1; last >= 0 && w.scope.Len() == outer {
		if parent := &w.open[last]; parent.name.Prefix == name.Prefix && parent.name.Space == name.Space {
			return parent.prefix
		}
	}
	if prefix, ok := w.chosenPrefix(name, true); ok {
		return prefix
	}
	return w.prefixAsGiven(name, outer)
}

// prefixAsGiven returns the prefix of an element's name, which it declares if it must, unless the
// element has that for another namespace.
func (w *Writer) prefixAsGiven(name *handler.Name, outer int) string {
	switch {
	case reserved(name):
		return "xml"
	case name.Space == "" && name.Prefix != "":
		w.refuse("%s has a prefix but no namespace", quote.Tag(name.String()))
	case w.scope.standsFor(name.Prefix, name.Space):
	case w.scope.Innermost(name.Prefix) > outer:
		return w.anyPrefix(name.Space)
	default:
		w.declare(name.Prefix, name.Space)
	}
	return name.Prefix
}

func (w *Writer) attributePrefix(name *handler.Name) string {
	switch {
	case reserved(name):
		return "xml"
	case name.Space == "":
		if name.Prefix != "" || name.Local == "xmlns" && !w.head.NoNamespaces {
			w.refuse("attribute %s has a prefix but no namespace, or is a declaration, which belongs in Namespaces", quote.Text(name.String()))
		}
		return ""
	}
	if prefix, ok := w.chosenPrefix(name, false); ok {
		return prefix
	}
	switch {
	case name.Prefix == "" || name.Prefix == "xml":
	case w.scope.standsFor(name.Prefix, name.Space):
		return name.Prefix
	case w.scope.Innermost(name.Prefix) == 0:
		w.declare(name.Prefix, name.Space)
		return name.Prefix
	}
	return w.anyPrefix(name.Space)
}
