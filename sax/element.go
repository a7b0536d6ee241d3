package sax

import (
	"fmt"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// An elementReader is what a Reader needs to take an element whole.
type elementReader struct {
	cursor   cursor.Cursor
	decoder  *bind.Decoder
	problems []*handler.Event // that the reader listens to, and that wait for the element's end
}

func (e *elementReader) lazyDecoder() *bind.Decoder {
	if e.decoder == nil {
		e.decoder = new(bind.Decoder)
	}
	return e.decoder
}

func (e *elementReader) release() {
	if e.decoder != nil {
		e.decoder.Release()
	}
	*e = elementReader{decoder: e.decoder}
}

func (r *Reader) checkAtStart(method string) error {
	if err := r.engine.Guard.Err(); err != nil {
		return err
	}
	if r.engine.Latest().Kind != handler.KindStartElement {
		return fmt.Errorf("sax: %s must follow the start of an element", method)
	}
	return nil
}

// Skip silences the content of the element whose start Next has just returned, as
// handler.SkipElement does.
func (r *Reader) Skip() error {
	if err := r.checkAtStart("Skip"); err != nil {
		return err
	}
	r.engine.Skip(false)
	return nil
}

// Decode fills what v points to from the element whose start Next has just returned, as [Unmarshal]
// would. It reads through the element's end and no further, after a [*DecodeError] too, so the
// reader can go on. The problems that the reader listens to are the next events.
func (r *Reader) Decode(v any) error {
	return r.takeElement("Decode", nil, func(e *elementReader, problems handler.Kind) error {
		var outer func(prefix string) string
		if r.engine.Options.NoNamespaces || r.engine.Options.Types != nil {
			outer = r.engine.LookUp
		}
		return e.lazyDecoder().Decode(&e.cursor, v, outer, problems)
	})
}

// Text returns all the text inside the element whose start Next has just returned, that of its
// descendants too. It reads as [Reader.Decode] does.
func (r *Reader) Text() (text string, err error) {
	err = r.takeElement("Text", nil, func(e *elementReader, problems handler.Kind) (err error) {
		text, err = e.lazyDecoder().Text(&e.cursor, problems)
		return err
	})
	return text, err
}

// Send gives h the element whose start Next has just returned, as a document of its own, whose root
// declares the namespaces in scope. It reads as [Reader.Decode] does, whatever h returns; if that
// is handler.Stop, the error is nil.
func (r *Reader) Send(h handler.Content) error {
	if h == nil {
		return errNilHandler
	}
	return r.takeElement("Send", h, func(e *elementReader, problems handler.Kind) error {
		return e.cursor.Send(h, nil, 0, problems)
	})
}

// takeElement runs read, which must also listen to the given problems. Those that h, which may be
// nil, does not get are kept for Next.
func (r *Reader) takeElement(method string, h handler.Content, read func(e *elementReader, problems handler.Kind) error) error {
	e := &r.element
	if err := r.checkAtStart(method); err != nil {
		return err
	}
	e.cursor.Reset(r.engine)
	problems := r.engine.Listened() & events.ProblemKinds
	if problems != 0 {
		e.cursor.Divert = func(problem *handler.Event) error { return e.divert(problem, h, problems) }
	}
	r.engine.HoldRaw(h == nil)
	defer func() {
		r.engine.HoldRaw(false)
		r.engine.Requeue(e.problems)
		e.problems = nil
	}()
	return read(e, problems)
}

func (e *elementReader) divert(problem *handler.Event, h handler.Content, listened handler.Kind) error {
	const maxWaiting = 100_000
	if listened&problem.Kind != 0 {
		if len(e.problems) == maxWaiting {
			return fmt.Errorf("sax: one element has more than the limit of %d problems: %w", maxWaiting, problem.Problem)
		}
		e.problems = append(e.problems, problem.Clone())
	}
	if h != nil && handler.KindsOf(h)&problem.Kind != 0 {
		return problem.Send(h)
	}
	return nil
}
