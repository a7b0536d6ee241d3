package engine

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

type queuedEvent struct {
	handler.Event
	start, end lexer.Position
	depth      int
	reader     *Reader // see ReaderOf

	sourceEnd   int64 // with KeepSource
	beforeToken bool  // it is a text that the latest token has ended, and is no part of

	// A report stands for those of its kind that follow it, too: one token can have many thousands.
	followers []*lexer.Error
	begun     bool // its own has been sent
}

type eventQueue struct {
	events  []queuedEvent
	head    int
	current *queuedEvent // being handled; nil if that is the engine's own event
	reports int          // problems since the queue was last empty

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

// advance makes the event the next of those that it stands for, and reports whether that is the last.
func (s *queuedEvent) advance() (last bool) {
	if s.begun {
		s.setProblem(s.followers[0])
		s.followers = s.followers[1:]
	}
	s.begun = true
	return len(s.followers) == 0
}

func (s *queuedEvent) setProblem(problem *lexer.Error) {
	s.Problem = problem
	s.start, s.end = problem.Position, problem.Position
}

// enqueueProblem adds a warning or a validity error.
func (e *Engine) enqueueProblem(kind handler.Kind, problem *lexer.Error) {
	if q := &e.queue; q.head < len(q.events) && !q.holding && !e.over {
		last := &q.events[len(q.events)-1]
		if last.Kind == kind && last.depth == e.depth && (!e.env.KeepSource || last.sourceEnd == e.SourceEnd()) {
			last.followers = append(last.followers, problem)
			return
		}
	}
	e.enqueue(kind, e.depth).setProblem(problem)
}

func (e *Engine) dequeue() *handler.Event {
	q := &e.queue
	if q.ready() {
		q.current = &q.events[q.head]
		if e.reader != nil {
			q.current.Locator, q.current.reader = q.current, e.reader
		}
		if q.current.advance() {
			q.head++
		}
		return &q.current.Event
	}
	if !q.holding {
		q.events = q.events[:0]
		q.head = 0
		q.current = nil
		q.reports = 0
		e.unfinished = e.over || e.scopeEnded || e.documentEnded || e.restoration.active() || len(e.text.bytes) > 0
	}
	return nil
}

// enqueue adds an event for the caller to fill in. It is large, so it is neither cleared nor copied.
func (e *Engine) enqueue(kind handler.Kind, depth int) *queuedEvent {
	q := &e.queue
	if q.holding {
		e.fail(e.stack.Retain(queuedCost))
	}
	if e.over {
		return &q.discarded
	}
	if len(q.events) == cap(q.events) {
		// Append would grow by a quarter, and leave much garbage.
		q.events = append(make([]queuedEvent, 0, max(4, 2*len(q.events))), q.events...)
	}
	q.events = q.events[:len(q.events)+1]
	e.unfinished = true
	slot := &q.events[len(q.events)-1]
	slot.Kind, slot.depth = kind, depth
	slot.beforeToken, slot.begun = false, false
	slot.followers = nil
	if e.env.KeepSource {
		slot.sourceEnd = e.SourceEnd()
	}
	return slot
}

// queuedCost is about what a queued event with an error holds in memory.
const queuedCost = 1 << 10

// emit adds an event of the latest token, after the text that precedes it, for the caller to fill
// in. If it is not wanted, it goes nowhere.
func (e *Engine) emit(kind handler.Kind) *queuedEvent {
	if e.wanted&kind == 0 {
		return &e.queue.discarded
	}
	return e.emitAlways(kind)
}

func (e *Engine) emitAlways(kind handler.Kind) *queuedEvent {
	e.flushText()
	event := e.enqueue(kind, e.depthAt(kind))
	if e.Locating {
		event.start, event.end = e.stack.Lexer().Span()
	}
	return event
}

// emitOwn queues the tag or text that is in e.event.
func (e *Engine) emitOwn() {
	queued := e.emit(e.event.Kind)
	queued.Element, queued.Text = e.event.Element, e.event.Text
}

// Requeue makes problems, which have been events before, the next ones again.
func (e *Engine) Requeue(problems []*handler.Event) {
	if len(problems) == 0 || e.lex == nil {
		return
	}
	e.leaveFastPath()
	again := make([]queuedEvent, len(problems))
	for i, problem := range problems {
		at := problem.Problem.Position
		again[i] = queuedEvent{Event: *problem, start: at, end: at, depth: e.depth}
	}
	e.queue.events = slices.Insert(e.queue.events, e.queue.head, again...)
	e.unfinished = true
}
