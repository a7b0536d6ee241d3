package lexer

import (
	"fmt"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// A Position is a place in the document or in an external entity. A place in an internal
// entity's text has the position of the reference that led there.
type Position struct {
	SystemID string // the file or URI, if known
	Line     int64  // from 1
	Column   int64  // from 1, in characters
	Offset   int64  // from 0, in bytes of the source as it is encoded
}

// String returns "file:line:column", or "line:column" if there is no system ID.
func (p Position) String() string {
	if p.SystemID == "" {
		return fmt.Sprintf("%d:%d", p.Line, p.Column)
	}
	return fmt.Sprintf("%s:%d:%d", quote.Path(p.SystemID), p.Line, p.Column)
}

// An Error is a fatal error, a validity error or a warning.
type Error struct {
	Position
	Class Class
	Code  Code

	// Message says what was found. What it quotes is clipped and has no control characters.
	Message string
	// Option is the Go call that gets past the error, such as "sax.MaxDepth", if there is one.
	// Several are joined by " or ", with the one that loses least first.
	Option string

	// Entity names the entity being expanded, with a leading % for a parameter entity.
	Entity string
	// Elements lists the open elements, outermost first; of more than 256, the innermost.
	Elements []string

	// Err is the error of a reader, resolver or context, if one is the cause.
	Err error

	before, after string // the source line on each side of Position
}

func (e *Error) Error() string {
	return e.Position.String() + ": " + e.Advise(e.Option)
}

// String returns the same as Error, not the position alone.
func (e *Error) String() string { return e.Error() }

// WithoutAdvice is Error, less the advice about options. It suits a server's reply to its client.
func (e *Error) WithoutAdvice() string { return e.Position.String() + ": " + e.Advise("") }

// Advise returns the message with advice to use remedy, a program's own name for e.Option.
func (e *Error) Advise(remedy string) string {
	message := e.Message
	if e.Entity != "" {
		message = "in entity " + quote.Text(e.Entity) + ": " + message
	}
	switch {
	case remedy == "":
		return message
	case e.Class == Limit:
		return message + "; raise it with " + remedy
	}
	return message + "; to get past this, use " + remedy
}

// Unwrap returns e.Err.
func (e *Error) Unwrap() error { return e.Err }

// Excerpt returns the source line before and from the error's position, clipped and safe to print.
// It shows what had been read by then, so its end depends on how the input arrived.
func (e *Error) Excerpt() (before, after string) {
	show := func(s string) string { return quote.Escape(strings.ReplaceAll(s, "\t", " ")) }
	return show(e.before), show(e.after)
}

// A Class is a family of errors.
type Class uint8

// The classes.
const (
	Syntax    Class = iota + 1 // the grammar, or a well-formedness constraint
	Namespace                  // a constraint of Namespaces in XML
	Encoding                   // bytes that cannot be read as characters
	Validity                   // a validity constraint, or a warning about the DTD
	Limit                      // a limit that an option can raise
	Resource                   // something that could not be, or was not, read
)

var classNames = [...]string{
	Syntax: "syntax", Namespace: "namespace", Encoding: "encoding",
	Validity: "validity", Limit: "limit", Resource: "resource",
}

func (c Class) String() string {
	if c == 0 || int(c) >= len(classNames) {
		return fmt.Sprintf("Class(%d)", c)
	}
	return classNames[c]
}
