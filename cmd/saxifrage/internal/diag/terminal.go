package diag

import (
	"io"
	"os"
	"unicode"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// IsTerminal reports whether w is one.
func IsTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	null, _ := os.Stat(os.DevNull) // a device too
	return err == nil && info.Mode()&os.ModeCharDevice != 0 && !os.SameFile(info, null)
}

// SafeWriter returns a writer to a terminal that spells out control characters, for formats that
// have no escapes of their own.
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
