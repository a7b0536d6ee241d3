package events

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// A Recording is a handler that holds the tags and text of one element, to be searched. Its nodes
// are the numbers of its events, of which the element's start is 0. It is a paths.Tree.
type Recording struct {
	events     []recordedEvent
	tags       []recordedTag
	attrs      []handler.Attr
	namespaces []handler.Namespace
	text       []byte // all of it, in order, so that an element's is one run
	values     []byte // of attributes, comments and instructions
	open       int    // the start of the innermost open element
}

type recordedEvent struct {
	kind    handler.Kind
	index   int // in tags, for a start or an end
	textEnd int // the length of the text up to and with this event
}

type recordedTag struct {
	handler.Element
	parent, start, end int // events
}

const noEvent = -1

// Reset readies r for another element.
func (r *Recording) Reset() {
	r.events, r.tags = r.events[:0], r.tags[:0]
	r.attrs, r.namespaces = r.attrs[:0], r.namespaces[:0]
	r.text, r.values = r.text[:0], r.values[:0]
	r.open = noEvent
}

// Len returns the number of events.
func (r *Recording) Len() int { return len(r.events) }

func (r *Recording) add(kind handler.Kind, index int) {
	r.events = append(r.events, recordedEvent{kind, index, len(r.text)})
}

func (r *Recording) keep(value []byte) []byte {
	if len(value) == 0 {
		return []byte{}
	}
	r.values = append(r.values, value...)
	return slices.Clip(r.values[len(r.values)-len(value):])
}

// StartElement implements handler.Content.
func (r *Recording) StartElement(e *handler.Element) error {
	tag := recordedTag{Element: handler.Element{Name: e.Name, SelfClosing: e.SelfClosing}, parent: r.open, start: len(r.events)}
	r.attrs = append(r.attrs, e.Attrs...)
	tag.Attrs = slices.Clip(r.attrs[len(r.attrs)-len(e.Attrs):])
	for i := range tag.Attrs {
		tag.Attrs[i].Value = r.keep(tag.Attrs[i].Value)
	}
	r.namespaces = append(r.namespaces, e.Namespaces...)
	tag.Namespaces = slices.Clip(r.namespaces[len(r.namespaces)-len(e.Namespaces):])
	r.open = len(r.events)
	r.add(handler.KindStartElement, len(r.tags))
	r.tags = append(r.tags, tag)
	return nil
}

// EndElement implements handler.Content.
func (r *Recording) EndElement(handler.Name) error {
	tag := r.tag(r.open)
	tag.end = len(r.events)
	r.add(handler.KindEndElement, r.events[r.open].index)
	r.open = tag.parent
	return nil
}

// Characters implements handler.Content.
func (r *Recording) Characters(text []byte) error {
	r.text = append(r.text, text...)
	r.add(handler.KindCharacters, 0)
	return nil
}

func (r *Recording) tag(n int) *recordedTag { return &r.tags[r.events[n].index] }

func (r *Recording) isElement(n int) bool { return r.events[n].kind == handler.KindStartElement }

// Element returns the start tag of the element n.
func (r *Recording) Element(n int) *handler.Element { return &r.tag(n).Element }

// Text returns all the text inside the element n, and where that starts in the text of the whole.
func (r *Recording) Text(n int) (text []byte, from int) {
	from = r.events[n].textEnd
	return r.text[from:r.events[r.tag(n).end].textEnd], from
}

// AppendOwnText adds the text of the element n, without its children's.
func (r *Recording) AppendOwnText(to []byte, n int) []byte {
	for child := n + 1; child < r.tag(n).end; child = r.next(child) {
		to = append(to, r.textOf(child)...)
	}
	return to
}

// textOf returns the text of the event n, which is not the first. Only a text has any.
func (r *Recording) textOf(n int) []byte { return r.text[r.events[n-1].textEnd:r.events[n].textEnd] }

func (r *Recording) next(n int) int {
	if r.isElement(n) {
		return r.tag(n).end + 1
	}
	return n + 1
}

// Parent implements paths.Tree.
func (r *Recording) Parent(n int) (parent int, ok bool) { return r.tag(n).parent, n > 0 }

// AppendChildren implements paths.Tree.
func (r *Recording) AppendChildren(to []int, n int) []int {
	for child := n + 1; child < r.tag(n).end; child = r.next(child) {
		to = append(to, child)
	}
	return to
}

// Name implements paths.Tree.
func (r *Recording) Name(n int) *handler.Name {
	if !r.isElement(n) {
		return nil
	}
	return &r.tag(n).Name
}

// Attrs implements paths.Tree.
func (r *Recording) Attrs(n int) []handler.Attr { return r.tag(n).Attrs }

// AppendText implements paths.Tree.
func (r *Recording) AppendText(to []byte, n, limit int) []byte {
	text := r.textOf(n)
	return append(to, text[:min(len(text), limit)]...)
}
