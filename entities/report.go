package entities

import (
	"fmt"

	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A sink is the parser, as the parts below it see it. It is told of what need not end a parse.
type sink interface {
	Entered(e token.EntityReference)
	Left(e token.EntityReference)
	Skipped(e token.EntityReference, why *lexer.Error)
	Invalid(err *lexer.Error)
	Warn(err *lexer.Error)

	// Failure returns the error that has ended the parse, as a report may have. No more work is due then.
	Failure() *lexer.Error
}

// Invalid reports a validity error at a window index.
func (s *Stack) Invalid(at int, code lexer.Code, format string, args ...any) {
	if s.sink.Failure() == nil {
		s.sink.Invalid(s.Lexer().Errorf(at, code, format, args...))
	}
}

// InvalidAt reports a validity error at a place that may have left the window.
func (s *Stack) InvalidAt(at lexer.Position, code lexer.Code, format string, args ...any) {
	if s.sink.Failure() == nil {
		s.sink.Invalid(validityError(at, code, format, args...))
	}
}

// WarnAt reports a doubt about the DTD.
func (s *Stack) WarnAt(at lexer.Position, code lexer.Code, format string, args ...any) {
	if s.env.WantsWarnings {
		s.sink.Warn(validityError(at, code, format, args...))
	}
}

func validityError(at lexer.Position, code lexer.Code, format string, args ...any) *lexer.Error {
	return &lexer.Error{Position: at, Class: lexer.Validity, Code: code, Message: fmt.Sprintf(format, args...)}
}
