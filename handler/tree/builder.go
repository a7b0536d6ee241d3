// Package tree builds trees from events: of your own node type with a [Builder], or of the
// ready-made [Node]. Nothing in it recurses, so depth costs no stack.
package tree

import (
	"errors"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A Shape says how to make and join nodes of type N. Element and Join are required.
// An error from any of its functions ends the parse.
type Shape[N any] struct {
	// Element makes the node for an element, with no children yet. It may return
	// handler.SkipElement to leave the element out of the tree.
	Element func(e *handler.Element) (N, error)

	// Text makes the node for a whole text. If it is nil, text is left out.
	Text func(text []byte) (N, error)

	// Other makes the nodes for the events of OtherKinds, such as comments. The start of a
	// document, DTD, CDATA section or entity makes a node that gets children until the matching
	// end, which need not be listed.
	Other      func(e *handler.Event) (N, error)
	OtherKinds handler.Kind

	// Join adds child, which is complete, to parent. It returns the parent, so N may be a value.
	Join func(parent, child N) N
}

// containers pairs the kinds that open a node with those that close it.
var containers = map[handler.Kind]handler.Kind{
	handler.KindStartElement:  handler.KindEndElement,
	handler.KindStartDocument: handler.KindEndDocument,
	handler.KindStartDTD:      handler.KindEndDTD,
	handler.KindStartCDATA:    handler.KindEndCDATA,
	handler.KindStartEntity:   handler.KindEndEntity,
}

var (
	errShape      = errors.New("tree: a Shape needs Element and Join, and Other if it has OtherKinds")
	errUnbalanced = errors.New("tree: an end event with no start")
)

// A Builder is a handler that builds a tree of N. It keeps the stack of open nodes.
// Each parse starts it afresh.
type Builder[N any] struct {
	*handler.Relay
	restarter      //nolint:unused // it marks the type
	shape          Shape[N]
	starts, ends   handler.Kind
	text           events.TextRun
	open, topLevel []N
	root           N
	hasRoot        bool
	leftOut        events.Nesting
	err            error // in the shape

	nodes *nodeMaker // for the ready-made tree
}

type restarter = config.RestartsOnLocator //nolint:unused // embedded, with a name that is not exported

// NewBuilder returns a builder of the given shape.
func NewBuilder[N any](shape Shape[N]) *Builder[N] {
	b := &Builder[N]{shape: shape}
	b.Relay = handler.NewRelay(b.take)
	if shape.Element == nil || shape.Join == nil || shape.Other == nil && shape.OtherKinds != 0 {
		b.err = errShape
	}
	for start, end := range containers {
		if start&(shape.OtherKinds|handler.KindStartElement) != 0 {
			b.starts, b.ends = b.starts|start, b.ends|end
		}
	}
	return b
}

// Selects implements [handler.Selector].
func (b *Builder[N]) Selects() handler.Kind {
	return b.shape.OtherKinds | b.ends | handler.KindLocator
}

// Root returns the first complete element or document at the top, or N's zero value if there is none.
func (b *Builder[N]) Root() N { return b.root }

// TopLevel returns all the complete nodes that have no parent, as a fragment has several.
func (b *Builder[N]) TopLevel() []N { return b.topLevel }

// Span returns where the event stands that a function of the shape is being called for.
// In Join, that is the child's last event.
func (b *Builder[N]) Span() (start, end lexer.Position) { return b.text.Span() }

// StartElement implements [handler.Content].
func (b *Builder[N]) StartElement(e *handler.Element) error {
	if b.err != nil || b.leftOut.Follow(handler.KindStartElement) {
		return b.err
	}
	if err := b.flushText(); err != nil {
		return err
	}
	node, err := b.shape.Element(e)
	switch {
	case err == nil:
		b.open = append(b.open, node)
	case errors.Is(err, handler.SkipElement):
		b.leftOut.Enter()
		return nil
	}
	return err
}

// EndElement implements [handler.Content].
func (b *Builder[N]) EndElement(handler.Name) error {
	if b.err != nil || b.leftOut.Inside() {
		b.leftOut.Follow(handler.KindEndElement)
		return b.err
	}
	return b.close(handler.KindEndElement)
}

// Characters implements [handler.Content].
func (b *Builder[N]) Characters(text []byte) error {
	if b.shape.Text != nil && !b.leftOut.Inside() {
		b.text.Add(text)
	}
	return b.err
}

func (b *Builder[N]) take(e *handler.Event) error {
	switch {
	case b.err != nil:
		return b.err
	case e.Kind&handler.ContentKinds != 0: // only if the Relay's own methods are called
		return e.Send(b)
	case e.Kind == handler.KindLocator:
		b.restart(e.Locator)
		return nil
	case b.leftOut.Inside() && e.Kind&events.ReportKinds == 0:
		return nil
	case b.nodes != nil && isAboutGeneralEntity(e):
		return e.Send(handler.Base{}) // as if no one listened
	case e.Kind&b.ends != 0:
		return b.close(e.Kind)
	}
	if err := b.flushText(); err != nil {
		return err
	}
	if e.Kind&b.shape.OtherKinds == 0 {
		return e.Send(handler.Base{})
	}
	node, err := b.shape.Other(e)
	switch {
	case err != nil:
	case e.Kind&b.starts != 0:
		b.open = append(b.open, node)
	default:
		b.attach(node)
	}
	return err
}

func isAboutGeneralEntity(e *handler.Event) bool {
	const entityKinds = handler.KindStartEntity | handler.KindEndEntity | handler.KindSkippedEntity
	return e.Kind&entityKinds != 0 && !e.Entity.Parameter
}

func (b *Builder[N]) restart(l handler.Locator) {
	var none N
	b.text.Restart(l)
	b.open, b.topLevel = b.open[:0], nil
	b.root, b.hasRoot = none, false
	b.leftOut = 0
	if b.nodes != nil {
		b.nodes.restart()
	}
}

func (b *Builder[N]) flushText() error {
	if b.text.Len() == 0 {
		return nil
	}
	return b.text.Flush(b.addText)
}

func (b *Builder[N]) addText(text []byte) error {
	node, err := b.shape.Text(text)
	if err == nil {
		b.attach(node)
	}
	return err
}

func (b *Builder[N]) close(kind handler.Kind) error {
	if err := b.flushText(); err != nil {
		return err
	}
	if len(b.open) == 0 {
		return errUnbalanced
	}
	node := b.open[len(b.open)-1]
	b.open = b.open[:len(b.open)-1]
	if b.nodes != nil {
		b.nodes.close()
	}
	if len(b.open) == 0 && !b.hasRoot && (kind == handler.KindEndElement || kind == handler.KindEndDocument) {
		b.root, b.hasRoot = node, true
	}
	b.attach(node)
	return nil
}

func (b *Builder[N]) attach(node N) {
	if last := len(b.open) - 1; last >= 0 {
		b.open[last] = b.shape.Join(b.open[last], node)
	} else {
		b.topLevel = append(b.topLevel, node)
	}
}

// Read builds from src until there is a new root, and returns that; what follows is not yet checked.
// After the last, the error is io.EOF. An error from the shape comes back as it is, handler.Stop too.
//
// If src is inside a document, the root is its next element, which also declares the namespaces
// that it inherits. Afterwards, src listens to what it did before.
func (b *Builder[N]) Read(src handler.Source) (root N, err error) {
	var c cursor.Cursor
	c.Reset(src)
	if err := c.Busy(); err != nil {
		return root, err
	}
	b.SetLocator(c.Locator())
	kinds := handler.KindsOf(b)
	build := cursor.Build{Handler: b, Kinds: kinds, KindsInDTD: kinds, BeforeTop: func(int) {}, IsComplete: func() bool { return b.hasRoot }}
	if b.nodes != nil {
		build.Kinds &^= events.EntityBounds // only parameter entities make nodes, and the parser is faster without
		build.BeforeTop = func(inherited int) { b.nodes.head, b.nodes.inherited = *c.Document(), inherited }
	}
	if err := c.Build(build); err != nil {
		return root, err
	}
	return b.root, nil
}
