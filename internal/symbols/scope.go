package symbols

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
	Prefix      *Prefix
	uri, hidden *URI
	depth       int
	defaulted   bool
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
	uri := t.uris[string(space)]
	if uri == nil && len(space) > 0 {
		uri = &URI{string(space)}
		t.uris[uri.Name] = uri
		t.weight += entryWeight + len(space)
	}
	t.bindings = append(t.bindings, Binding{Prefix: p, uri: uri, hidden: p.URI, depth: depth, defaulted: defaulted})
	p.set(uri)
}

// Depth returns the depth of the innermost element that has a binding, or 0.
func (t *Table) Depth() int {
	if n := len(t.bindings); n > 0 {
		return t.bindings[n-1].depth
	}
	return 0
}

// Unbind ends the latest binding, and returns its prefix and what that was bound to.
func (t *Table) Unbind() (prefix, space string, defaulted bool) {
	last := len(t.bindings) - 1
	b := t.bindings[last]
	prefix, space = b.Prefix.Name, b.Prefix.Space
	b.Prefix.set(b.hidden)
	t.bindings[last] = Binding{}
	t.bindings = t.bindings[:last]
	return prefix, space, b.defaulted
}

func (t *Table) unbindAll() {
	for len(t.bindings) > 0 {
		t.Unbind()
	}
}

// MayBind reports whether the rules on reserved prefixes and namespaces let prefix stand for space.
func MayBind(prefix string, space []byte) bool {
	return prefix != "xmlns" && string(space) != XMLNSSpace && (prefix == "xml") == (string(space) == XMLSpace)
}
