package filter

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// Problems returns src without its warnings, validity errors and skipped entities, which go to
// take instead. If take returns an error, so does Next from then on.
//
// Text is still cut at a skipped entity.
//
// Use it to hear of those, or to get past them, while another package reads the source.
func Problems(src handler.Source, take func(e *handler.Event) error) handler.Source {
	inner := events.NewStream(src)
	p := &problems{Source: src, take: take, guard: inner.Guard}
	if inner.Parser != nil && inner.Divert == nil {
		p.Link = events.NewLink(p, inner.Parser, p.divert)
	} else {
		p.Link = events.NewLink(p, nil, p.divert)
	}
	p.Listen(p.Listen(0))
	return p
}

type problems struct {
	handler.Source
	events.Link
	take  func(e *handler.Event) error
	guard *events.Guard
	err   error
}

func (p *problems) Listen(kinds handler.Kind) handler.Kind {
	return p.Source.Listen(kinds|events.ProblemKinds) &^ events.ProblemKinds
}

func (p *problems) divert(e *handler.Event) error {
	p.guard.Enter()
	defer p.guard.Leave()
	p.err = p.take(e)
	return p.err
}

func (p *problems) Next() (*handler.Event, error) {
	for p.err == nil {
		e, err := p.Source.Next()
		if err != nil || e.Kind&events.ProblemKinds == 0 {
			return e, err
		}
		p.err = p.divert(e)
	}
	return nil, p.err
}
