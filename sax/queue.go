package sax

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/report"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

type queuedEvent struct {
	handler.Event
	start, end lexer.Position
	depth      int
}

type eventQueue struct {
	events  []queuedEvent
	head    int
	current *queuedEvent // being handled; nil if that is the engine's own event
	reports int          // warnings and skipped entities since the queue was last empty

	// With SkipDTD, the internal subset's events wait here until it has proved sound.
	holding  bool
	holdFrom int

	discarded queuedEvent // takes what is not wanted, or comes after a fatal error
}

// ready reports whether there is an event to dequeue.
func (q *eventQueue) ready() bool {
	return q.head < len(q.events) && (!q.holding || q.head < q.holdFrom)
}

func (q *eventQueue) hold() { q.holding, q.holdFrom = true, len(q.events) }

// dropHeld keeps only the warnings among the held events.
func (q *eventQueue) dropHeld() {
	kept := slices.DeleteFunc(q.events[q.holdFrom:], func(e queuedEvent) bool { return e.Kind != handler.KindWarning })
	q.events = q.events[:q.holdFrom+len(kept)]
}

func (q *eventQueue) release() { *q = eventQueue{events: recycle(q.events)} }

func (e *engine) dequeue() *handler.Event {
	q := &e.queue
	if q.ready() {
		q.current = &q.events[q.head]
		q.head++
		return &q.current.Event
	}
	if !q.holding {
		q.events = q.events[:0]
		q.head = 0
		q.current = nil
		q.reports = 0
		e.busy = e.over || len(e.text.bytes) > 0
	}
	return nil
}

// enqueue adds an event for the caller to fill in. It is large, so it is neither cleared nor copied.
func (e *engine) enqueue(kind handler.Kind, depth int) *queuedEvent {
	q := &e.queue
	if q.holding {
		e.fail(e.stack.Retain(queuedCost))
	}
	if e.over {
		return &q.discarded
	}
	q.events, e.busy = slices.Grow(q.events, 1)[:len(q.events)+1], true
	slot := &q.events[len(q.events)-1]
	slot.Kind, slot.depth = kind, depth
	return slot
}

// queuedCost is about what a queued event with an error holds in memory.
const queuedCost = 1 << 10

// emit adds an event of the latest token, after the text that precedes it, for the caller to fill
// in. If it is not wanted, it goes nowhere.
func (e *engine) emit(kind handler.Kind) *queuedEvent {
	if e.wanted&kind == 0 {
		return &e.queue.discarded
	}
	e.flushText()
	event := e.enqueue(kind, e.depthAt(kind))
	if e.locating {
		event.start, event.end = e.stack.Lexer().Span()
	}
	return event
}

// emitOwn queues the tag or text that is in e.event.
func (e *engine) emitOwn() {
	queued := e.emit(e.event.Kind)
	queued.Element, queued.Text = e.event.Element, e.event.Text
}

// emitProblem queues a report. It does not interrupt text, which must come whole.
func (e *engine) emitProblem(kind handler.Kind, problem *Error) {
	e.stack.Describe(problem)
	event := e.enqueue(kind, e.depth)
	event.Problem = problem
	event.start = problem.Position
	event.end = problem.Position
}

// countReport bounds the reports that entities can multiply, and that one tag can pile up.
// A piece of text stays below the floor.
func (e *engine) countReport() {
	const floor = 32 << 20
	e.fail(e.stack.ChargeReport())
	e.queue.reports++
	if e.queue.reports > max(e.env.Limits.TokenSize, floor)/queuedCost {
		l := e.stack.Lexer()
		e.fail(l.Exceeded(l.Start, lexer.TokenSizeLimit, "one token, with all the warnings about it,"))
	}
}

// depthAt returns the depth that a locator gives for an event of the latest token.
func (e *engine) depthAt(kind handler.Kind) int {
	if kind == handler.KindEndElement || kind == handler.KindEndPrefix {
		return e.depth + 1
	}
	return e.depth
}

// A locator is the engine as a handler.Locator.
type locator engine

func (l *locator) Span() (start, end lexer.Position) {
	if queued := l.queue.current; queued != nil {
		return queued.start, queued.end
	}
	if l.lex == nil {
		return start, end
	}
	return l.lex.Span()
}

func (l *locator) Depth() int {
	if queued := l.queue.current; queued != nil {
		return queued.depth
	}
	return (*engine)(l).depthAt(l.event.Kind)
}

// A sink is the engine as a report.Sink.
type sink engine

func (s *sink) Entered(entity report.Entity) {
	(*engine)(s).emit(handler.KindStartEntity).Entity = handler.Entity(entity)
}

func (s *sink) Left(entity report.Entity) {
	(*engine)(s).emit(handler.KindEndEntity).Entity = handler.Entity(entity)
}

func (s *sink) Skipped(entity report.Entity, why *Error) {
	e := (*engine)(s)
	e.dtd.incomplete = true
	switch {
	case e.skipDepth > 0:
	case e.listened&handler.KindSkippedEntity != 0:
		e.countReport()
		e.stack.Describe(why)
		event := e.emit(handler.KindSkippedEntity)
		event.Entity, event.Problem = handler.Entity(entity), why
	case !entity.Parameter:
		e.fail(why)
	}
}

func (s *sink) Invalid(err *Error) {
	e := (*engine)(s)
	e.dtd.invalid = true
	switch {
	case !e.env.Validate:
	case e.listened&handler.KindInvalid != 0:
		if err.Code == lexer.ValidEntityDeclared { // a tag has few of any other
			e.countReport()
		}
		e.emitProblem(handler.KindInvalid, err)
	default:
		e.fail(err)
	}
}

func (s *sink) Warn(warning *Error) {
	if e := (*engine)(s); e.listened&handler.KindWarning != 0 {
		if warning.Class != lexer.Validity { // those are bounded by the DTD's size
			e.countReport()
		}
		e.emitProblem(handler.KindWarning, warning)
	}
}
