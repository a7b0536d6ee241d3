package diag

import (
	"io"
	"os"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// IsTerminal reports whether w is a terminal, or a console of Windows.
func IsTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// SafeWriter returns a writer to a terminal that spells out control characters.
func SafeWriter(terminal io.Writer) io.Writer { return &safeWriter{to: terminal} }

type safeWriter struct {
	to   io.Writer
	held string // the start of a character that the last write has cut
}

func (w *safeWriter) Write(b []byte) (int, error) {
	text := w.held + string(b)
	whole := len(text)
	for i := max(0, len(text)-utf8.UTFMax+1); i < len(text); i++ {
		if !utf8.FullRuneInString(text[i:]) {
			whole = i
			break
		}
	}
	w.held = text[whole:]
	_, err := w.to.Write(quote.AppendEscaped(nil, text[:whole], isHarmless))
	return len(b), err
}

func isHarmless(r rune) bool { return r == '\n' || r == '\t' || !unicode.IsControl(r) }
