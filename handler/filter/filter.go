// Package filter passes events on: to one handler, with changes, or to several.
package filter

import (
	"errors"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
)

// A Filter forwards every kind of event. Embed it, override the methods for the events to change,
// and call the Filter's own method to pass an event on.
//
// The next handler sees what it would see from a parser: only the events it listens to, with text
// joined across the rest and, up to 1 MiB, across anything the filter dropped. It may return
// handler.Stop and handler.SkipElement.
//
// The embedding type listens to everything, so its own Characters gets text cut at each comment,
// CDATA section and entity. It can listen to less by implementing [handler.Selector].
type Filter struct {
	*handler.Relay
	restarter  //nolint:unused // it marks the type
	branches   []*branch
	inDocument bool
}

type restarter = config.RestartsOnLocator //nolint:unused // embedded, with a name that is not exported

// New returns a filter that forwards to next.
func New(next handler.Content) *Filter { return Tee(next) }

// Tee returns a filter that forwards each event to all of handlers, in order. One that returns
// handler.Stop or handler.SkipElement silences only itself; the parse stops when all have stopped.
// A validity error ends the parse if none of them listens to it.
func Tee(handlers ...handler.Content) *Filter {
	f := &Filter{}
	f.Relay = handler.NewRelay(f.forward)
	for _, h := range handlers {
		f.branches = append(f.branches, &branch{to: h, kinds: handler.KindsOf(h)})
	}
	return f
}

func (f *Filter) forward(e *handler.Event) error {
	switch e.Kind {
	case handler.KindLocator:
		f.restart(true)
	case handler.KindStartDocument:
		// A source that is read by hand sends no locator. Then this is the only sign of a new parse.
		if f.inDocument || f.allStopped() {
			f.restart(false)
		}
		f.inDocument = true
	case handler.KindEndDocument:
		f.inDocument = false
	}
	var heard handler.Kind
	err := f.each(func(b *branch) error {
		heard |= b.kinds
		return b.send(e)
	})
	if err == nil && e.Kind == handler.KindInvalid && heard&e.Kind == 0 {
		return e.Problem
	}
	return err
}

func (f *Filter) restart(newLocator bool) {
	f.inDocument = false
	for _, b := range f.branches {
		locator := b.text.Source()
		*b = branch{to: b.to, kinds: handler.KindsOf(b.to)}
		if !newLocator {
			b.text.Restart(locator)
		}
	}
}

func (f *Filter) allStopped() bool {
	return !slices.ContainsFunc(f.branches, func(b *branch) bool { return !b.stopped })
}

// Flush passes on text that waits to be joined with more. The end of an element or of the document
// does so too, so only code that calls the filter's methods itself can need it.
func (f *Filter) Flush() error { return f.each((*branch).flush) }

// each calls do for the branches that have not stopped.
func (f *Filter) each(do func(*branch) error) error {
	result := handler.Stop
	for _, b := range f.branches {
		if b.stopped {
			continue
		}
		switch err := do(b); {
		case errors.Is(err, handler.Stop):
			b.stopped = true
		case err != nil:
			return err
		default:
			result = nil
		}
	}
	if len(f.branches) == 0 {
		return nil
	}
	return result
}
