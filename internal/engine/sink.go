package engine

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A sink is the engine as the parts below it see it: they report to it.
type sink Engine

func (s *sink) Failure() *lexer.Error { return s.err }

func (s *sink) Entered(entity token.EntityReference) {
	(*Engine)(s).emit(handler.KindStartEntity).Entity = handler.Entity(entity)
}

func (s *sink) Left(entity token.EntityReference) {
	(*Engine)(s).emit(handler.KindEndEntity).Entity = handler.Entity(entity)
}

func (s *sink) Skipped(entity token.EntityReference, why *lexer.Error) {
	e := (*Engine)(s)
	e.dtd.incomplete = true
	switch {
	case e.over, e.skipDepth > 0 && e.skipHidesUnread:
	case e.listened&handler.KindSkippedEntity != 0:
		e.fail(e.stack.ChargeReport())
		e.countReport()
		e.stack.Describe(why)
		event := e.emitAlways(handler.KindSkippedEntity)
		event.Entity, event.Problem = handler.Entity(entity), why
	case !entity.Parameter:
		e.fail(why)
	}
}

func (s *sink) Invalid(err *lexer.Error) {
	e := (*Engine)(s)
	e.dtd.invalid = true
	switch {
	case e.over, !e.env.Validate:
	case e.listened&handler.KindInvalid != 0:
		if err.Code == lexer.ValidEntityDeclared { // the markup that causes any other has been paid for
			e.fail(e.stack.ChargeReport())
		}
		e.emitProblem(handler.KindInvalid, err)
	default:
		e.fail(err)
	}
}

func (s *sink) Warn(warning *lexer.Error) {
	e := (*Engine)(s)
	if !e.env.WantsWarnings {
		return
	}
	if warning.Class != lexer.Validity { // those are bounded by the DTD's size
		e.fail(e.stack.ChargeReport())
	}
	e.emitProblem(handler.KindWarning, warning)
}

// emitProblem queues a report. It does not interrupt text, which must come whole.
func (e *Engine) emitProblem(kind handler.Kind, problem *lexer.Error) {
	e.countReport()
	e.stack.Describe(problem)
	e.enqueueProblem(kind, problem)
}

// countReport bounds the reports that one token can pile up. A piece of text stays below the floor.
func (e *Engine) countReport() {
	const floor = 32 << 20
	e.queue.reports++
	if e.queue.reports > max(e.env.Limits.TokenSize, floor)/queuedCost && !e.over {
		l := e.stack.Lexer()
		e.fail(l.Exceeded(l.Start, lexer.TokenSizeLimit, "one token, with all the reports about it,"))
	}
}
