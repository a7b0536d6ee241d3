package diag

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/output"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// StdinName stands for standard input in diagnostics.
const StdinName = "<stdin>"

// A Reporter prints one document's diagnostics, each after the output that came before it. A handler
// that embeds it listens to problems.
type Reporter struct {
	console *Console
	out     *output.Writer

	warnings, invalids int
	status             Status // of the errors so far
}

// NewReporter returns the reporter of a document whose output goes to out.
func (c *Console) NewReporter(out *output.Writer) *Reporter { return &Reporter{console: c, out: out} }

// Warning implements handler.WarningHandler.
func (r *Reporter) Warning(w *sax.Error) error {
	r.warnings++
	if r.warnings <= r.console.MaxErrors {
		r.print("warning: ", w)
	}
	return nil
}

// SkippedEntity implements handler.SkippedEntityHandler.
func (r *Reporter) SkippedEntity(_ handler.Entity, why *sax.Error) error { return r.Warning(why) }

// Invalid implements handler.ValidityHandler.
func (r *Reporter) Invalid(e *sax.Error) error {
	r.invalids++
	if r.invalids <= r.console.MaxErrors {
		r.print("invalid: ", e)
	}
	return nil
}

// Problem is those three for an event from a reader.
func (r *Reporter) Problem(e *handler.Event) error {
	if e.Kind == handler.KindInvalid {
		return r.Invalid(e.Problem)
	}
	return r.Warning(e.Problem)
}

// Printf prints a line.
func (r *Reporter) Printf(format string, args ...any) {
	line := fmt.Sprintf(format, args...)
	r.out.InOrder(func() { r.console.Line(line) })
}

// WarnAtOnce prints a warning of the command's own. It is for a function that output.Writer.InOrder calls.
func (r *Reporter) WarnAtOnce(at lexer.Position, text string) {
	r.console.Line(fmt.Sprintf("%v: warning: %s", named(at), text))
}

func (r *Reporter) print(label string, e *sax.Error) {
	message := e.Advise(r.console.flagsFor(e.Option))
	// The command has already unpacked all that it can.
	message = strings.Replace(message, ", in Go by wrapping the reader in input.NewReader", ", since it is not read when nested like this", 1)
	r.Printf("%v: %s%s", named(e.Position), label, message)
	if before, after := e.Excerpt(); strings.TrimSpace(before+after) != "" && e.Code != lexer.NotXML {
		excerpt := fmt.Sprintf("    %s%s\n    %*s^\n", before, after, columns(before), "")
		r.out.InOrder(func() { r.console.write(excerpt) })
	}
}

func (r *Reporter) countHidden(name, what string, count int) {
	if limit := r.console.MaxErrors; count > limit {
		r.Printf("%s: %d more %s not shown; raise the limit of %d with --max-errors", name, count-limit, what, limit)
	}
}

// columns returns how wide a terminal shows text.
func columns(text string) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}

// named returns at, with a name for standard input.
func named(at lexer.Position) lexer.Position {
	at.SystemID = cmp.Or(at.SystemID, StdinName)
	return at
}
