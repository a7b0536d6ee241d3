package events

import (
	"iter"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A Held is an element that has been read ahead, with all that its source could have told of it:
// the other kinds of event, positions, and its own bytes. So it can be looked at, and then be read
// as if for the first time.
type Held struct {
	Recording
	spans  []*[spansInChunk]span // of each event; they are its largest part, so they are never moved
	others []otherEvent

	// These are known only from a parser.
	places     []heldPlace // of each tag
	raw        []byte
	whole      bool   // raw has all of it
	content    []byte // what stands between its tags, if hasContent
	hasContent bool

	replay replay
}

type span struct{ start, end lexer.Position }

const spansInChunk = 64

func (h *Held) span(n int) *span { return &h.spans[n/spansInChunk][n%spansInChunk] }

// An otherEvent is no tag and no text.
type otherEvent struct {
	text      []byte
	target    string
	namespace handler.Namespace
	problem   *lexer.Error
	depth     int // it may be that of the tag which follows
}

// A heldPlace says where an element's bytes are. The outermost element in each entity keeps them
// for all that are in it.
type heldPlace struct {
	entityDepth int
	keeper      int // an index in places
	rawStart    int // of a keeper, in raw

	sourceFrom, sourceTo   int64
	contentFrom, contentTo int64
}

// heldKinds are those that a handler of a record can get.
const heldKinds = TagKinds | TextKinds | ReportKinds | handler.KindComment | handler.KindInstruction |
	handler.KindStartCDATA | handler.KindEndCDATA | handler.KindStartPrefix | handler.KindEndPrefix

// Hold reads into h the element whose start was the latest event. It returns a stream that stands
// at that start again, and ends with the element.
func (s *Stream) Hold(h *Held) (Stream, error) {
	h.reset()
	h.hasContent = s.Parser != nil && s.Parser.SourceIsContent()
	depth, listened := s.Depth(), s.Listen(heldKinds)
	err := s.Feed(&holder{h, s.puller, s.Parser, spanWriterOf(s.Locator())}, &s.Latest().Element)
	s.Listen(listened)
	if h.hasContent {
		s.Parser.DropContent()
	}
	if err != nil {
		return Stream{}, err
	}
	r := &h.replay
	*r = replay{Parser: s.Parser, held: h, document: *s.Document(), listened: listened | s.alwaysListened, depth: depth}
	r.load()
	again := *s
	again.puller, again.Source = r, r
	if s.Parser != nil {
		again.Parser = r
	}
	return again, nil
}

func (h *Held) reset() {
	h.Reset()
	h.others, h.places = h.others[:0], h.places[:0]
	h.raw, h.content = h.raw[:0], h.content[:0]
}

// Latest returns the number of the latest event of the stream that Hold has returned.
func (h *Held) Latest() int { return h.replay.latest }

// IsUsedUp reports whether that is the last.
func (h *Held) IsUsedUp() bool { return h.replay.latest == len(h.events)-1 }

// Content returns the tags and texts of the element n, each with its position. It does not move the stream.
func (h *Held) Content(n int) iter.Seq2[*handler.Event, *lexer.Position] {
	return func(yield func(*handler.Event, *lexer.Position) bool) {
		var e handler.Event
		for i := n; i <= h.tag(n).end; i++ {
			if h.events[i].kind&(TagKinds|TextKinds) == 0 {
				continue
			}
			h.write(&e, i)
			if !yield(&e, &h.span(i).start) {
				return
			}
		}
	}
}

// write makes e the event n.
func (h *Held) write(e *handler.Event, n int) {
	switch e.Kind = h.events[n].kind; {
	case e.Kind&TagKinds != 0:
		e.Element = h.tag(n).Element
	case e.Kind&TextKinds != 0:
		e.Text = h.textOf(n)
	default:
		other := &h.others[h.events[n].index]
		e.Text, e.Target = other.text, other.target
		e.Namespace, e.Problem = other.namespace, other.problem
	}
}

// A holder is the handler that fills a Held.
type holder struct {
	held    *Held
	source  puller
	parser  Parser // nil if the source is none
	locator spanWriter
}

// addSpan comes before an event is added.
func (h *holder) addSpan() {
	if h.held.Len() == len(h.held.spans)*spansInChunk {
		h.held.spans = append(h.held.spans, new([spansInChunk]span))
	}
	s := h.held.span(h.held.Len())
	h.locator.WriteSpan(&s.start, &s.end)
}

func (h *holder) StartElement(e *handler.Element) error {
	h.addSpan()
	if h.parser != nil {
		h.startPlace()
	}
	return h.held.StartElement(e)
}

func (h *holder) startPlace() {
	held, at := h.held, h.parser.TagPlace()
	place := heldPlace{entityDepth: at.EntityDepth, keeper: len(held.places), sourceFrom: at.SourceFrom, contentFrom: at.TextTo}
	switch {
	case held.open == noEvent:
		_, held.whole = h.parser.KeepElement()
		if held.hasContent {
			h.parser.KeepContent(true)
		}
	case held.place(held.open).entityDepth == at.EntityDepth:
		place.keeper = held.place(held.open).keeper
	default:
		h.parser.KeepElement()
	}
	held.places = append(held.places, place)
}

func (h *Held) place(n int) *heldPlace { return &h.places[h.events[n].index] }

func (h *holder) EndElement(name handler.Name) error {
	h.addSpan()
	if h.parser != nil {
		h.endPlace()
	}
	return h.held.EndElement(name)
}

// endPlace copies the bytes, since the program may move the parser before they are asked for.
func (h *holder) endPlace() {
	held, at := h.held, h.parser.TagPlace()
	place := held.place(held.open)
	place.sourceTo, place.contentTo = at.SourceTo, max(at.TextFrom, place.contentFrom)
	if held.whole && place == &held.places[place.keeper] {
		place.rawStart = len(held.raw)
		held.raw = append(held.raw, h.parser.KeptElement(place.sourceFrom)...)
	}
	if held.hasContent && held.open == 0 {
		held.content = append(held.content, h.parser.KeptContent(place.contentFrom)...)
	}
}

func (h *holder) Characters(text []byte) error {
	h.addSpan()
	return h.held.Characters(text)
}

func (h *holder) IgnorableWhitespace(text []byte) error {
	err := h.Characters(text)
	h.held.events[len(h.held.events)-1].kind = handler.KindIgnorableWhitespace
	return err
}

func (h *holder) addOther(kind handler.Kind, e otherEvent) error {
	h.addSpan()
	e.depth = h.source.Depth()
	h.held.add(kind, len(h.held.others))
	h.held.others = append(h.held.others, e)
	return nil
}

func (h *holder) Comment(text []byte) error {
	return h.addOther(handler.KindComment, otherEvent{text: h.held.keep(text)})
}

func (h *holder) Instruction(target string, data []byte) error {
	return h.addOther(handler.KindInstruction, otherEvent{target: target, text: h.held.keep(data)})
}

func (h *holder) StartCDATA() error { return h.addOther(handler.KindStartCDATA, otherEvent{}) }

func (h *holder) EndCDATA() error { return h.addOther(handler.KindEndCDATA, otherEvent{}) }

func (h *holder) StartPrefix(ns handler.Namespace) error {
	return h.addOther(handler.KindStartPrefix, otherEvent{namespace: ns})
}

func (h *holder) EndPrefix(ns handler.Namespace) error {
	return h.addOther(handler.KindEndPrefix, otherEvent{namespace: ns})
}

func (h *holder) Warning(w *lexer.Error) error {
	return h.addOther(handler.KindWarning, otherEvent{problem: w})
}

func (h *holder) Invalid(e *lexer.Error) error {
	return h.addOther(handler.KindInvalid, otherEvent{problem: e})
}
