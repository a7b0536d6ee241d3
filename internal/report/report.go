// Package report is how the parts below the parser tell it of what does not end a parse.
package report

import (
	"fmt"

	"github.com/saxifrage-xml/saxifrage/lexer"
)

// An Entity is a reference to an entity. It converts to handler.Entity.
type Entity struct {
	Name               string
	Parameter          bool
	PublicID, SystemID string
	Attribute          string
}

// ExternalSubset is the name under which the external subset is reported as an entity.
const ExternalSubset = "[dtd]"

// A Sink takes the reports.
type Sink interface {
	Entered(e Entity)
	Left(e Entity)
	Skipped(e Entity, why *lexer.Error)
	Invalid(err *lexer.Error)
	Warn(err *lexer.Error)
}

// Validity returns a validity error or warning for a place that has left the lexer's window.
func Validity(at lexer.Position, code lexer.Code, format string, args ...any) *lexer.Error {
	return &lexer.Error{Position: at, Class: lexer.Validity, Code: code, Message: fmt.Sprintf(format, args...)}
}
