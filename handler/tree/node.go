package tree

import (
	"strings"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A Kind says what a [Node] is, and so which of its fields are set.
type Kind uint8

// The kinds.
const (
	Element         Kind = iota // Name, Attrs, Namespaces, SelfClosing, Children
	Text                        // Data
	CDATA                       // its text is its child, unless it is empty
	Comment                     // Data
	Instruction                 // Name.Local is the target; Data
	Document                    // Document, Children
	Doctype                     // Declaration, Children
	Declaration                 // Declaration
	ParameterEntity             // Entity, Children; the external subset is one too
	UnreadEntity                // Entity, a parameter entity that was not read
)

// A Node is a node of the ready-made tree, which keeps all that is needed to write a document
// back. General entities are expanded in it. A program may change it, or make its own.
// The methods that look things up find nothing in a nil node, so they can be chained.
type Node struct {
	Kind Kind
	handler.Element
	Data string

	Document    *handler.Document
	Declaration dtdevents.Declaration
	Entity      *handler.Entity

	Parent     *Node
	Children   []*Node
	Start, End lexer.Position // for an element, from its start tag to its end tag

	why *lexer.Error // it is unread
}

// New returns a handler that builds a tree of [Node]. Its Root is a Document.
func New() *Builder[*Node] {
	var b *Builder[*Node]
	located := func(n *Node) (*Node, error) {
		n.Start, n.End = b.Span()
		return n, nil
	}
	b = NewBuilder(Shape[*Node]{
		Element: func(e *handler.Element) (*Node, error) { return located(&Node{Element: *e.Clone()}) },
		Text:    func(text []byte) (*Node, error) { return located(&Node{Kind: Text, Data: string(text)}) },
		Other:   func(e *handler.Event) (*Node, error) { return located(otherNode(e)) },
		OtherKinds: handler.KindStartDocument | handler.KindStartCDATA | handler.KindComment | handler.KindInstruction |
			handler.DTDKinds | handler.KindStartEntity | handler.KindSkippedEntity,
		Join: func(parent, child *Node) *Node {
			parent.Children, child.Parent = append(parent.Children, child), parent
			return parent
		},
	})
	b.closed = func(n *Node) { _, n.End = b.Span() }
	b.keeps = func(e *handler.Event) bool {
		const entityKinds = handler.KindStartEntity | handler.KindEndEntity | handler.KindSkippedEntity
		return e.Kind&entityKinds == 0 || e.Entity.Parameter
	}
	return b
}

// Read returns the tree of the next document in src, or io.EOF if there is none.
func Read(src handler.Source) (*Node, error) { return New().Read(src) }

func otherNode(e *handler.Event) *Node {
	switch e.Kind {
	case handler.KindStartDocument:
		d := e.Document
		d.StreamText = false // the tree has joined it
		return &Node{Kind: Document, Document: &d}
	case handler.KindStartCDATA:
		return &Node{Kind: CDATA}
	case handler.KindComment:
		return &Node{Kind: Comment, Data: string(e.Text)}
	case handler.KindInstruction:
		return &Node{Kind: Instruction, Element: handler.Element{Name: handler.Name{Local: e.Target}}, Data: string(e.Text)}
	case handler.KindStartDTD:
		return &Node{Kind: Doctype, Declaration: e.Declaration}
	case handler.KindStartEntity:
		return &Node{Kind: ParameterEntity, Entity: new(e.Entity)}
	case handler.KindSkippedEntity:
		return &Node{Kind: UnreadEntity, Entity: new(e.Entity), why: e.Problem}
	default:
		return &Node{Kind: Declaration, Declaration: e.Declaration}
	}
}

// Child returns n's first child element with the given local name, in any namespace, or nil.
func (n *Node) Child(local string) *Node {
	if n == nil {
		return nil
	}
	for _, child := range n.Children {
		if child != nil && child.Kind == Element && child.Name.Local == local {
			return child
		}
	}
	return nil
}

// Attr returns the value of the attribute with the given namespace and local name.
func (n *Node) Attr(space, local string) (value []byte, ok bool) {
	if n == nil {
		return nil, false
	}
	return n.Element.Attr(space, local)
}

// Text returns all the text in and under n.
func (n *Node) Text() string {
	var b strings.Builder
	for node := range n.All() {
		if node.Kind == Text {
			b.WriteString(node.Data)
		}
	}
	return b.String()
}
