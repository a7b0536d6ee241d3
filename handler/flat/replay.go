package flat

import (
	"errors"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/internal/bind"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

var errNoElement = errors.New("flat: Decode needs an element, or a document that has just one at its top")

// Replay sends n and all under it to h, as a parser would. Only a document sends the start and end
// of a document, so an element can be replayed into the middle of one. A document also sets a
// locator, which gives depths, and no positions.
//
// An element that has ancestors declares, as well, the namespaces that it has from them.
func (n Node) Replay(h handler.Content) error {
	if n.store == nil {
		return nil
	}
	r := &replay{to: filter.New(h), root: n}
	if n.item().isElement() {
		var x events.Excerpt
		x.Inherit(n.scope())
		r.inherited = x.Inherited
	} else {
		r.to.SetLocator(r)
	}
	err := r.all()
	if errors.Is(err, handler.Stop) {
		return nil
	}
	return err
}

// Decode fills what v points to from n, an element or a document, as sax.Unmarshal would. An
// error names the field, but has no position.
func (n Node) Decode(v any) error {
	if n.store != nil && !n.item().isElement() {
		n = n.onlyElement()
	}
	if n.store == nil {
		return errNoElement
	}
	head := &n.store.head
	var host bind.Host
	host.SetDocument(head)
	if head.NoNamespaces {
		host.Outer = n.Parent().scopeFromAttrs().LookUp
	} else if config.ElementOptionsOf(head).Types != nil {
		host.Outer = n.scope().LookUp
	}
	var d bind.Decoder
	if err := d.Begin(host, v); err != nil {
		return err
	}
	defer d.End()
	r := &replay{to: filter.New(&d), root: n}
	if n.index == 0 {
		r.leftOut = n.store.inherited // they are no attributes of the element
	}
	return r.all()
}

func (n Node) onlyElement() Node {
	if elements := slices.Collect(n.Elements()); len(elements) == 1 {
		return elements[0]
	}
	return Node{}
}

// fromTop returns n's ancestors and then n.
func (n Node) fromTop() (nodes []Node) {
	for ; n.store != nil; n = n.Parent() {
		nodes = append(nodes, n)
	}
	slices.Reverse(nodes)
	return nodes
}

// scope returns the declarations of n and its ancestors.
func (n Node) scope() *events.Scope {
	var scope events.Scope
	var tag handler.Element
	for _, element := range n.fromTop() {
		tag.Namespaces = element.appendNamespaces(tag.Namespaces[:0])
		scope.Enter(&tag)
	}
	return &scope
}

// scopeFromAttrs is scope for a tree without namespaces, in which they are attributes.
func (n Node) scopeFromAttrs() *events.Scope {
	var scope events.Scope
	var tag tagBuffer
	for _, element := range n.fromTop() {
		scope.DeclareAttrs(tag.of(element))
	}
	return &scope
}

func (n Node) appendNamespaces(to []handler.Namespace) []handler.Namespace {
	for it := range n.inTag(namespaceKind) {
		to = append(to, n.store.nameOf(it).asNamespace())
	}
	return to
}

type replay struct {
	to        *filter.Filter // it joins text, and acts on SkipElement
	root      Node
	inherited []handler.Namespace // the root declares them before its own
	leftOut   int                 // so many of the root's first declarations are not sent
	depth     int

	tag        tagBuffer
	namespaces []handler.Namespace
	text       []byte
}

func (r *replay) Span() (start, end lexer.Position) { return start, end }

func (r *replay) Depth() int { return r.depth }

func (r *replay) all() error {
	s := r.root.store
	open := r.root
	err := r.enter(open)
	for i := s.tagEnd(open.index); err == nil; {
		switch {
		case i == open.item().end() && open == r.root:
			if err := r.leave(open); err != nil {
				return err
			}
			return r.to.Flush()
		case i == open.item().end():
			err = r.leave(open)
			open = open.Parent()
		case s.at(i).hasChildren():
			open = Node{s, i}
			err = r.enter(open)
			i = s.tagEnd(i)
		default:
			err = r.send(s.at(i))
			i++
		}
	}
	return err
}

// declaredBy returns the namespaces that n declares in this replay. They last until the next call.
func (r *replay) declaredBy(n Node) []handler.Namespace {
	if n != r.root {
		r.namespaces = n.appendNamespaces(r.namespaces[:0])
		return r.namespaces
	}
	r.namespaces = n.appendNamespaces(append(r.namespaces[:0], r.inherited...))
	return r.namespaces[r.leftOut:]
}

func (r *replay) enter(n Node) error {
	if !n.item().isElement() {
		return r.to.StartDocument(n.store.head)
	}
	r.depth++
	tag := r.tag.of(n)
	tag.Namespaces = append(tag.Namespaces[:0], r.declaredBy(n)...)
	for _, ns := range tag.Namespaces {
		if err := r.to.StartPrefix(ns); err != nil {
			return err
		}
	}
	return r.to.StartElement(tag)
}

func (r *replay) leave(n Node) error {
	if !n.item().isElement() {
		return r.to.EndDocument()
	}
	err := r.to.EndElement(n.Name())
	for _, ns := range slices.Backward(r.declaredBy(n)) {
		if err == nil {
			err = r.to.EndPrefix(ns)
		}
	}
	r.depth--
	return err
}

// send takes an item of content that has no children.
func (r *replay) send(it *item) error {
	s := r.root.store
	switch it.kind() {
	case startCDATAKind:
		return r.to.StartCDATA()
	case endCDATAKind:
		return r.to.EndCDATA()
	case dtdKind:
		return s.dtd[it.first].Send(r.to)
	}
	r.text = append(r.text[:0], s.textOf(it)...)
	switch it.kind() {
	case commentKind:
		return r.to.Comment(r.text)
	case instructionKind:
		return r.to.Instruction(s.nameOf(it).Local, r.text)
	}
	return r.to.Characters(r.text)
}
