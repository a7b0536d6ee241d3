package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// A reporter prints diagnostics. Each verb's handler embeds it, and so listens to problems.
type reporter struct {
	to       io.Writer
	before   *bufio.Writer // the output, which goes first
	most     int
	progress progressLine

	warnings, invalids int // in the current file
}

func (r *reporter) Warning(w *sax.Error) error {
	r.warnings++
	if r.warnings <= r.most {
		r.print("warning: ", w)
	}
	return nil
}

func (r *reporter) SkippedEntity(_ handler.Entity, why *sax.Error) error { return r.Warning(why) }

func (r *reporter) Invalid(e *sax.Error) error {
	r.invalids++
	if r.invalids <= r.most {
		r.print("invalid: ", e)
	}
	return nil
}

// take is the same for an event from a reader.
func (r *reporter) take(e *handler.Event) error {
	if e.Kind == handler.KindInvalid {
		return r.Invalid(e.Problem)
	}
	return r.Warning(e.Problem)
}

// endFile says what was held back, and returns the status that the reports add up to.
func (r *reporter) endFile(file string) status {
	for i, count := range []int{r.invalids, r.warnings} {
		if count > r.most {
			what := []string{"validity errors", "warnings"}[i]
			r.note(fmt.Sprintf("%s: %d more %s not shown; raise the limit of %d with --max-errors", cmp.Or(file, "saxifrage"), count-r.most, what, r.most))
		}
	}
	outcome := good
	if r.invalids > 0 {
		outcome = invalid
	}
	r.warnings, r.invalids = 0, 0
	return outcome
}

func (r *reporter) print(label string, e *sax.Error) {
	r.note(fmt.Sprintf("%v: %s%s", named(e.Position), label, e.Advise(flagFor(e.Option))))
	if before, after := e.Excerpt(); strings.TrimSpace(before+after) != "" && e.Code != lexer.NotXML {
		r.write(fmt.Sprintf("    %s%s\n    %*s^\n", before, after, columns(before), ""))
	}
}

func (r *reporter) note(line string) {
	_ = r.before.Flush() // an error stays in the buffer
	r.hideProgress()
	r.write(printable(line) + "\n")
}

func (r *reporter) write(text string) {
	_, _ = io.WriteString(r.to, text) // there is nowhere left to report a failure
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
	at.SystemID = cmp.Or(at.SystemID, stdinName)
	return at
}
