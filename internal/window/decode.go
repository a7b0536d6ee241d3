package window

import (
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/chars"
	"github.com/saxifrage-xml/saxifrage/internal/charset"
	"github.com/saxifrage-xml/saxifrage/internal/config"
)

// sifts reports whether characters must be looked at one by one. XML 1.1 and the repairs pay for
// that here, ahead of the lexer, so that other documents pay nothing.
func (w *Window) sifts() bool {
	return w.xml11 || w.env.Repairing(config.ControlChars|config.BadBytes)
}

// decode transcodes raw, as far as end, into out.
func (w *Window) decode(end int, final bool) {
	for w.Fault == nil {
		src, target := w.raw[w.used:end], &w.out
		if w.sifts() {
			target = &w.unsifted
			target.Clear()
		}
		used, bad := w.encoding.Decoder.Decode(target, src)
		w.used += used
		if w.sifts() {
			w.sift()
		}
		if bad == 0 && final && charset.Unfinished(w.encoding.Decoder, src[used:]) {
			bad = len(src) - used
		}
		if bad == 0 || w.Fault != nil {
			return
		}
		w.used += bad
		w.meet(Fault{Bytes: string(src[used : used+bad])}, bad, config.BadBytes)
	}
}

// sift moves unsifted to out, applying the line ends of XML 1.1 and finding illegal characters.
func (w *Window) sift() {
	text, widths := w.unsifted.Text, w.unsifted.Widths
	for len(text) > 0 && w.Fault == nil {
		n := 0
		for n < len(text) && (' ' <= text[n] && text[n] < 0x7F || text[n] == '\n') {
			n++
		}
		w.out.Text, w.out.Widths = append(w.out.Text, text[:n]...), append(w.out.Widths, widths[:n]...)
		if n < len(text) {
			r, size := utf8.DecodeRune(text[n:])
			w.siftRune(r, int(widths[n]))
			n += size
		}
		text, widths = text[n:], widths[n:]
	}
}

func (w *Window) siftRune(r rune, width int) {
	switch {
	case w.xml11 && r == chars.NextLine:
		w.out.Put('\n', width) // after a CR the two are one line end, as they should be
	case w.xml11 && r == chars.LineSeparator:
		w.out.Put('\r', width) // CR LF joins with nothing before it or after it
		w.out.Put('\n', 0)
	case !chars.IsChar(r), w.xml11 && chars.IsRestricted(r):
		w.meet(Fault{Char: r}, width, config.ControlChars)
	default:
		w.out.Put(r, width)
	}
}

// meet ends the text at f, or replaces its width bytes if the repair is on.
func (w *Window) meet(f Fault, width int, repair config.Repairs) {
	f.At = len(w.out.Text)
	if !w.env.Repairing(repair) {
		stop := f
		w.Fault = &stop
		return
	}
	w.Repaired = append(w.Repaired, f)
	w.out.Put(utf8.RuneError, width)
}
