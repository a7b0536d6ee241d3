package records

import (
	"errors"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// OnInnerMatch has found called, while the record is read, for each element inside it that a path
// matches too. Such an element is part of this record, and never a record of its own. Call it before
// the method that reads the record. It makes that a little slower.
func (r *Record) OnInnerMatch(found func(start lexer.Position)) {
	f := r.finder
	if f == nil || r.read || !f.mayNest {
		return
	}
	if f.contentTests > 0 && !f.isHolding() { // the tests must be tried on the elements inside
		if _, err := r.check(); err != nil || !f.hold() {
			return
		}
		f.stream.SetRecordDepth(f.depth)
		f.noteHeldRecord()
	}
	s := &f.inner
	if s.finder == nil {
		s.finder, s.Relay, s.wrap = f, handler.NewRelay(s.passOn), s.around
	}
	s.found = found
	f.stream.Wrap = s.wrap
}

// An innerSearch stands before the handler of a record, and follows the paths through all its
// elements, those that the handler skips too.
type innerSearch struct {
	*handler.Relay
	finder *finder
	found  func(start lexer.Position)
	wrap   func(next handler.Content) handler.Content // around, as a value that is made once

	next    handler.Content
	depth   int
	skipped events.Nesting
}

func (s *innerSearch) around(next handler.Content) handler.Content {
	s.next, s.skipped = next, 0
	return s
}

// endInnerSearch takes the matcher back to the record, whose reading may have ended at any depth.
func (f *finder) endInnerSearch() {
	f.stream.Wrap = nil
	for ; f.inner.depth > 1; f.inner.depth-- {
		f.matcher.Leave()
	}
	f.inner.depth = 0
}

func (s *innerSearch) StartElement(e *handler.Element) error {
	s.depth++
	first, deeper := -1, true // the matcher is in the record already
	if s.depth > 1 {
		first, deeper = s.finder.matcher.Enter(e)
	}
	if first >= 0 {
		s.found(s.finder.stream.Start())
	}
	if s.skipped.Follow(handler.KindStartElement) {
		return nil
	}
	err := s.next.StartElement(e)
	if err != nil && deeper && errors.Is(err, handler.SkipElement) {
		s.skipped.Enter()
		return nil
	}
	return err
}

func (s *innerSearch) EndElement(name handler.Name) error {
	s.depth--
	if s.depth > 0 {
		s.finder.matcher.Leave()
	}
	if s.skipped.Follow(handler.KindEndElement) {
		return nil
	}
	return s.next.EndElement(name)
}

func (s *innerSearch) Characters(text []byte) error {
	if s.skipped.Inside() {
		return nil
	}
	return s.next.Characters(text)
}

func (s *innerSearch) passOn(e *handler.Event) error {
	if s.skipped.Inside() && e.Kind&events.ReportKinds == 0 {
		return nil
	}
	return e.Send(s.next)
}
