package symbols

import (
	"iter"
	"strings"
)

// The namespaces that no document may declare for itself.
const (
	XMLSpace   = "http://www.w3.org/XML/1998/namespace"
	XMLNSSpace = "http://www.w3.org/2000/xmlns/"
)

// A URI is an interned namespace name: two in scope are equal only if they are the same pointer.
type URI struct{ Name string }

var xmlURI = &URI{XMLSpace}

// A Prefix is a namespace prefix with its current binding.
type Prefix struct {
	Name  string
	Space string // URI's name, or empty
	URI   *URI   // nil while unbound

	binding int  // the number, from 1, of its innermost binding
	last    *URI // what it was bound to last: records tend to declare the same again
}

// Unbound reports whether a name with this prefix is an error.
func (p *Prefix) Unbound() bool { return p.URI == nil && p.Name != "" }

func (p *Prefix) set(uri *URI) {
	p.URI, p.Space = uri, ""
	if uri != nil {
		p.Space = uri.Name
	}
}

// A Binding is one namespace declaration in scope.
type Binding struct {
	Prefix    *Prefix
	Defaulted bool

	uri   *URI
	hides int // the number of the same prefix's binding before it, or 0
	Depth int
}

// Space returns the namespace that b declares. It is empty if b undoes an outer declaration.
func (b Binding) Space() string {
	if b.uri == nil {
		return ""
	}
	return b.uri.Name
}

func (t *Table) prefix(name string) *Prefix {
	p := t.prefixes[name]
	if p == nil {
		p = &Prefix{Name: name}
		t.prefixes[name] = p
		t.weight += entryWeight
	}
	return p
}

// Bind binds p for the element at depth. An empty space undeclares it.
func (t *Table) Bind(p *Prefix, space []byte, depth int, defaulted bool) {
	if p.last == nil || p.last.Name != string(space) {
		p.last = t.uri(space)
	}
	t.bindings = append(t.bindings, Binding{Prefix: p, Defaulted: defaulted, uri: p.last, hides: p.binding, Depth: depth})
	t.visible.Push(p.binding, p.last != nil)
	p.binding = len(t.bindings)
	p.set(p.last)
}

func (t *Table) uri(space []byte) *URI {
	uri := t.uris[string(space)]
	if uri == nil && len(space) > 0 {
		uri = &URI{string(space)}
		t.uris[uri.Name] = uri
		t.weight += entryWeight + len(space)
	}
	return uri
}

// AttrPrefix returns the prefix under which a declaration is noted while namespaces are off. No
// name has it, so binding it changes no event.
func (t *Table) AttrPrefix(prefix string) *Prefix { return t.prefix(AttrPrefixKey(prefix)) }

// AttrPrefixKey returns that prefix's name.
func AttrPrefixKey(prefix string) string { return ":" + prefix }

// DeclaredPrefix returns the prefix that an attribute of the given name would declare.
func DeclaredPrefix(attribute string) (prefix string, declares bool) {
	if attribute == "xmlns" {
		return "", true
	}
	return strings.CutPrefix(attribute, "xmlns:")
}

// Depth returns the depth of the innermost element that has a binding, or 0.
func (t *Table) Depth() int {
	if n := len(t.bindings); n > 0 {
		return t.bindings[n-1].Depth
	}
	return 0
}

// DepthOf returns the depth of the element that has p's innermost binding, or 0.
func (t *Table) DepthOf(p *Prefix) int {
	if p.binding == 0 {
		return 0
	}
	return t.bindings[p.binding-1].Depth
}

// DeclaresAbove reports whether an element above depth has a binding.
func (t *Table) DeclaresAbove(depth int) bool {
	return len(t.bindings) > 0 && t.bindings[0].Depth < depth
}

// DeclaredFrom returns the bindings of the elements at depth and deeper.
func (t *Table) DeclaredFrom(depth int) []Binding {
	first := len(t.bindings)
	for first > 0 && t.bindings[first-1].Depth >= depth {
		first--
	}
	return t.bindings[first:]
}

// UnbindFrom ends the bindings of the elements at depth and deeper.
func (t *Table) UnbindFrom(depth int) {
	for last := len(t.bindings) - 1; last >= 0 && t.bindings[last].Depth >= depth; last-- {
		p := t.bindings[last].Prefix
		p.binding = t.bindings[last].hides
		p.set(t.uriOf(p, p.binding))
		t.visible.Pop()
		t.bindings[last] = Binding{}
		t.bindings = t.bindings[:last]
	}
}

func (t *Table) uriOf(p *Prefix, binding int) *URI {
	switch {
	case binding > 0:
		return t.bindings[binding-1].uri
	case p.Name == "xml":
		return xmlURI
	}
	return nil
}

// LookUp returns the namespace that prefix stands for in the open element at depth, or nil.
func (t *Table) LookUp(prefix string, depth int) *URI {
	p := t.prefixes[prefix]
	if p == nil {
		return nil
	}
	binding := p.binding
	for binding > 0 && t.bindings[binding-1].Depth > depth {
		binding = t.bindings[binding-1].hides
	}
	return t.uriOf(p, binding)
}

// InScope returns the bindings in force, oldest first, but for those that merely undo another.
func (t *Table) InScope() iter.Seq[Binding] {
	return func(yield func(Binding) bool) {
		for number := range t.visible.All() {
			if !yield(t.bindings[number-1]) {
				return
			}
		}
	}
}

// MayBind reports whether the rules on reserved prefixes and namespaces let prefix stand for space.
func MayBind[Text string | []byte](prefix string, space Text) bool {
	return prefix != "xmlns" && string(space) != XMLNSSpace && (prefix == "xml") == (string(space) == XMLSpace)
}
