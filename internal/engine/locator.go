package engine

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// Span returns where the latest event starts and ends.
func (e *Engine) Span() (start, end lexer.Position) {
	e.WriteSpan(&start, &end)
	return start, end
}

// WriteSpan is Span, for a caller that has a place for it.
func (e *Engine) WriteSpan(start, end *lexer.Position) {
	switch {
	case e.queue.current != nil:
		*start, *end = e.queue.current.start, e.queue.current.end
	case e.lex == nil:
		*start, *end = lexer.Position{}, lexer.Position{}
	default:
		from, to := e.bounds()
		e.lex.WriteSpan(start, end, from, to)
	}
}

// Start is the first half of Span.
func (e *Engine) Start() (start lexer.Position) {
	e.WriteStart(&start)
	return start
}

// WriteStart is Start, for a caller that has a place for it.
func (e *Engine) WriteStart(start *lexer.Position) {
	switch {
	case e.fast.isOpen():
		from, _ := e.fast.bounds()
		e.lex.WritePosition(start, from)
	case e.queue.current != nil || e.lex == nil:
		*start, _ = e.Span()
	default:
		*start = e.lex.Position(e.lex.Start)
	}
}

// StartOfElement returns the position of the start tag that is, or belongs to, the latest event.
func (e *Engine) StartOfElement() lexer.Position {
	if e.lex == nil || e.Latest().Kind != handler.KindEndElement {
		return e.Start()
	}
	open := e.lex.Open
	if e.fast.isOpen() {
		open = e.fast.Open
	}
	return e.lex.StartOf(open[:len(open)+1], len(open)) // the stack's next slot still holds it
}

// bounds returns the window indexes of the latest token, whoever holds the cursor.
func (e *Engine) bounds() (from, to int) {
	if e.fast.isOpen() {
		return e.fast.bounds()
	}
	return e.lex.Start, e.lex.Pos
}

// Depth returns the number of elements that are open during the latest event.
func (e *Engine) Depth() int {
	if queued := e.queue.current; queued != nil {
		return queued.depth
	}
	return e.depthAt(e.event.Kind)
}

// depthAt returns the depth that a locator gives for an event of the latest token.
func (e *Engine) depthAt(kind handler.Kind) int {
	if kind == handler.KindEndElement || kind == handler.KindEndPrefix {
		return e.depth + 1
	}
	return e.depth
}

// A locator is an engine that shows a handler no more than it should use.
type locator struct{ engine *Engine }

func (l locator) Span() (start, end lexer.Position) {
	l.engine.WriteSpan(&start, &end)
	return start, end
}

func (l locator) WriteSpan(start, end *lexer.Position) { l.engine.WriteSpan(start, end) }
func (l locator) Depth() int                           { return l.engine.Depth() }

// EmitLocator queues the event that gives a handler its locator.
func (e *Engine) EmitLocator() { e.emit(handler.KindLocator).Locator = locator{e} }
