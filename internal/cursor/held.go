package cursor

import (
	"cmp"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A heldElement has been read ahead, with all that its source could have told of it: the other kinds
// of event, positions, and its own bytes. So it can be searched, and then be read as if for the first
// time. As a handler it records the element; as a source, in replay.go, it gives it again.
type heldElement struct {
	Recording
	*handler.Relay // for the events that are no tag and no text
	replay
	cursor  *Cursor
	outer   input // the cursor's, until Release
	locator handler.Locator
	spans   events.SpanWriter

	chunks []*[spansInChunk]span // of each event; spans are the largest part, so they are never moved
	others []otherEvent

	places             []heldPlace // of each tag, if hasRaw or hasContent
	bytes              []byte
	content            []byte // what stands between its tags
	hasRaw, hasContent bool
}

type span struct{ start, end lexer.Position }

const spansInChunk = 64

// An otherEvent is no tag and no text.
type otherEvent struct {
	*handler.Event
	depth int // it may be that of the tag which follows
}

// A heldPlace says where an element's bytes are. The outermost element in each entity keeps them
// for all the elements in it.
type heldPlace struct {
	entityDepth int
	keeper      int // an index in places
	bytesStart  int // of a keeper, in bytes

	sourceFrom, sourceTo   int64
	contentFrom, contentTo int64
}

// heldKinds are those that a handler of a record can get.
const heldKinds = events.TagKinds | events.TextKinds | events.ReportKinds | events.MarkupKinds | handler.KindStartPrefix | handler.KindEndPrefix

// IsHolding reports whether the cursor reads an element from memory.
func (c *Cursor) IsHolding() bool { return c.held != nil && c.source == handler.Source(c.held) }

// underHeld returns the input that leads to the real source, even while an element is held.
func (c *Cursor) underHeld() *input {
	if c.IsHolding() {
		return &c.held.outer
	}
	return &c.input
}

// Hold reads ahead through the element whose start was the latest event. The cursor then stands at
// that start again, and reads from memory until Release. An error is also the cursor's from then on.
func (c *Cursor) Hold() (*Recording, error) {
	h := c.newHeld(c.Locator())
	h.hasRaw = c.direct != nil && !c.direct.IsResuming()
	h.hasContent, _ = c.HasContent()
	depth, listened := c.Depth(), c.Listen(0)
	c.Listen(listened)
	sourceDepth := c.Locator().Depth()
	if h.hasContent {
		c.KeepContent()
	}
	err := c.Feed(h, heldKinds)
	if h.hasContent {
		h.takeContent(err == nil)
	}
	if err != nil {
		c.Err = cmp.Or(c.Err, err)
		return nil, c.Err
	}
	h.outer = c.input
	h.replay = replay{head: *c.Document(), listened: listened | c.always, depth: sourceDepth}
	c.readHeld(depth)
	return &h.Recording, nil
}

// newHeld returns the held element, emptied. The locator describes the events that it will get.
func (c *Cursor) newHeld(at handler.Locator) *heldElement {
	if c.held == nil {
		c.held = new(heldElement)
		c.held.Relay = handler.NewRelay(c.held.addOther)
	}
	h := c.held
	h.Reset()
	h.cursor, h.locator, h.spans = c, at, events.SpanWriterOf(at)
	h.others, h.places, h.bytes = h.others[:0], h.places[:0], h.bytes[:0]
	h.hasRaw, h.hasContent = false, false
	return h
}

// readHeld has c stand at the start of the held element, at the given depth.
func (c *Cursor) readHeld(depth int) {
	h := c.held
	h.write(&h.event, 0)
	c.input = input{source: h, latest: &h.event, depth: depth, document: &h.head}
}

func (h *heldElement) takeContent(isWhole bool) {
	if isWhole {
		var content []byte
		content, h.hasContent = h.cursor.KeptContent(h.places[0].contentFrom)
		h.content = append(h.content[:0], content...)
	}
	h.cursor.DropContent()
}

// Release goes back to the source, if all of the held element has been read, and reports whether it has.
func (c *Cursor) Release() (released bool) {
	released = c.IsHolding() && c.held.latest == c.held.Len()-1
	if released {
		c.input = c.held.outer
	}
	return released
}

// HeldEvent returns the number of the latest event in the held element.
func (c *Cursor) HeldEvent() int { return c.held.latest }

// WalkHeld calls visit for the tags and texts of the held element n, each with its position.
func (c *Cursor) WalkHeld(n int, visit func(e *handler.Event, at *lexer.Position)) {
	c.held.Walk(n, func(number int, e *handler.Event) { visit(e, &c.held.span(number).start) })
}

func (h *heldElement) span(n int) *span       { return &h.chunks[n/spansInChunk][n%spansInChunk] }
func (h *heldElement) place(n int) *heldPlace { return &h.places[h.events[n].index] }

// addSpan comes before an event is added.
func (h *heldElement) addSpan() {
	if h.Len() == len(h.chunks)*spansInChunk {
		h.chunks = append(h.chunks, new([spansInChunk]span))
	}
	s := h.span(h.Len())
	h.spans.WriteSpan(&s.start, &s.end)
}

func (h *heldElement) StartElement(e *handler.Element) error {
	h.addSpan()
	if h.hasRaw || h.hasContent {
		at := h.cursor.Parser.TagPlace()
		place := heldPlace{entityDepth: at.EntityDepth, keeper: len(h.places), sourceFrom: at.SourceFrom, contentFrom: at.TextTo}
		if h.open != noEvent && h.place(h.open).entityDepth == at.EntityDepth {
			place.keeper = h.place(h.open).keeper
		} else if h.hasRaw {
			h.cursor.Parser.KeepElement()
		}
		h.places = append(h.places, place)
	}
	return h.Recording.StartElement(e)
}

// EndElement copies a keeper's bytes, since the program may move the parser before they are asked for.
func (h *heldElement) EndElement(name handler.Name) error {
	h.addSpan()
	if h.hasRaw || h.hasContent {
		at, place := h.cursor.Parser.TagPlace(), h.place(h.open)
		place.sourceTo, place.contentTo = at.SourceTo, max(at.TextFrom, place.contentFrom)
		if h.hasRaw && place == &h.places[place.keeper] {
			place.bytesStart = len(h.bytes)
			h.bytes = append(h.bytes, h.cursor.Parser.KeptElement(place.sourceFrom)...)
		}
	}
	return h.Recording.EndElement(name)
}

func (h *heldElement) Characters(text []byte) error {
	h.addSpan()
	return h.Recording.Characters(text)
}

func (h *heldElement) addOther(e *handler.Event) error {
	h.addSpan()
	if e.Kind == handler.KindIgnorableWhitespace {
		h.text = append(h.text, e.Text...)
		h.add(e.Kind, 0)
		return nil
	}
	h.add(e.Kind, len(h.others))
	h.others = append(h.others, otherEvent{e.Clone(), h.locator.Depth()})
	return nil
}

// raw returns the bytes of the element that the latest event belongs to.
func (h *heldElement) raw() []byte {
	place := h.place(h.latest)
	keeper := &h.places[place.keeper]
	return slices.Clip(h.bytes[keeper.bytesStart:][place.sourceFrom-keeper.sourceFrom : place.sourceTo-keeper.sourceFrom])
}

// contentFrom returns the text from an offset to the end tag that is the latest event.
func (h *heldElement) contentFrom(from int64) []byte {
	start := h.places[0].contentFrom
	return slices.Clip(h.content[from-start : h.place(h.latest).contentTo-start])
}
