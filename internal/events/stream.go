package events

import (
	"errors"
	"fmt"
	"io"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A Skipper can silence the content of the element whose start was the latest event.
type Skipper interface {
	Skip()
	// PassOver is Skip, but an entity that was not read is still reported.
	PassOver()
}

// Obey acts on what a handler has returned for an event of the given kind. It returns the errors
// that are no request to skip.
func Obey(err error, kind handler.Kind, s Skipper) error {
	switch {
	case err == nil || !errors.Is(err, handler.SkipElement) || errors.Is(err, handler.Stop):
		return err
	case kind != handler.KindStartElement:
		return fmt.Errorf("sax: only StartElement may return SkipElement, not the method for %v: %w", kind, err)
	case errors.Is(err, ErrPassOver):
		s.PassOver()
	default:
		s.Skip()
	}
	return nil
}

// A puller is what a Stream needs of any source.
type puller interface {
	Skipper
	Next() (*handler.Event, error)
	// SendTo lets Next send events to h itself, as far as the end of the element at depth. An event
	// comes back with an error only if that is h's.
	SendTo(h handler.Content, depth int)
	IsSending() bool
	SetRecordDepth(depth int) (previous int)
	EndAfterTimeout()
	BeginRecordLimit()
	EndRecordLimit() (ok bool)
	Depth() int
	Start() lexer.Position
	Latest() *handler.Event
	Document() *handler.Document
}

// A Parser is a source that is this module's engine, which can do more, and faster. Package engine
// describes the methods.
type Parser interface {
	handler.Source
	puller
	ElementKeeper
	ContentKeeper
	Divider
	Guard() *Guard
}

// A Divider is told by package records where a document can be cut, and tells it where one has been.
type Divider interface {
	SetDependentDepth(depth int)
	SetReadAhead(isAhead bool)
	StartsIndependent() bool
	IsResuming() bool
}

// A TagPlace says where a tag stands in the document or entity that holds it.
type TagPlace struct {
	EntityDepth          int
	SourceFrom, SourceTo int64 // as KeepElement counts
	TextFrom, TextTo     int64 // as KeepContent counts
}

// An ElementKeeper gives package records the start tags around a record, and its place and bytes.
type ElementKeeper interface {
	OpenElements() ([]*handler.Element, error)
	WriteStart(start *lexer.Position)
	KeepElement() (from int64, ok bool)
	KeptElement(from int64) []byte
	TagPlace() TagPlace
}

// A ContentKeeper gives the decoder of structs an element's inner XML as it is written, and its place.
type ContentKeeper interface {
	StartOfElement() lexer.Position
	SourceIsContent() bool
	KeepContent(outermost bool) (from int64)
	KeptContent(from int64) []byte
	DropContent()
}

// A TagObserver is told by package records of the tags that are outside all records.
type TagObserver interface {
	StartTag(start, end lexer.Position)
	EndTag(start, end lexer.Position)
}

// A Link, embedded in a source, lets a Stream reach the parser behind it.
type Link struct {
	observer TagObserver
	owner    handler.Source
	parser   Parser
	divert   func(problem *handler.Event) error
}

func (l *Link) linked() *Link { return l }

// NewLink returns the link for owner, which gives parser's events, less the problems that go to divert.
// The parser is nil if owner's events must be asked for one by one.
func NewLink(owner handler.Source, parser Parser, divert func(problem *handler.Event) error) Link {
	return Link{owner: owner, parser: parser, divert: divert}
}

// Observed returns l with an observer. It is no method, since sources that embed a Link would export that.
func Observed(l Link, observer TagObserver) Link {
	l.observer = observer
	return l
}

// A Stream reads a source element by element, by the fastest way that the source has.
type Stream struct {
	puller
	Source   handler.Source
	Parser   Parser // nil if the source is not known to be one
	Guard    *Guard
	Observer TagObserver // or nil

	// SurvivesTimeout is set while nothing is half read, so that the source may go on after a timeout.
	SurvivesTimeout bool
	// Wrap, if it is not nil, gives the handler that Feed sends to in place of the one that it is given.
	Wrap func(h handler.Content) handler.Content
	// alwaysListened is what a source between the parser and the stream listens to for itself.
	alwaysListened handler.Kind

	// Divert, if it is not nil, takes the problems that Next would return.
	Divert func(problem *handler.Event) error
	// Err is the source's error, io.EOF too, once it has given one.
	Err error
}

// NewStream returns the stream of src.
func NewStream(src handler.Source) Stream {
	if p, ok := src.(Parser); ok {
		return Stream{puller: p, Source: src, Parser: p, Guard: p.Guard()}
	}
	// A type that embeds a linked source may change its events, and so must be asked for each.
	if has, ok := src.(interface{ linked() *Link }); ok && has.linked().owner == src {
		l := has.linked()
		if l.parser == nil {
			return Stream{puller: &plainSource{Source: src}, Source: src, Guard: new(Guard), Divert: l.divert}
		}
		s := Stream{puller: l.parser, Source: src, Parser: l.parser, Guard: l.parser.Guard(), Divert: l.divert, Observer: l.observer}
		if l.divert != nil {
			s.alwaysListened = ProblemKinds
		}
		return s
	}
	return Stream{puller: &plainSource{Source: src}, Source: src, Guard: new(Guard)}
}

// Listen is the source's, but also works while the guard is busy.
func (s *Stream) Listen(kinds handler.Kind) (previous handler.Kind) {
	if s.Parser == nil {
		return s.Source.Listen(kinds)
	}
	return s.Parser.Listen(kinds|s.alwaysListened) &^ s.alwaysListened
}

// Locator returns the source's quickest locator.
func (s *Stream) Locator() handler.Locator {
	if s.Parser != nil {
		return s.Parser
	}
	return s.Source
}

// Next returns the next event. An error comes with an event only if it is from the handler of SendTo.
func (s *Stream) Next() (*handler.Event, error) {
	for s.Err == nil {
		e, err := s.puller.Next()
		switch {
		case e == nil:
			s.Err = err
			if !s.SurvivesTimeout {
				s.EndAfterTimeout()
			}
		case s.Divert != nil && e.Kind&ProblemKinds != 0:
			s.Err = s.Guarded(func() error { return s.Divert(e) })
		default:
			return e, err
		}
	}
	return nil, s.Err
}

// Warn gives a warning of a consumer's own to whoever takes the source's.
func (s *Stream) Warn(w *lexer.Error) {
	if s.Divert != nil && s.Err == nil {
		s.Err = s.Guarded(func() error { return s.Divert(&handler.Event{Kind: handler.KindWarning, Problem: w}) })
	}
}

// Guarded runs call, which leads to the program's own code, and returns its error, or else the one
// for having reset the reader from there.
func (s *Stream) Guarded(call func() error) error {
	s.Guard.Enter()
	defer s.Guard.Leave()
	err := call()
	if s.Guard.failed {
		s.Err = ErrBusy
		return ErrBusy
	}
	return err
}

// Feed sends h the element whose start was the latest event, with start in place of that, and the
// kinds of event that the source listens to. It reads through the element's end whatever h
// returns, and no further. The error is the source's, or else h's.
func (s *Stream) Feed(h handler.Content, start *handler.Element) error {
	return s.Guarded(func() error { return s.feed(h, start) })
}

func (s *Stream) feed(h handler.Content, start *handler.Element) error {
	return s.Limited(func() error { return s.feedAll(h, start) })
}

// Limited holds read, which reads the element whose start was the latest event, to MaxRecordSize.
func (s *Stream) Limited(read func() error) error {
	s.BeginRecordLimit()
	err := read()
	if s.EndRecordLimit() {
		return err
	}
	for s.Err == nil {
		_, _ = s.Next() // the events that are queued come before the error
	}
	return s.Err
}

func (s *Stream) feedAll(h handler.Content, start *handler.Element) error {
	if s.Wrap != nil {
		h = s.Wrap(h)
	}
	depth, empty := s.Depth(), start.SelfClosing
	err := h.StartElement(start)
	if err != nil {
		err = Obey(err, handler.KindStartElement, s.puller)
	}
	if err == nil && empty {
		err = s.feedEach(h, depth)
	} else if err == nil {
		err = s.feedContent(h, depth)
	}
	if err == nil {
		return nil
	}
	if failure := s.Finish(depth); failure != nil {
		return failure
	}
	return err
}

func (s *Stream) feedContent(h handler.Content, depth int) error {
	s.SendTo(h, depth)
	defer s.SendTo(nil, 0)
	return s.feedEach(h, depth)
}

func (s *Stream) feedEach(h handler.Content, depth int) error {
	for {
		e, err := s.Next()
		if e == nil {
			return err
		}
		last := e.Kind == handler.KindEndElement && s.Depth() == depth
		switch {
		case err != nil:
		case last:
			err = h.EndElement(e.Name)
		default:
			err = e.Send(h)
		}
		if err != nil {
			err = Obey(err, e.Kind, s.puller)
		}
		if err != nil || last {
			return err
		}
	}
}

// Finish reads through the end of the element at depth, unless that has come already.
func (s *Stream) Finish(depth int) error {
	for e := s.Latest(); s.Err == nil; e, _ = s.Next() {
		if now := s.Depth(); now < depth || now == depth && e.Kind == handler.KindEndElement {
			return nil
		}
		if e.Kind == handler.KindStartElement {
			s.PassOver()
		}
	}
	if s.Err == io.EOF { //nolint:errorlint // a reader's error may wrap EOF
		s.Err = io.ErrUnexpectedEOF // no parser ends so, but another source might
	}
	return s.Err
}

// A plainSource does for any source what the engine does itself.
type plainSource struct {
	handler.Source
	latest   *handler.Event
	document handler.Document
	open     int
	skipped  Nesting

	recordDepth int
}

func (p *plainSource) Next() (*handler.Event, error) {
	if p.Latest().Kind == handler.KindEndElement {
		p.open--
	}
	for {
		e, err := p.Source.Next()
		if err != nil {
			return nil, err
		}
		if p.skipped.Follow(e.Kind) && e.Kind&ReportKinds == 0 {
			continue
		}
		p.latest = e
		switch e.Kind {
		case handler.KindStartElement:
			p.open++
		case handler.KindStartDocument:
			p.document = e.Document
		}
		return e, nil
	}
}

func (p *plainSource) Latest() *handler.Event {
	if p.latest == nil {
		p.latest = new(handler.Event)
	}
	return p.latest
}

func (p *plainSource) Start() lexer.Position {
	start, _ := p.Span()
	return start
}

func (p *plainSource) SetRecordDepth(depth int) (previous int) {
	previous, p.recordDepth = p.recordDepth, depth
	return previous
}

func (p *plainSource) Skip()                       { p.skipped.Enter() }
func (p *plainSource) PassOver()                   { p.skipped.Enter() }
func (p *plainSource) SendTo(handler.Content, int) {}
func (p *plainSource) IsSending() bool             { return false }
func (p *plainSource) EndAfterTimeout()            {}
func (p *plainSource) BeginRecordLimit()           {}
func (p *plainSource) EndRecordLimit() bool        { return true }
func (p *plainSource) Depth() int                  { return p.open }
func (p *plainSource) Document() *handler.Document { return &p.document }
