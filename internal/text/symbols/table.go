// Package symbols interns the names of elements and attributes, and keeps the namespace bindings
// that hang on them.
package symbols

import (
	"math/rand/v2"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// A Symbol is a name that has been checked.
type Symbol struct {
	key       Key
	Qualified string // as written
	Local     string
	Prefix    *Prefix // the default namespace's if the name has none

	// Stamp equals the table's while the name is among the attributes of the current tag.
	Stamp uint64

	// Plain is set for an attribute name that namespaces leave alone: no prefix, and not xmlns.
	Plain bool
	// Declares is the prefix that an attribute of this name binds, if it binds one.
	Declares *Prefix

	// For the engine's fast path.
	Follower *Symbol // of the element that came next at the same depth, last time; at first its own
	StartTag Pattern // as far as the name goes
	EndTag   Pattern
	Known    int  // the number under which the engine keeps this element's start tags, or 0
	Bare     bool // a start tag with no attributes is known, and needs nothing added

	// Expanded is the name of an element, while IsResolved says so.
	Expanded Name
	uri      *URI // that Expanded was made with

	// What the DTD says of the name. They are indexes, so that a symbol keeps no DTD alive.
	AsElement, AsAttribute Memo
}

// Nameless stands in for a symbol where there is none yet. No tag matches it, and it is never written.
var Nameless = func() *Symbol {
	s := &Symbol{StartTag: NewPattern("\x00", nil, "")}
	s.Follower = s
	return s
}()

// A Name converts to handler.Name.
type Name struct{ Space, Local, Prefix string }

// neverBound is no prefix's namespace.
var neverBound URI

// IsResolved reports whether the prefix is bound, and Expanded is up to date.
func (s *Symbol) IsResolved() bool { return s.uri == s.Prefix.URI }

// Resolve brings Expanded up to date, and reports whether the prefix is bound.
func (s *Symbol) Resolve() bool {
	s.Expanded = Name{s.Prefix.Space, s.Local, s.Prefix.Name}
	s.uri = s.Prefix.URI
	if s.Prefix.Unbound() {
		s.uri = &neverBound
	}
	return s.IsResolved()
}

// A Memo remembers the result of a look-up under the key that it was made with.
type Memo struct {
	Key   uint64
	Index int
}

const (
	cacheBits = 11

	// maxWeight bounds the table's memory, in bytes: documents with millions of names exist.
	maxWeight   = 4 << 20
	entryWeight = 500
)

// A Table holds symbols. Maps, which Go seeds, hold all of them, so no choice of names can do
// worse than miss the cache in front.
type Table struct {
	Stamp uint64 // rises with each tag

	cache    [1 << cacheBits]*Symbol // a name stands in its slot or in that slot's twin
	seed     uint64
	symbols  map[string]*Symbol
	prefixes map[string]*Prefix
	uris     map[string]*URI
	weight   int
	declared int // the weight of the current DTD's names
	trimAt   int

	rules    Rules
	bindings []Binding
	visible  Visible
}

// Rules is what a name is checked by before it becomes a symbol.
type Rules struct {
	chars.NameRules
	Namespaces bool
	MaxBytes   int
}

// Begin readies the table for a document. It keeps the names if they were checked by the same rules.
func (t *Table) Begin(rules Rules) {
	t.endDocument()
	if t.symbols == nil || rules != t.rules {
		t.rules = rules
		t.seed = rand.Uint64() | 1
		t.prefixes = nil
		t.empty()
	}
}

func (t *Table) slot(k Key) uint64 {
	return (k.low + k.high*3 + uint64(k.size)) * t.seed >> (64 - cacheBits)
}

// Recent returns the symbol with key k, if it is short enough for that to settle it and is the
// latest in its slot. It is small enough to be inlined.
func (t *Table) Recent(k Key) *Symbol {
	if s := t.cache[t.slot(k)]; s != nil && s.key.low == k.low && s.key.high == k.high && k.size < KeySize {
		return s
	}
	return nil
}

// Cached returns the symbol for text[:size], where size is less than 64, if it is in the cache.
func (t *Table) Cached(text []byte, size int) *Symbol {
	if len(text) < KeySize {
		return nil
	}
	key := KeyOf((*Head)(text), size)
	if s := t.Recent(key); s != nil {
		return s
	}
	slot := t.slot(key)
	if s := t.cache[slot]; s != nil && s.Qualified == string(text[:size]) {
		return s
	}
	if s := t.cache[slot^1]; s != nil && s.Qualified == string(text[:size]) {
		return s
	}
	return nil
}

// Intern returns the symbol for name, which matches Name, or nil if namespaces forbid the name.
func (t *Table) Intern(name []byte) *Symbol {
	s := t.symbols[string(name)]
	if s == nil {
		if t.rules.Namespaces && !t.rules.IsQualified(name) {
			return nil
		}
		s = t.add(name)
	}
	if slot := t.slot(s.key); t.cache[slot] != s {
		t.cache[slot^1], t.cache[slot] = t.cache[slot], s
	}
	return s
}

// InternDeclared is Intern for a name from the DTD. The DTD bounds those, so they do not fill the
// table while it lasts: a large one would have it emptied at every tag.
func (t *Table) InternDeclared(name []byte) *Symbol {
	before := t.weight
	s := t.Intern(name)
	t.weight, t.declared = before, t.declared+t.weight-before
	return s
}

func (t *Table) add(name []byte) *Symbol {
	var start Head
	copy(start[:], name)
	s := &Symbol{key: KeyOf(&start, min(len(name), len(keyMasks)-1)), Qualified: string(name), Plain: true}
	s.EndTag = NewPattern("</", name, ">")
	s.StartTag = NewPattern("<", name, "")
	s.Follower = s
	s.uri = &neverBound
	prefix := ""
	s.Local = s.Qualified
	if t.rules.Namespaces {
		if before, after, found := strings.Cut(s.Qualified, ":"); found {
			prefix = before
			s.Local = after
			s.Plain = false
		}
		if prefix == "xmlns" {
			s.Declares = t.prefix(s.Local)
		} else if s.Qualified == "xmlns" {
			s.Declares, s.Plain = t.prefix(""), false
		}
	}
	s.Prefix = t.prefix(prefix)
	t.symbols[s.Qualified] = s
	t.weight += entryWeight + len(name)
	return s
}

// String returns name, which matches Name and has no colon that namespaces forbid, as a string.
// It is interned while the table has room.
func (t *Table) String(name []byte) string {
	if t.weight > t.trimAt {
		return string(name)
	}
	return t.Intern(name).Qualified
}

// NextTag starts a new stamp. Only here, between tags, is a full table emptied.
func (t *Table) NextTag() {
	t.Stamp++
	if t.weight > t.trimAt {
		t.empty()
	}
}

// empty forgets all but the namespaces in scope. Symbols of open elements live on outside the
// table; their prefixes are in scope, so they still see the right bindings.
func (t *Table) empty() {
	unprefixed, xml := t.prefixes[""], t.prefixes["xml"]
	if unprefixed == nil {
		unprefixed, xml = &Prefix{}, &Prefix{Name: "xml", Space: xmlURI.Name, URI: xmlURI}
	}
	unprefixed.last, xml.last = nil, nil
	clear(t.cache[:])
	for _, s := range t.symbols {
		// An open element may outlast the table. It must neither keep the others alive, nor pass for
		// the new symbol of its name, whose prefixes are new too.
		s.Follower, s.StartTag = Nameless, Nameless.StartTag
	}
	t.symbols = map[string]*Symbol{}
	t.prefixes = map[string]*Prefix{"": unprefixed, "xml": xml}
	t.uris = map[string]*URI{XMLSpace: xmlURI}
	t.weight, t.declared = 0, 0
	for _, b := range t.bindings {
		b.Prefix.last = nil
		t.prefixes[b.Prefix.Name] = b.Prefix
		t.weight += entryWeight + len(b.Prefix.Name)
		if b.uri != nil {
			t.uris[b.uri.Name] = b.uri
			t.weight += len(b.uri.Name)
		}
	}
	t.trimAt = maxWeight + 2*t.weight // so that what must stay is not copied at every tag
}

func (t *Table) endDocument() {
	t.UnbindFrom(0)
	t.weight, t.declared = t.weight+t.declared, 0
}

// Trim lets go of what an unusual document made the table hold.
func (t *Table) Trim() {
	const maxBindingsKept = 256
	t.endDocument()
	if cap(t.bindings) > maxBindingsKept {
		t.bindings, t.visible = nil, Visible{}
	}
	if t.weight > maxWeight/4 {
		t.empty()
	}
}
