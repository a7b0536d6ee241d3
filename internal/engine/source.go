package engine

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

// rawBytes says which of the document's own bytes belong to the latest event, with KeepSource.
type rawBytes struct {
	from, to int64
	held     bool // from stays where it is
	dropping bool // a skip is leaving out the content

	// These two outlast the parse.
	remains  []byte
	unparsed []byte
}

func (e *Engine) documentWindow() *window.Window { return &e.stack.Document().In }

// SourceEnd returns the offset after the document's latest token: in an entity, after the reference.
func (e *Engine) SourceEnd() int64 {
	l := e.stack.Document()
	if e.fast.isOpen() && l == e.lex {
		return l.In.Offset(e.fast.Pos)
	}
	return l.In.Offset(l.Pos)
}

// advanceRaw follows each event.
func (e *Engine) advanceRaw(event *handler.Event) {
	r, in := &e.raw, e.documentWindow()
	if !r.held {
		r.from = r.to
	}
	if r.dropping {
		if event.Kind != handler.KindEndElement {
			return
		}
		r.dropping = false
		r.from = max(r.from, in.Offset(e.stack.Document().Start))
		r.to = r.from
	}
	in.ForEvents.KeepFrom(r.from)

	// What comes before a tag's own event leaves the tag's bytes to that.
	const beforeTag = handler.KindLocator | handler.KindStartPrefix | events.ReportKinds
	switch {
	case event.Kind&beforeTag != 0, event.Kind == handler.KindSkippedEntity && event.Entity.Attribute != "":
	case e.queue.current != nil:
		r.to = max(r.to, e.queue.current.sourceEnd)
	default:
		r.to = e.SourceEnd()
	}
}

// dropRaw leaves out the content of an element that is being skipped.
func (e *Engine) dropRaw() {
	if !e.raw.held {
		e.raw.dropping = true
		e.documentWindow().ForEvents.Stop()
	}
}

// HoldRaw makes the events from the next one on share one Raw, or ends that.
func (e *Engine) HoldRaw(held bool) {
	if held {
		e.raw.from = e.raw.to
	}
	e.raw.held = held
}

// Raw returns the document's bytes between the ends of the latest two events; after the parse,
// those that follow the last.
func (e *Engine) Raw() []byte {
	switch {
	case e.lex == nil:
		return e.raw.remains
	case !e.env.KeepSource || e.raw.from == e.raw.to:
		return nil
	}
	in := e.documentWindow()
	return in.Source(&in.ForEvents, e.raw.from, e.raw.to)
}

// ValueBounds returns the indexes in Raw of the value of the latest start tag's attribute i.
func (e *Engine) ValueBounds(i int) (from, to int, ok bool) {
	tag := e.Latest()
	if !e.env.KeepSource || tag.Kind != handler.KindStartElement || e.stack.Depth() > 0 {
		return 0, 0, false
	}
	if i < 0 || i >= len(tag.Attrs) || tag.Attrs[i].Defaulted {
		return 0, 0, false
	}
	// The event lacks the lexer's namespace declarations, so the two lists need matching up.
	if len(e.tag.written) == 0 {
		for index, a := range e.lex.Attrs {
			if a.Name.Declares == nil {
				e.tag.written = append(e.tag.written, index)
			}
		}
	}
	a, in := e.lex.Attrs[e.tag.written[i]], &e.lex.In
	return int(in.Offset(a.From) - e.raw.from), int(in.Offset(a.To) - e.raw.from), true
}

// Unparsed returns the document's bytes that have been read, and follow the latest event.
func (e *Engine) Unparsed() []byte {
	if e.lex == nil {
		return e.raw.unparsed
	}
	l := e.stack.Document()
	switch {
	case e.env.KeepSource && !e.raw.dropping:
		return l.In.Unparsed(e.raw.to)
	case e.queue.current != nil && e.queue.current.beforeToken:
		return l.In.Unparsed(l.In.Offset(l.Start))
	}
	return l.In.Unparsed(e.SourceEnd())
}

// KeepRemains readies Raw and Unparsed for the time after Close. Ended says that the document has
// reached its end, and was not left at an event.
func (e *Engine) KeepRemains(ended bool) {
	if e.lex == nil || e.err != nil && ended {
		return
	}
	if ended && e.env.KeepSource {
		e.raw.from, e.raw.to = e.raw.to, e.SourceEnd()
		e.raw.remains = slices.Clone(e.Raw())
	}
	e.raw.unparsed = nil
	if rest := e.Unparsed(); len(rest) > 0 { // an empty slice would keep the buffer alive too
		e.raw.unparsed = rest
	}
}

// ForgetRemains lets go of those bytes.
func (e *Engine) ForgetRemains() { e.raw = rawBytes{} }

// KeepElement starts keeping the source of the element whose start was the latest event, and
// returns its offset. The parse must not be resuming.
func (e *Engine) KeepElement() (from int64) {
	start, _ := e.bounds()
	from = e.lex.In.Offset(start)
	e.lex.In.ForElement.KeepFrom(from)
	return from
}

// KeptElement returns that source, once the element's end is the latest event.
func (e *Engine) KeptElement(from int64) []byte {
	_, end := e.bounds()
	in := &e.lex.In
	in.ForElement.Stop()
	return in.Source(&in.ForElement, from, in.Offset(end))
}

// A TagPlace says where a tag stands in the document or entity that holds it.
type TagPlace struct {
	EntityDepth          int
	SourceFrom, SourceTo int64 // as KeepElement counts
	TextFrom, TextTo     int64 // as KeepContent counts
}

// TagPlace returns the place of the tag that was the latest event.
func (e *Engine) TagPlace() TagPlace {
	if e.lex == nil {
		return TagPlace{}
	}
	start, end := e.bounds()
	return TagPlace{
		EntityDepth: e.stack.Depth(),
		SourceFrom:  e.lex.In.Offset(start), SourceTo: e.lex.In.Offset(end),
		TextFrom: e.lex.ConsumedAt(start), TextTo: e.lex.ConsumedAt(end),
	}
}

// SourceIsContent reports whether the document's text says all that its events do, so that another
// parser that reads a part of it, with no DTD, gets the same.
func (e *Engine) SourceIsContent() bool {
	if e.env.Repairs != 0 || e.env.XML11 || e.restoration.leavesOut() {
		return false
	}
	return e.grammar == nil || !e.grammar.HasAttributes() && !e.stack.HasEntities() && e.listened&handler.KindSkippedEntity == 0
}

// KeepContent starts keeping the text of the element whose start was the latest event, unless an
// outer one's is kept, and returns a number for KeptContent.
func (e *Engine) KeepContent(outermost bool) (from int64) {
	_, end := e.bounds()
	from = e.lex.ConsumedAt(end)
	if outermost {
		e.lex.KeptText.KeepFrom(from)
	}
	return from
}

// KeptContent returns what stands between the element's tags, once its end is the latest event.
func (e *Engine) KeptContent(from int64) []byte {
	start, _ := e.bounds()
	return slices.Clip(e.lex.TextBetween(from, max(from, e.lex.ConsumedAt(start))))
}

// DropContent stops the keeping.
func (e *Engine) DropContent() {
	if e.lex != nil {
		e.lex.KeptText.Stop()
	}
}

// DocumentStart returns the offset at which the current document starts.
func (e *Engine) DocumentStart() int64 { return e.lex.In.DocumentStart.Offset }
