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
	p := borrowParser(handler.NewRelay(report), opts)
	defer p.giveBack()
	p.unwanted = ^handler.Kind(0)
	if report != nil {
		p.unwanted = ^events.ProblemKinds
	}
	return p.Parse(r)
}
