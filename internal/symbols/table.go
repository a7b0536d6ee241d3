// Package symbols interns the names of elements and attributes, and keeps the namespace bindings
// that hang on them.
package symbols

import (
	"encoding/binary"
	"math/rand/v2"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/chars"
)

// A Symbol is a name that has been checked.
type Symbol struct {
	key       key
	Qualified string // as written
	Local     string
	Prefix    *Prefix // the default namespace's if the name has none

	// Stamp equals the table's while the name is among the attributes of the current tag.
	Stamp uint64

	// Plain is set for an attribute name that namespaces leave alone: no prefix, and not xmlns.
	Plain bool
	// Declares is the prefix that an attribute of this name binds, if it binds one.
	Declares *Prefix

	// What the DTD says of the name. They are indexes, so that a symbol keeps no DTD alive.
	AsElement, AsAttribute Memo
}

// A Memo remembers the result of a look-up under the key that it was made with.
type Memo struct {
	Key   uint64
	Index int
}

// KeySize is the number of a name's bytes that are compared as words.
const KeySize = 16

// A key is the start of a name, padded with zeros.
type key struct{ low, high uint64 }

var keyMasks = func() (masks [KeySize + 1]key) {
	for n := range masks {
		masks[n] = key{1<<(8*n) - 1, 1<<(8*max(n-8, 0)) - 1}
	}
	return masks
}()

func keyOf(text *[KeySize]byte, size int) key {
	mask := &keyMasks[min(uint(size), KeySize)]
	return key{binary.LittleEndian.Uint64(text[:]) & mask.low, binary.LittleEndian.Uint64(text[8:]) & mask.high}
}

// Starts reports whether text, which has at least KeySize bytes, starts with the name's first KeySize.
func (s *Symbol) Starts(text []byte) bool {
	return keyOf((*[KeySize]byte)(text), len(s.Qualified)) == s.key
}

const (
	cacheBits = 10

	// mostWeight bounds the table's memory, in bytes: documents with millions of names exist.
	mostWeight  = 4 << 20
	entryWeight = 200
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
	trimAt   int

	rules      chars.NameRules
	namespaces bool
	bindings   []Binding
}

// Begin readies the table for a document. It keeps the names if they were checked by the same rules.
func (t *Table) Begin(rules chars.NameRules, namespaces bool) {
	t.UnbindAll()
	if t.symbols == nil || rules != t.rules || namespaces != t.namespaces {
		t.rules, t.namespaces, t.seed = rules, namespaces, rand.Uint64()|1
		t.prefixes = nil
		t.empty()
	}
}

func (t *Table) slot(k key, size int) uint {
	return uint((k.low + k.high*31 + uint64(size)) * t.seed >> (64 - cacheBits))
}

// Recent returns the symbol for text[:size] if it is in the cache. Text has at least KeySize bytes.
func (t *Table) Recent(text []byte, size int) *Symbol {
	k := keyOf((*[KeySize]byte)(text), size)
	slot := t.slot(k, size)
	if s := t.cache[slot]; s != nil && s.key == k && (size < KeySize || s.Qualified == string(text[:size])) {
		return s
	}
	if s := t.cache[slot^1]; s != nil && s.key == k && (size < KeySize || s.Qualified == string(text[:size])) {
		return s
	}
	return nil
}

// Intern returns the symbol for name, which matches Name, or nil if namespaces forbid the name.
func (t *Table) Intern(name []byte) *Symbol {
	s := t.symbols[string(name)]
	if s == nil {
		if t.namespaces && !t.rules.IsQualified(name) {
			return nil
		}
		s = t.add(name)
	}
	if slot := t.slot(s.key, len(name)); t.cache[slot] != s {
		t.cache[slot^1], t.cache[slot] = t.cache[slot], s
	}
	return s
}

func (t *Table) add(name []byte) *Symbol {
	var start [KeySize]byte
	copy(start[:], name)
	s := &Symbol{key: keyOf(&start, len(name)), Qualified: string(name), Plain: true}
	prefix := ""
	s.Local = s.Qualified
	if t.namespaces {
		if before, after, found := strings.Cut(s.Qualified, ":"); found {
			prefix, s.Local, s.Plain = before, after, false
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
	clear(t.cache[:])
	t.symbols = map[string]*Symbol{}
	t.prefixes = map[string]*Prefix{"": unprefixed, "xml": xml}
	t.uris = map[string]*URI{XMLSpace: xmlURI}
	t.weight = 0
	for _, b := range t.bindings {
		t.prefixes[b.Prefix.Name] = b.Prefix
		t.weight += entryWeight + len(b.Prefix.Name)
		if b.uri != nil {
			t.uris[b.uri.Name] = b.uri
			t.weight += len(b.uri.Name)
		}
	}
	t.trimAt = mostWeight + 2*t.weight // so that what must stay is not copied at every tag
}

// Trim lets go of what an unusual document made the table hold.
func (t *Table) Trim() {
	t.UnbindAll()
	if t.weight > mostWeight/4 {
		t.bindings = nil
		t.empty()
	}
}
