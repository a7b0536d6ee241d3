package tree

import (
	"cmp"
	"fmt"
	"reflect"
	"strings"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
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
	Kind      Kind
	mode      mode
	inherited int32 // so many of Namespaces, from the first on, were declared around a record's root
	handler.Element
	Data string

	Document    *handler.Document
	Declaration dtdevents.Declaration
	Entity      *handler.Entity

	Parent     *Node
	Children   []*Node
	Start, End lexer.Position // for an element, from its start tag to its end tag

	why   *lexer.Error    // it is unread
	types *[]reflect.Type // as the mode
}

// String returns the constant's name.
func (k Kind) String() string {
	names := [...]string{"Element", "Text", "CDATA", "Comment", "Instruction", "Document", "Doctype", "Declaration", "ParameterEntity", "UnreadEntity"}
	if int(k) >= len(names) {
		return fmt.Sprintf("Kind(%d)", k)
	}
	return names[k]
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

// LookupPrefix returns the namespace that prefix stands for at n, for such as xsi:type="p:T". The
// empty prefix gives the default namespace. In a tree that was read without namespaces, it finds none.
func (n *Node) LookupPrefix(prefix string) (uri string, ok bool) {
	if n == nil || n.mode&noNamespaces != 0 || prefix == "xml" && n.head().NoNamespaces {
		return "", false
	}
	if prefix == "xml" {
		return handler.XMLNamespace, true
	}
	for ; n != nil; n = n.Parent {
		for _, ns := range n.Namespaces {
			if ns.Prefix == prefix {
				return ns.URI, ns.URI != ""
			}
		}
	}
	return "", false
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

// String returns n and all under it as XML, or says why that cannot be written.
func (n *Node) String() string {
	switch {
	case n == nil:
		return "<nil>"
	case n.Kind == Declaration && n.Declaration != nil:
		return n.Declaration.String()
	case (n.Kind == ParameterEntity || n.Kind == UnreadEntity) && n.Entity != nil:
		return "%" + n.Entity.Name + ";"
	}
	var text strings.Builder
	w := writer.New(&text)
	if n.Kind != Document {
		head := n.head()
		_ = w.StartDocument(handler.Document{Fragment: n.Kind != Doctype, NoNamespaces: head.NoNamespaces, Version: head.Version})
		_ = w.Flush() // an error in these two comes again
		text.Reset()  // the declaration is no part of n
	}
	if err := cmp.Or(n.Replay(w), w.Flush()); err != nil {
		return fmt.Sprintf("%%!(%v: %v)", n.Kind, err)
	}
	return text.String()
}

func (n *Node) top() *Node {
	for n.Parent != nil && n.Kind != Document {
		n = n.Parent
	}
	return n
}

// head returns the start of the document that n belongs to, as far as that is known.
func (n *Node) head() handler.Document {
	if d := n.top().Document; d != nil {
		return *d
	}
	head := n.mode.head()
	config.ElementOptionsOf(&head).Types = n.types
	return head
}
