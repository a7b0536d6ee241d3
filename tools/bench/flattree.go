package main

import (
	"errors"
	"math"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// A flatTree is a document in two arrays that hold no pointers, so the garbage collector never
// looks into them. It is its own builder.
type flatTree struct {
	nodes []flatNode // in document order; an element's attributes come first under it
	text  []byte
	names []handler.Name

	numbers map[handler.Name]int32
	recent  [256]int32 // of those, by a cheap hash
	open    []int
}

type flatNode struct {
	kind flatKind
	name int32 // in names
	// An element has the nodes from one index up to the other. The others have that part of text.
	from, to uint32
}

type flatKind uint8

const (
	elementNode flatKind = iota
	attributeNode
	textNode
)

var errTooLarge = errors.New("the document is too large for a flat tree")

// newFlatTree makes room for an ordinary document of the given size. Room that is not used costs little.
func newFlatTree(size int64) *flatTree {
	return &flatTree{
		nodes: make([]flatNode, 0, size/8), text: make([]byte, 0, size),
		names: make([]handler.Name, 1), numbers: map[handler.Name]int32{},
	}
}

func (t *flatTree) numberOf(name *handler.Name) int32 {
	local := name.Local
	slot := &t.recent[byte(len(local))*29+local[0]*7+local[len(local)-1]]
	if known := &t.names[*slot]; known.Local != local || known.Space != name.Space {
		*slot = t.lookUp(handler.Name{Space: name.Space, Local: local})
	}
	return *slot
}

func (t *flatTree) lookUp(name handler.Name) int32 {
	number, known := t.numbers[name]
	if !known {
		number = int32(len(t.names))
		t.numbers[name] = number
		t.names = append(t.names, name)
	}
	return number
}

func (t *flatTree) add(kind flatKind, name int32, text []byte) {
	t.nodes = append(t.nodes, flatNode{kind, name, uint32(len(t.text)), uint32(len(t.text) + len(text))})
	t.text = append(t.text, text...)
}

func (t *flatTree) StartElement(e *handler.Element) error {
	t.open = append(t.open, len(t.nodes))
	t.nodes = append(t.nodes, flatNode{name: t.numberOf(&e.Name), from: uint32(len(t.nodes) + 1)})
	for i := range e.Attrs {
		t.add(attributeNode, t.numberOf(&e.Attrs[i].Name), e.Attrs[i].Value)
	}
	return nil
}

func (t *flatTree) Characters(text []byte) error {
	t.add(textNode, 0, text)
	return nil
}

func (t *flatTree) EndElement(handler.Name) error {
	last := len(t.open) - 1
	t.nodes[t.open[last]].to = uint32(len(t.nodes))
	t.open = t.open[:last]
	if len(t.nodes)|len(t.text) > math.MaxInt32 {
		return errTooLarge
	}
	return nil
}
