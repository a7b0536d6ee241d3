package cursor

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// An input is where a cursor's events come from, with what the cursor has to remember of them.
type input struct {
	source handler.Source
	direct *engine.Reader // if it is not nil, it is asked in place of source, and keeps the next four itself

	latest   *handler.Event
	depth    int
	afterEnd bool // the latest event is an end tag, whose element depth still counts
	document *handler.Document

	skipped    events.Nesting
	passesSkip handler.Kind // the kinds that the skip does not silence
}

func (in *input) listen(kinds handler.Kind) (previous handler.Kind) {
	if in.direct != nil {
		return in.direct.Listen(kinds) // unlike sax.Reader's, it works while the guard is busy
	}
	return in.source.Listen(kinds)
}

// A Handle, embedded in sax.Reader, leads a cursor to that reader's parser.
type Handle struct {
	owner  handler.Source
	parser *engine.Reader
}

// NewHandle returns the handle for owner, whose events are exactly those of parser.
func NewHandle(owner handler.Source, parser *engine.Reader) Handle { return Handle{owner, parser} }

func (h *Handle) handle() *Handle { return h }

// parserOf returns the parser behind src, if any, and the same again if it may be read directly.
// A type that embeds a sax.Reader may change the events, and so must be asked for each.
func parserOf(src handler.Source) (parser, direct *engine.Reader) {
	switch s := src.(type) {
	case *engine.Reader:
		return s, s
	case interface{ handle() *Handle }:
		if s.handle().owner == src {
			direct = s.handle().parser
		}
		return s.handle().parser, direct
	}
	return nil, nil
}

// parserInStep reports whether the cursor's latest event is the parser's latest event too.
func (c *Cursor) parserInStep() bool {
	return c.direct != nil || c.Parser != nil && c.latest == c.Parser.Latest()
}

func (c *Cursor) nextFromSource() (*handler.Event, error) {
	e, err := c.source.Next()
	if err != nil {
		return nil, err
	}
	if c.afterEnd {
		c.depth--
	}
	c.latest, c.afterEnd = e, e.Kind == handler.KindEndElement
	switch e.Kind {
	case handler.KindStartElement:
		c.depth++
	case handler.KindStartDocument:
		c.document = new(e.Document)
	}
	if c.Parser == nil {
		c.Parser = engine.ReaderOf(e)
	}
	if c.content.on {
		c.content.received.Add(e)
	}
	if c.limit.max > 0 && !c.skipped.Inside() {
		if err := c.limit.add(e); err != nil {
			return nil, err
		}
	}
	return e, nil
}

// A TagObserver is told by package records of the tags that are outside all records.
type TagObserver interface {
	StartTag(e *handler.Element, at handler.Locator)
	EndTag(at handler.Locator)
}

// An Observed is a source whose problems go to a function. A cursor reads the source inside it as
// fast as it would without it.
type Observed struct {
	handler.Source
	Tags TagObserver // may be nil

	take  func(problem *handler.Event) error
	guard *engine.Guard
	err   error // of take
}

// Observe returns src without its problems, which go to take.
func Observe(src handler.Source, take func(problem *handler.Event) error) *Observed {
	var inner Cursor
	inner.Reset(src)
	o := &Observed{Source: src, take: take, guard: inner.guard}
	o.Listen(o.Listen(0))
	return o
}

// Listen implements handler.Source.
func (o *Observed) Listen(kinds handler.Kind) (previous handler.Kind) {
	return o.Source.Listen(kinds|events.ProblemKinds) &^ events.ProblemKinds
}

// Next implements handler.Source.
func (o *Observed) Next() (*handler.Event, error) {
	for o.err == nil {
		e, err := o.Source.Next()
		if err != nil || e.Kind&events.ProblemKinds == 0 {
			return e, err
		}
		o.err = o.divert(e)
	}
	return nil, o.err
}

func (o *Observed) divert(problem *handler.Event) error {
	o.guard.Enter()
	defer o.guard.Leave()
	o.err = o.take(problem)
	return o.err
}

// Warn gives a warning of the consumer's own to whoever takes the source's problems.
func (c *Cursor) Warn(w *lexer.Error) {
	if c.observed != nil && c.Err == nil {
		c.Err = c.guarded(func() error { return c.observed.divert(&handler.Event{Kind: handler.KindWarning, Problem: w}) })
	}
}
