package sax

import (
	"bytes"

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
}

func (q *eventQueue) empty() bool { return q.head == len(q.events) }

func (q *eventQueue) release() { *q = eventQueue{events: recycle(q.events)} }

func (e *engine) dequeue() *handler.Event {
	q := &e.queue
	if q.empty() {
		q.events, q.head, q.current, q.reports = q.events[:0], 0, nil, 0
		e.busy = e.over || len(e.text.bytes) > 0
		return nil
	}
	q.current = &q.events[q.head]
	q.head++
	return &q.current.Event
}

func (e *engine) emitKind(kind handler.Kind) {
	if e.wanted&kind != 0 {
		e.emit(handler.Event{Kind: kind})
	}
}

// emit queues an event of the latest token, if it is wanted, after the text that precedes it.
func (e *engine) emit(event handler.Event) {
	if e.wanted&event.Kind == 0 {
		return
	}
	e.flushText()
	queued := queuedEvent{Event: event, depth: e.depthAt(event.Kind)}
	if e.locating {
		queued.start, queued.end = e.stack.Lexer().Span()
	}
	e.enqueue(queued)
}

func (e *engine) enqueue(event queuedEvent) {
	switch {
	case e.over:
	case e.dtd.holding && event.Kind != handler.KindWarning:
		event.Text = bytes.Clone(event.Text)
		e.dtd.held = append(e.dtd.held, event)
		e.fail(e.stack.Retain(queuedCost + len(event.Text)))
	default:
		e.queue.events, e.busy = append(e.queue.events, event), true
	}
}

// queuedCost is about what a queued event with an error holds in memory.
const queuedCost = 1 << 10

// emitProblem queues a report. It does not interrupt text, which must come whole.
func (e *engine) emitProblem(kind handler.Kind, problem *Error) {
	e.stack.Describe(problem)
	e.enqueue(queuedEvent{handler.Event{Kind: kind, Problem: problem}, problem.Position, problem.Position, e.depth})
}

// countReport bounds the reports that one tag can pile up. A piece of text stays below the floor.
func (e *engine) countReport() {
	const floor = 32 << 20
	if e.queue.reports++; e.queue.reports > max(e.env.Limits.TokenSize, floor)/queuedCost {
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

func (s *sink) Entered(entity report.Entity) { s.bound(handler.KindStartEntity, entity) }
func (s *sink) Left(entity report.Entity)    { s.bound(handler.KindEndEntity, entity) }

func (s *sink) bound(kind handler.Kind, entity report.Entity) {
	if s.wanted&kind != 0 {
		(*engine)(s).emit(handler.Event{Kind: kind, Entity: handler.Entity(entity)})
	}
}

func (s *sink) Skipped(entity report.Entity, why *Error) {
	e := (*engine)(s)
	e.dtd.incomplete = true
	switch {
	case e.skipDepth > 0:
	case e.listened&handler.KindSkippedEntity != 0:
		e.countReport()
		e.stack.Describe(why)
		e.emit(handler.Event{Kind: handler.KindSkippedEntity, Entity: handler.Entity(entity), Problem: why})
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
