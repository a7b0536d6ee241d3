package schema

import (
	"errors"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/validate"
)

// Source returns the events of src, and validates them on the way. Src must not be inside an element yet.
//
// A fault comes before the event that shows it, so a record that has ended has been found valid. It
// is an event if the caller listens to [handler.KindInvalid], and otherwise the error that ends the source.
func (s *Schema) Source(src handler.Source) handler.Source {
	v := &source{Source: src, validator: validate.New(s.components)}
	v.validator.Locator = src
	if src.Depth() > 0 {
		v.err = errInsideElement
	}
	v.kinds = src.Listen(0)
	src.Listen(v.kinds | neededKinds)
	return v
}

var errInsideElement = errors.New("schema: the source is inside an element already, and validation must see the whole document")

// A source reads one event ahead of its caller, so that it can give that event's faults first.
type source struct {
	handler.Source
	validator *validate.Validator
	kinds     handler.Kind   // that the caller listens to
	held      *handler.Event // it comes after the faults that it has shown
	fault     handler.Event
	err       error
}

func (s *source) Listen(kinds handler.Kind) (previous handler.Kind) {
	previous, s.kinds = s.kinds, kinds
	s.Source.Listen(kinds | neededKinds)
	return previous
}

func (s *source) Next() (*handler.Event, error) {
	for s.err == nil {
		if len(s.validator.Faults) > 0 {
			return s.nextFault()
		}
		if e := s.held; e != nil {
			s.held = nil
			if s.isWanted(e.Kind) {
				return e, nil
			}
		}
		e, err := s.Source.Next()
		if err != nil {
			return nil, err
		}
		s.held = e
		s.err = show(s.validator, e)
	}
	return nil, s.err
}

// isWanted reports whether the caller would get such an event without the validator.
func (s *source) isWanted(kind handler.Kind) bool {
	const always = handler.KindStartElement | handler.KindEndElement
	return kind&neededKinds == 0 || kind&(s.kinds|always) != 0
}

func (s *source) nextFault() (*handler.Event, error) {
	fault := s.validator.Faults[0]
	s.validator.Faults = s.validator.Faults[1:]
	if !canGoOn(fault, s.kinds) {
		s.err = fault
		return nil, fault
	}
	s.fault = handler.Event{Kind: handler.KindInvalid, Problem: fault}
	return &s.fault, nil
}
