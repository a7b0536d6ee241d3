package validate

import (
	"fmt"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
)

// The codes of the errors.
const (
	BadElement   lexer.Code = "validity/schema-element"
	BadContent   lexer.Code = "validity/schema-content"
	BadAttribute lexer.Code = "validity/schema-attribute"
	BadValue     lexer.Code = "validity/schema-value"
	BadID        lexer.Code = "validity/schema-id"
	BadKey       lexer.Code = "validity/schema-key"
	TooCostly    lexer.Code = "limit/schema-validation"
)

// maxFaults bounds the faults that one event shows, since all are held at once. The end of the root may show millions.
const maxFaults = 10_000

// enoughForList is one more than quote.List shows, so that the list ends with "or others".
const enoughForList = 13

// maxShown is how many bytes of a name or a key are enough for any message.
const maxShown = 100

// position returns where the latest event starts. Lines are counted for it, so it is asked only when needed.
func (v *Validator) position() (start lexer.Position) {
	if v.Locator != nil {
		start, _ = v.Locator.Span()
	}
	return start
}

// report adds a fault at the latest event.
func (v *Validator) report(code lexer.Code, format string, args ...any) {
	v.reportAt(v.position(), code, format, args...)
}

func (v *Validator) reportAt(at lexer.Position, code lexer.Code, format string, args ...any) {
	const maxElements = 32
	v.reported++
	if code != TooCostly && len(v.Faults) > maxFaults {
		return
	}
	fault := &lexer.Error{Position: at, Class: lexer.Validity, Code: code, Message: fmt.Sprintf(format, args...)}
	if code == TooCostly {
		fault.Class = lexer.Limit
	} else if len(v.Faults) == maxFaults {
		fault.Message = fmt.Sprintf("this and further faults are left out, since one tag has shown more than the limit of %d", maxFaults)
	}
	for i := max(len(v.frames)-maxElements, 0); i < len(v.frames); i++ {
		fault.Elements = append(fault.Elements, quote.Name(shortName(v.frames[i].name)))
	}
	v.Faults = append(v.Faults, fault)
}

// reportNamespace is for a name that is right but for its namespace, which is the commonest mistake.
func (v *Validator) reportNamespace(code lexer.Code, what, got, want string) {
	v.report(code, "%s is in %s; expected it in %s", what, component.DescribeSpace(got), component.DescribeSpace(want))
}

// tag names an element in a message.
func tag(name handler.Name) string { return quote.Tag(shortName(name)) }

// shortName leaves out the part of a long name that no message shows, so that a fault does not copy it.
func shortName(name handler.Name) string {
	name.Prefix = name.Prefix[:min(len(name.Prefix), maxShown)]
	name.Local = name.Local[:min(len(name.Local), maxShown)]
	return name.String()
}

// A place is where an ID or a key stands. A document may have millions, so it is less than a position.
type place struct{ line, column int64 }

func placeOf(p lexer.Position) place { return place{p.Line, p.Column} }

func (p place) String() string { return fmt.Sprintf("%d:%d", p.line, p.column) }
