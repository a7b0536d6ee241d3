package sax

import (
	"io"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// Check reads one document from r and makes no events of its content, which is faster than [Parse].
//
// Report gets each warning, validity error and skipped entity, and ends the check if it returns an
// error. If it is nil, these go as for a handler that has no method for them.
func Check(r io.Reader, report func(problem *handler.Event) error, opts ...Option) error {
	if report == nil {
		return Parse(r, checker{Relay: handler.NewRelay(nil)}, opts...)
	}
	return Parse(r, checker{handler.NewRelay(report), events.ProblemKinds}, opts...)
}

// A checker is the one handler that gets no content.
type checker struct {
	*handler.Relay
	kinds handler.Kind
}

func (c checker) Selects() handler.Kind { return c.kinds }
