package cursor

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// A Recording is a handler that holds the tags and text of one element, to be searched. Its nodes
// are the numbers of its events, of which the element's start is 0. It is an xpath.Tree.
type Recording struct {
	events  []recordedEvent
	tags    []recordedTag
	store   events.TagStore
	text    []byte        // all of it, in order, so that an element's is one run
	open    int           // the start of the innermost open element
	visited handler.Event // is here so that Walk allocates nothing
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
	r.store.Reset()
	r.text = r.text[:0]
	r.open = noEvent
}

// Len returns the number of events.
func (r *Recording) Len() int { return len(r.events) }

func (r *Recording) add(kind handler.Kind, index int) {
	r.events = append(r.events, recordedEvent{kind, index, len(r.text)})
}

// StartElement implements handler.Content.
func (r *Recording) StartElement(e *handler.Element) error {
	tag := recordedTag{parent: r.open, start: len(r.events)}
	r.store.Copy(&tag.Element, e)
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

// AddBreak adds a comment or an instruction, of which only the place is kept.
func (r *Recording) AddBreak() { r.add(handler.KindComment, 0) }

func (r *Recording) tag(n int) *recordedTag { return &r.tags[r.events[n].index] }

func (r *Recording) isElement(n int) bool { return r.events[n].kind == handler.KindStartElement }

// write makes e the tag or text n.
func (r *Recording) write(e *handler.Event, n int) {
	e.Kind = r.events[n].kind
	if e.Kind&events.TagKinds != 0 {
		e.Element = r.tag(n).Element
	} else {
		e.Text = r.textOf(n)
	}
}

// Walk calls visit for the tags and texts of the element n, each with its number.
func (r *Recording) Walk(n int, visit func(number int, e *handler.Event)) {
	for i := n; i <= r.tag(n).end; i++ {
		if r.events[i].kind&(events.TagKinds|events.TextKinds) != 0 {
			r.write(&r.visited, i)
			visit(i, &r.visited)
		}
	}
}

// textOf returns the text of the event n, which is not the first. Only a text has any.
func (r *Recording) textOf(n int) []byte { return r.text[r.events[n-1].textEnd:r.events[n].textEnd] }

// Parent implements xpath.Tree.
func (r *Recording) Parent(n int) (parent int, ok bool) { return r.tag(n).parent, n > 0 }

// Child implements xpath.Tree. A place is the number of an event.
func (r *Recording) Child(n, place int) (child, next int, ok bool) {
	child = max(place, n+1)
	if child >= r.tag(n).end {
		return 0, 0, false
	}
	if r.isElement(child) {
		return child, r.tag(child).end + 1, true
	}
	return child, child + 1, true
}

// Name implements xpath.Tree.
func (r *Recording) Name(n int) *handler.Name {
	if !r.isElement(n) {
		return nil
	}
	return &r.tag(n).Name
}

// Attrs implements xpath.Tree.
func (r *Recording) Attrs(n int) []handler.Attr { return r.tag(n).Attrs }

// EndsText implements xpath.Tree.
func (r *Recording) EndsText(n int) bool {
	return r.events[n].kind&(handler.KindStartElement|handler.KindComment|handler.KindInstruction) != 0
}

// AppendText implements xpath.Tree.
func (r *Recording) AppendText(to []byte, n, limit int) []byte {
	text := r.textOf(n)
	return append(to, text[:min(len(text), limit)]...)
}
