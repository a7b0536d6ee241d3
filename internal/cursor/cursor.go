// Package cursor takes one element at a time from any source of events. Records, both trees, edit,
// extract and the methods of sax.Reader all read through a [Cursor], so they behave alike.
package cursor

import (
	"errors"
	"io"
	"os"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A Cursor reads a source event by event with Next, or an element at a time with the methods of
// element.go. Its events come from one of three places:
//
//   - DIRECTLY FROM THE PARSER, if the source is a sax.Reader, bare or inside filter.Problems. The
//     parser then skips content, counts depth and calls handlers itself, which is fastest.
//   - FROM ANY OTHER SOURCE, by its public methods. The cursor then does those jobs; see source.go.
//     Each of the parser's events points back to it. So if the source passes those on, the cursor can
//     still ask the parser for the record's limit, the namespaces in scope and inner XML.
//   - FROM MEMORY, between Hold and Release. Hold reads an element ahead, so that it can be searched,
//     and that element then takes the place of the source; see held.go.
//
// The first error stays in Err, and every method returns it from then on. Resume clears only a timeout.
type Cursor struct {
	input
	Parser *engine.Reader // behind the source; nil while none is known

	// These two are the parser's if the source is read directly, and otherwise the cursor's own.
	guard *engine.Guard
	Marks *engine.RecordMarks // where a loop over records notes its place

	// Err is the source's error, io.EOF too, once it has given one.
	Err error
	// Divert, if it is not nil, takes the problems that Next would return.
	Divert func(problem *handler.Event) error
	// OnTag, if it is not nil, sees every start and end tag, those in skipped content too.
	OnTag func(e *handler.Event)
	// Tags is the observer that an [Observed] source has, or nil.
	Tags TagObserver

	observed *Observed    // the outermost of those around the source, or nil
	always   handler.Kind // is listened to for Divert, whatever the consumer asks for

	reading     int   // how many calls that read an element whole are under way
	interrupted error // takes the place of a timeout that has come during one of them
	limit       sizeLimit
	content     contentCheck
	watcher     tagWatcher
	excerpt     events.Excerpt
	held        *heldElement // nil until an element is held
}

// Reset makes c read src. It keeps c's memory.
func (c *Cursor) Reset(src handler.Source) {
	*c = Cursor{excerpt: c.excerpt, held: c.held}
	c.observed, _ = src.(*Observed)
	for o := c.observed; o != nil; o, _ = src.(*Observed) {
		c.Divert, c.always = o.divert, events.ProblemKinds
		c.Tags = c.observed.Tags
		src = o.Source
	}
	c.source = src
	c.Parser, c.direct = parserOf(src)
	if c.direct != nil {
		c.guard, c.Marks = &c.direct.Guard, &c.direct.Record
	} else {
		c.guard, c.Marks = new(engine.Guard), new(engine.RecordMarks)
		c.latest = new(handler.Event)
	}
}

// IsDirect reports whether the events come directly from the parser.
func (c *Cursor) IsDirect() bool { return c.direct != nil }

// Busy returns an error if the source is inside a call to the program, and so may not be moved.
func (c *Cursor) Busy() error { return c.guard.Err() }

// Next returns the next event. An error comes with an event only if the parser has sent that event
// to a handler itself, and the error is the handler's.
func (c *Cursor) Next() (e *handler.Event, err error) {
	for c.Err == nil {
		if c.direct != nil {
			e, err = c.direct.Next()
		} else {
			e, err = c.nextFromSource()
		}
		if e == nil {
			c.fail(err)
			break
		}
		if c.OnTag != nil && e.Kind&events.TagKinds != 0 && err == nil { // with an error, the watcher has had it
			c.OnTag(e)
		}
		switch {
		case c.skipped.Follow(e.Kind) && e.Kind&c.passesSkip == 0:
		case c.Divert != nil && e.Kind&events.ProblemKinds != 0:
			c.Err = c.guarded(func() error { return c.Divert(e) })
		default:
			return e, err
		}
	}
	return nil, c.Err
}

// fail keeps the source's error. A timeout in the middle of an element that is read whole is final,
// since the part that was read is gone.
func (c *Cursor) fail(err error) {
	c.Err = err
	if c.reading > 0 && errors.Is(err, os.ErrDeadlineExceeded) {
		c.interrupted = engine.Interrupted(err)
		if c.Parser != nil {
			c.Parser.EndAfterTimeout(c.interrupted)
		}
	}
}

// Resume follows an error that the program has been given. After a timeout, c reads on if it can,
// and otherwise has an error that is no timeout. Resume reports whether the error was a timeout.
func (c *Cursor) Resume() (timedOut bool) {
	if c.interrupted == nil && !errors.Is(c.Err, os.ErrDeadlineExceeded) {
		return false
	}
	c.Err = c.interrupted
	return true
}

// Listen sets the kinds of event that Next returns, and returns those that it returned so far.
func (c *Cursor) Listen(kinds handler.Kind) (previous handler.Kind) {
	return c.listen(kinds|c.always) &^ c.always
}

// ListenToSource is Listen, but it reaches the source while an element is held too.
func (c *Cursor) ListenToSource(kinds handler.Kind) (previous handler.Kind) {
	return c.underHeld().listen(kinds|c.always) &^ c.always
}

// Latest returns the event that Next gave last.
func (c *Cursor) Latest() *handler.Event {
	if c.direct != nil {
		return c.direct.Latest()
	}
	return c.latest
}

// Depth returns the number of open elements. It may leave out those that were open before c was reset.
func (c *Cursor) Depth() int {
	if c.direct != nil {
		return c.direct.Depth()
	}
	return c.depth
}

// Locator returns the quickest locator of the latest event.
func (c *Cursor) Locator() handler.Locator {
	if c.direct != nil {
		return c.direct
	}
	return c.source
}

// WriteStart sets start to where the latest event starts.
func (c *Cursor) WriteStart(start *lexer.Position) {
	if c.direct != nil {
		c.direct.WriteStart(start)
	} else {
		*start, _ = c.source.Span()
	}
}

// Start returns where the latest event starts.
func (c *Cursor) Start() (start lexer.Position) {
	c.WriteStart(&start)
	return start
}

// StartOfElement is Start, but for an end tag it gives the place of the start tag, if that is known.
func (c *Cursor) StartOfElement() lexer.Position {
	switch {
	case c.IsHolding():
		return c.held.startOfElement()
	case c.parserInStep():
		return c.Parser.StartOfElement()
	}
	return c.Start()
}

// Document returns the start of the current document, as far as it is known.
func (c *Cursor) Document() *handler.Document {
	switch {
	case c.document != nil:
		return c.document
	case c.Parser != nil:
		return c.Parser.Document()
	}
	return new(handler.Document)
}

// Skip silences the content of the element whose start was the latest event. ReportsUnread says
// whether an entity in it that was not read is still reported.
func (c *Cursor) Skip(reportsUnread bool) {
	if c.direct != nil && c.OnTag == nil {
		c.direct.Skip(reportsUnread)
		return
	}
	c.skipped.Enter()
	c.passesSkip = events.ReportKinds
	if reportsUnread {
		c.passesSkip = events.ProblemKinds
	}
}

// Finish reads through the end of the element at depth, unless that has come already.
func (c *Cursor) Finish(depth int) error {
	for e := c.Latest(); c.Err == nil; e, _ = c.Next() {
		if now := c.Depth(); now < depth || now == depth && e.Kind == handler.KindEndElement {
			return nil
		}
		if e.Kind == handler.KindStartElement && !c.skipped.Inside() {
			c.Skip(true)
		}
	}
	if c.Err == io.EOF { //nolint:errorlint // a reader's error may wrap EOF
		c.Err = io.ErrUnexpectedEOF // no parser ends so, but another source might
	}
	return c.Err
}

// guarded runs call, which leads to the program's own code. It returns the error of call, or else the
// one for having reset the reader from there.
func (c *Cursor) guarded(call func() error) error {
	c.guard.Enter()
	defer c.guard.Leave()
	err := call()
	if c.guard.Failed() {
		c.Err = engine.ErrBusy
		return c.Err
	}
	return err
}
