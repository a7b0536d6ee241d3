package schema

import (
	"errors"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/validate"
)

// Filter returns a handler that validates events and passes them on to next. A fault reaches next before
// the event that shows it. What next skips is still checked. The handler serves one parse at a time.
func (s *Schema) Filter(next handler.Content) handler.Content {
	if next == nil {
		next = handler.Base{}
	}
	return s.newFilter(next)
}

// A filter has methods of its own for tags and text, for speed. All other events go through its relay.
type filter struct {
	*handler.Relay
	validator *validate.Validator
	next      handler.Content
	kinds     handler.Kind // that next listens to
	skipping  int          // how many open elements next has skipped, or are inside one
}

func (s *Schema) newFilter(next handler.Content) *filter {
	f := &filter{validator: validate.New(s.components), next: next, kinds: handler.KindsOf(next)}
	f.Relay = handler.NewRelay(f.forward)
	return f
}

func (f *filter) restart(l handler.Locator) {
	f.validator.Reset()
	f.validator.Locator, f.skipping = l, 0
}

// Selects implements handler.Selector.
func (f *filter) Selects() handler.Kind {
	f.kinds = handler.KindsOf(f.next)
	return f.kinds | neededKinds | handler.KindLocator
}

// forward takes the events that are no tag and no text.
func (f *filter) forward(e *handler.Event) error {
	const heardInSkip = handler.KindWarning | handler.KindInvalid
	const onlyForValidator = handler.KindLocator | handler.KindEntityDecl // unless next listens to them too
	switch e.Kind {
	case handler.KindLocator:
		f.restart(e.Locator)
	case handler.KindStartDocument:
		f.skipping = 0
	}
	if err := show(f.validator, e); err != nil {
		return err
	}
	if err := f.report(); err != nil {
		return err
	}
	switch {
	case e.Kind == handler.KindSkippedEntity && f.skipping > 0:
		return e.Problem // its content cannot be checked, and next would not hear of that
	case f.skipping > 0 && e.Kind&heardInSkip == 0:
		return nil
	case e.Kind&onlyForValidator != 0 && e.Kind&f.kinds == 0:
		return nil
	}
	return e.Send(f.next)
}

// report passes on the faults that the latest event has shown.
func (f *filter) report() error {
	faults := f.validator.Faults
	f.validator.Faults = nil
	for _, fault := range faults {
		if !canGoOn(fault, f.kinds) {
			return fault
		}
		if err := (&handler.Event{Kind: handler.KindInvalid, Problem: fault}).Send(f.next); err != nil {
			return err
		}
	}
	return nil
}

func (f *filter) StartElement(e *handler.Element) error {
	f.validator.StartElement(e)
	if len(f.validator.Faults) > 0 {
		if err := f.report(); err != nil {
			return err
		}
	}
	if f.skipping > 0 {
		f.skipping++
		return nil
	}
	err := f.next.StartElement(e)
	if err != nil && errors.Is(err, handler.SkipElement) {
		f.skipping = 1
		return nil
	}
	return err
}

func (f *filter) Characters(text []byte) error {
	f.validator.Characters(text)
	if len(f.validator.Faults) > 0 {
		if err := f.report(); err != nil {
			return err
		}
	}
	if f.skipping > 0 {
		return nil
	}
	return f.next.Characters(text)
}

func (f *filter) EndElement(name handler.Name) error {
	f.validator.EndElement()
	if len(f.validator.Faults) > 0 {
		if err := f.report(); err != nil {
			return err
		}
	}
	f.skipping = max(f.skipping-1, 0)
	if f.skipping > 0 {
		return nil
	}
	return f.next.EndElement(name)
}
