package xml

import (
	"encoding/binary"
	"strings"
	"sync/atomic"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// A name is the name of an element or attribute as it is written. All decoders share the names that the
// scanner has met, so a small document finds them ready. Only the two tokens ever change.
type name struct {
	key           nameKey
	written       string
	prefix, local string
	isSpecial     bool // it has a prefix, or is "xmlns"

	// How it is most often written: bare for an element; for an attribute, after a space and before `="`.
	asElement, asAttr shortText

	// The latest tokens of this name, as interface values. Making one of those allocates.
	bareStart, end atomic.Value
}

// A nameKey has the first and the last eight bytes of a name. For a name of up to sixteen, that is all of it.
type nameKey struct {
	head, tail uint64
	size       int
}

// A shortText is a text of up to sixteen bytes, as two words, so that it is found with two comparisons.
// The zero shortText stands for a longer text, and is never found.
type shortText struct {
	words, masks [2]uint64
	size         int
}

func shortTextOf(written string) (s shortText) {
	var text, mask [16]byte
	if len(written) > len(text) {
		return s
	}
	s.size = copy(text[:], written)
	for i := range s.size {
		mask[i] = 0xFF
	}
	s.words = [2]uint64{binary.LittleEndian.Uint64(text[:]), binary.LittleEndian.Uint64(text[8:])}
	s.masks = [2]uint64{binary.LittleEndian.Uint64(mask[:]), binary.LittleEndian.Uint64(mask[8:])}
	return s
}

func (s *shortText) starts(text *[16]byte) bool {
	first, second := binary.LittleEndian.Uint64(text[:]), binary.LittleEndian.Uint64(text[8:])
	return first&s.masks[0] == s.words[0] && second&s.masks[1] == s.words[1] && s.size > 0
}

// maxCachedName is the size of the longest name that is shared. The scanner's padding covers it.
const maxCachedName = 128

// knownNames has each name in one of two neighbouring slots.
var knownNames [1 << nameSlotBits]atomic.Pointer[name]

const nameSlotBits = 12

// keyOf returns the key of the name that text starts with. Text must have eight bytes or more.
func keyOf(text []byte, size int) nameKey {
	head := binary.LittleEndian.Uint64(text)
	if size <= 8 {
		return nameKey{head & (1<<(8*uint(size)) - 1), 0, size}
	}
	return nameKey{head, binary.LittleEndian.Uint64(text[size-8:]), size}
}

func (k nameKey) slot() uint64 {
	return (k.head + k.tail*31 + uint64(k.size)) * 0x9E3779B97F4A7C15 >> (64 - nameSlotBits)
}

// is reports whether text, whose key is given, starts with n.
func (n *name) is(key nameKey, text []byte) bool {
	return n.key == key && (key.size <= 16 || n.written == string(text[:key.size]))
}

// isBefore reports whether text starts with n, and then has the byte c.
func (n *name) isBefore(text []byte, c byte) bool {
	size := n.key.size
	return uint(size) <= maxCachedName && text[size] == c && n.is(keyOf(text, size), text)
}

// knownName returns the shared name of the given size that text starts with, or nil.
func knownName(text []byte, size int) *name {
	key := keyOf(text, size)
	slot := key.slot()
	if n := knownNames[slot].Load(); n != nil && n.is(key, text) {
		return n
	}
	if n := knownNames[slot^1].Load(); n != nil && n.is(key, text) {
		return n
	}
	return nil
}

// learnName is knownName for a name that may be new. It returns nil if encoding/xml would refuse the name.
func learnName(text []byte, size int) *name {
	if n := knownName(text, size); n != nil {
		return n
	}
	written := string(text[:size])
	if !chars.Legacy.IsName(text[:size]) || strings.Count(written, ":") > 1 {
		return nil
	}
	n := &name{key: keyOf(text, size), written: written, local: written}
	n.asElement = shortTextOf(written)
	n.asAttr = shortTextOf(" " + written + `="`)
	if prefix, local, _ := strings.Cut(written, ":"); prefix != "" && local != "" {
		n.prefix, n.local = prefix, local
	}
	n.isSpecial = n.prefix != "" || n.local == "xmlns"
	if slot := n.key.slot(); size <= maxCachedName {
		knownNames[slot^1].Store(knownNames[slot].Swap(n))
	}
	return n
}

// nameOf returns the name of a token that the scanner has not read.
func nameOf(raw Name) *name {
	var padded [maxCachedName + 8]byte
	if size := len(raw.Space) + len(":") + len(raw.Local); size <= maxCachedName && raw.Local != "" {
		text := padded[:0]
		if raw.Space != "" {
			text = append(append(text, raw.Space...), ':')
		}
		text = append(text, raw.Local...)
		if n := learnName(padded[:], len(text)); n != nil && n.prefix == raw.Space && n.local == raw.Local {
			return n
		}
	}
	// No end tag's bytes match this one.
	return &name{key: nameKey{size: -1}, prefix: raw.Space, local: raw.Local, isSpecial: raw.Space != "" || raw.Local == "xmlns"}
}

// String returns n as it is written.
func (n *name) String() string { return handler.Name{Prefix: n.prefix, Local: n.local}.String() }

// maxCachedSpace bounds the namespaces that a shared name keeps alive, and has to compare.
const maxCachedSpace = 256

// endToken returns the end tag of n in a namespace.
func (n *name) endToken(space string) Token {
	token := n.end.Load()
	if end, ok := token.(EndElement); !ok || end.Name.Space != space {
		token = EndElement{Name: Name{Space: space, Local: n.local}}
		if n.key.size > 0 && len(space) <= maxCachedSpace {
			n.end.Store(token)
		}
	}
	return token
}

// bareStartToken returns the start tag of n in a namespace, with no attributes.
func (n *name) bareStartToken(space string) Token {
	token := n.bareStart.Load()
	if start, ok := token.(StartElement); !ok || start.Name.Space != space {
		token = StartElement{Name: Name{Space: space, Local: n.local}, Attr: []Attr{}}
		if n.key.size > 0 && len(space) <= maxCachedSpace {
			n.bareStart.Store(token)
		}
	}
	return token
}
