package tree

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// Replay sends n and all under it to h, as a parser would. Only a Document sends the start and
// end of a document, so any other node can be replayed into the middle of one. A Document
// also sets a locator, which gives the span of the whole node being replayed.
func (n *Node) Replay(h handler.Content) error {
	r := &replay{to: filter.New(h)}
	if n != nil && n.Kind == Document {
		r.to.SetLocator(r)
	}
	err := r.all(n)
	if errors.Is(err, handler.Stop) {
		return nil
	}
	return err
}

type replay struct {
	to    *filter.Filter // it joins text, and acts on SkipElement
	node  *Node
	depth int
}

func (r *replay) Span() (start, end lexer.Position) {
	if r.node == nil {
		return start, end
	}
	return r.node.Start, r.node.End
}

func (r *replay) Depth() int { return r.depth }

func (r *replay) all(root *Node) error {
	for node, entering := range root.Walk() {
		step := r.leave
		r.node = node
		if entering {
			step = r.enter
		}
		if err := step(node); err != nil {
			return err
		}
	}
	return r.to.Flush()
}

func (r *replay) enter(n *Node) error {
	switch {
	case n.Kind == Element:
		r.depth++
		for _, ns := range n.Namespaces {
			if err := r.to.StartPrefix(ns); err != nil {
				return err
			}
		}
		return r.to.StartElement(&n.Element)
	case n.Kind == Text:
		return r.to.Characters([]byte(n.Data))
	case n.Kind == CDATA:
		return r.to.StartCDATA()
	case n.Kind == Comment:
		return r.to.Comment([]byte(n.Data))
	case n.Kind == Instruction:
		return r.to.Instruction(n.Name.Local, []byte(n.Data))
	case n.Kind == Document:
		return r.to.StartDocument(*cmp.Or(n.Document, new(handler.Document)))
	case (n.Kind == Doctype || n.Kind == Declaration) && n.Declaration != nil:
		return (&handler.Event{Kind: handler.DeclarationKind(n.Declaration), Declaration: n.Declaration}).Send(r.to)
	case n.Kind == ParameterEntity && n.Entity != nil:
		return r.to.StartEntity(*n.Entity)
	case n.Kind == UnreadEntity && n.why != nil && n.Entity != nil:
		return r.to.SkippedEntity(*n.Entity, n.why)
	}
	return fmt.Errorf("tree: a node of kind %d lacks the field that it needs", n.Kind)
}

func (r *replay) leave(n *Node) error {
	switch n.Kind {
	case Element:
		err := r.to.EndElement(n.Name)
		for _, ns := range slices.Backward(n.Namespaces) {
			if err == nil {
				err = r.to.EndPrefix(ns)
			}
		}
		r.depth--
		return err
	case CDATA:
		return r.to.EndCDATA()
	case Document:
		return r.to.EndDocument()
	case Doctype:
		return r.to.EndDTD()
	case ParameterEntity:
		return r.to.EndEntity(*n.Entity)
	default:
		return nil
	}
}
