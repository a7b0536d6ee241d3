package flat

import (
	"math"
	"strings"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
)

// A store holds a tree. Its items are in document order: an element is followed by its namespace
// declarations, then by its attributes, and then by its content.
//
// Items and text are kept in chunks, so nothing large is ever copied to make room.
type store struct {
	items [][]item // each but the last has itemsInChunk
	texts []string
	names []name
	head  handler.Document
	dtd   []*handler.Event

	inherited int // how many declarations of a top element, from the first on, stood around it
}

// An index is the number of an item.
type index = uint32

const (
	noParent     = math.MaxUint32
	itemsInChunk = 1 << 12
)

// An item is a node or an attribute, in twelve bytes.
type item struct {
	label uint32 // its kind, and above that the number of its name
	// For a document or an element: its parent, and the index after its content. For an event of the
	// DTD: its number. For the others: the number of a chunk of text, and an offset and a size in that.
	first, second uint32
}

type kind uint32

const (
	elementKind kind = iota
	selfClosingKind
	documentKind
	namespaceKind // its name has the namespace, and the prefix for a local name
	attrKind
	textKind
	startCDATAKind
	endCDATAKind
	commentKind
	instructionKind // its name is the target
	dtdKind

	kindBits = 4
	maxNames = 1 << (32 - kindBits)
)

// A name is what many elements or attributes have in common.
type name struct {
	handler.Name
	attrType  dtdevents.AttrType
	defaulted bool
}

func labelOf(k kind, name uint32) uint32 { return name<<kindBits | uint32(k) }

func (it *item) kind() kind        { return kind(it.label & (1<<kindBits - 1)) }
func (it *item) isElement() bool   { return it.kind() <= selfClosingKind }
func (it *item) hasChildren() bool { return it.kind() <= documentKind }
func (it *item) parent() index     { return it.first }
func (it *item) end() index        { return it.second }

func (s *store) at(i index) *item { return &s.items[i/itemsInChunk][i%itemsInChunk] }

func (s *store) nameOf(it *item) *name { return &s.names[it.label>>kindBits] }

// next returns the index after the item at i and all that is under it.
func (s *store) next(i index) index {
	if it := s.at(i); it.hasChildren() {
		return it.end()
	}
	return i + 1
}

// tagEnd returns the index after the declarations and attributes of the element at i.
func (s *store) tagEnd(i index) index {
	end := s.at(i).end()
	i++
	for i < end && (s.at(i).kind() == namespaceKind || s.at(i).kind() == attrKind) {
		i++
	}
	return i
}

const (
	sizeBits     = 16
	maxTextChunk = 1<<sizeBits - 1
	// wholeChunk stands for the offset and size of a long text, which has a chunk to itself.
	wholeChunk = math.MaxUint32
)

func (s *store) textOf(it *item) string {
	chunk := s.texts[it.first]
	if it.second == wholeChunk {
		return chunk
	}
	return chunk[it.second>>sizeBits:][:it.second&maxTextChunk]
}

// text returns all the text under the item at i.
func (s *store) text(i index) string {
	end, size, last := s.at(i).end(), 0, ""
	for j := i + 1; j < end; j++ {
		if it := s.at(j); it.kind() == textKind {
			last = s.textOf(it)
			size += len(last)
		}
	}
	if size == len(last) {
		return last
	}
	var all strings.Builder
	all.Grow(size)
	for j := i + 1; j < end; j++ {
		if it := s.at(j); it.kind() == textKind {
			all.WriteString(s.textOf(it))
		}
	}
	return all.String()
}
