package tree

import (
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// New returns a handler that builds a tree of [Node]. Its Root is a Document.
func New() *Builder[*Node] {
	m := new(nodeMaker)
	b := NewBuilder(Shape[*Node]{
		Element: m.element, Text: m.text, Other: m.other, Join: m.join,
		OtherKinds: handler.KindStartDocument | handler.KindStartCDATA | handler.KindComment | handler.KindInstruction |
			handler.DTDKinds | handler.KindStartEntity | handler.KindSkippedEntity,
	})
	b.nodes, m.locator = m, &b.text
	return b
}

// Read returns the tree of the next document in src, or io.EOF if there is none. If src is inside a
// document already, it returns the next element; see [Builder.Read].
func Read(src handler.Source) (*Node, error) { return New().Read(src) }

// A nodeMaker makes the nodes of the ready-made tree, out of a few large allocations.
type nodeMaker struct {
	locator   *events.TextRun
	unwanted  lexer.Position
	head      handler.Document
	inherited int // how many declarations of the outermost element Read has added
	memory    treeMemory

	// Children wait here until their parent ends, and then get a slice of just their number.
	open     []openNode
	children []*Node
}

type openNode struct {
	node       *Node
	firstChild int
}

type treeMemory struct {
	nodes    slab[Node]
	children slab[*Node]
	attrs    slab[handler.Attr]
	values   slab[byte]

	text     strings.Builder
	textUsed int
}

// A slab hands out parts of blocks. Blocks grow with what has been used, so a small tree has small ones.
type slab[T any] struct {
	free []T
	used int
}

// take returns n elements. A new block has at most so many, unless n is more.
func (s *slab[T]) take(n, limit int) []T {
	if n > len(s.free) {
		if n > limit/4 {
			return make([]T, n)
		}
		s.free = slices.Grow([]T(nil), max(n, min(s.used/2, limit)))
		s.free = s.free[:cap(s.free)]
	}
	taken := s.free[:n:n]
	s.free = s.free[n:]
	s.used += n
	return taken
}

const (
	maxNodesInBlock = 1 << 10
	maxBytesInBlock = 32 << 10
)

func (m *treeMemory) string(text []byte) string {
	if len(text) > m.text.Cap()-m.text.Len() {
		if len(text) > maxBytesInBlock/4 {
			return string(text)
		}
		m.text = strings.Builder{}
		m.text.Grow(max(len(text), min(m.textUsed, maxBytesInBlock)))
	}
	from := m.text.Len()
	m.text.Write(text)
	m.textUsed += len(text)
	return m.text.String()[from:]
}

// restart gives the next tree blocks of its own, so that it does not keep the last one alive.
func (m *nodeMaker) restart() {
	m.memory = treeMemory{}
	m.head, m.inherited = handler.Document{}, 0
	clear(m.open[:cap(m.open)])
	clear(m.children[:cap(m.children)])
	m.open, m.children = shortened(m.open), shortened(m.children)
}

// shortened empties s, or drops it if clearing it for each small tree would cost much.
func shortened[T any](s []T) []T {
	const maxKept = 128
	if cap(s) > maxKept {
		return nil
	}
	return s[:0]
}

func (m *nodeMaker) node(kind Kind) *Node {
	n := &m.memory.nodes.take(1, maxNodesInBlock)[0]
	n.Kind = kind
	m.locator.WriteSpan(&n.Start, &n.End)
	return n
}

func (m *nodeMaker) container(kind Kind) *Node {
	n := m.node(kind)
	m.open = append(m.open, openNode{n, len(m.children)})
	return n
}

func (m *nodeMaker) element(e *handler.Element) (*Node, error) {
	n := m.container(Element)
	n.Name, n.SelfClosing = e.Name, e.SelfClosing
	n.mode = modeOf(&m.head)
	n.types = config.ElementOptionsOf(&m.head).Types
	if len(e.Namespaces) > 0 {
		n.Namespaces = slices.Clone(e.Namespaces)
		if len(m.open) == 1 || m.open[len(m.open)-2].node.Kind == Document {
			n.inherited = int32(m.inherited + m.locator.InheritedCount())
		}
	}
	if len(e.Attrs) > 0 {
		n.Attrs = m.memory.attrs.take(len(e.Attrs), maxNodesInBlock)
		for i := range e.Attrs {
			a := &n.Attrs[i]
			*a = e.Attrs[i]
			a.Value = m.memory.values.take(len(a.Value), maxBytesInBlock)
			copy(a.Value, e.Attrs[i].Value)
			if a.Value == nil {
				a.Value = []byte{}
			}
		}
	}
	return n, nil
}

func (m *nodeMaker) text(text []byte) (*Node, error) {
	n := m.node(Text)
	n.Data = m.memory.string(text)
	return n, nil
}

func (m *nodeMaker) other(e *handler.Event) (n *Node, _ error) {
	switch e.Kind {
	case handler.KindStartDocument:
		m.head = e.Document
		m.head.StreamText = false // the tree has joined it
		n = m.container(Document)
		n.Document = new(m.head)
	case handler.KindStartCDATA:
		n = m.container(CDATA)
	case handler.KindComment:
		n = m.node(Comment)
		n.Data = m.memory.string(e.Text)
	case handler.KindInstruction:
		n = m.node(Instruction)
		n.Name.Local, n.Data = e.Target, m.memory.string(e.Text)
	case handler.KindStartDTD:
		n = m.container(Doctype)
		n.Declaration = e.Declaration
	case handler.KindStartEntity:
		n = m.container(ParameterEntity)
		n.Entity = new(e.Entity)
	case handler.KindSkippedEntity:
		n = m.node(UnreadEntity)
		n.Entity, n.why = new(e.Entity), e.Problem
	default:
		n = m.node(Declaration)
		n.Declaration = e.Declaration
	}
	return n, nil
}

func (m *nodeMaker) join(parent, child *Node) *Node {
	child.Parent = parent
	m.children = append(m.children, child)
	return parent
}

// close completes the innermost node.
func (m *nodeMaker) close() {
	ended := m.open[len(m.open)-1]
	m.open = m.open[:len(m.open)-1]
	n := ended.node
	m.locator.WriteSpan(&m.unwanted, &n.End)
	if children := m.children[ended.firstChild:]; len(children) > 0 {
		n.Children = m.memory.children.take(len(children), 4*maxNodesInBlock)
		copy(n.Children, children)
		m.children = m.children[:ended.firstChild]
	}
}
