package schema

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/validate"
)

// Source returns the events of src, and validates them on the way. Src must not have given any yet.
//
// A fault comes before the event that shows it, so a record that has ended has been found valid. It
// is an event if the caller listens to [handler.KindInvalid], and otherwise the error that ends the source.
func (s *Schema) Source(src handler.Source) handler.Source {
	v := &source{Source: src, validator: validate.New(s.components)}
	v.validator.Locator = src
	v.kinds = src.Listen(0)
	src.Listen(v.kinds | neededKinds)
	return v
}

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
	const optional = neededKinds &^ (handler.KindStartElement | handler.KindEndElement)
	for v := s.validator; s.err == nil; {
		switch e := s.held; {
		case len(v.Faults) > 0:
			s.fault = handler.Event{Kind: handler.KindInvalid, Problem: v.Faults[0]}
			if v.Faults = v.Faults[1:]; s.fault.Problem.Class == lexer.Validity && s.kinds&handler.KindInvalid != 0 {
				return &s.fault, nil
			}
			s.err = s.fault.Problem
		case e != nil:
			if s.held = nil; e.Kind&optional&^s.kinds == 0 {
				return e, nil
			}
		default:
			e, err := s.Source.Next()
			if err != nil {
				return nil, err
			}
			s.held, s.err = e, show(v, e)
		}
	}
	return nil, s.err
}
