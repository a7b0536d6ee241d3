package window

import (
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/charset"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
)

// checksEachCharacter reports whether decoded characters must be looked at one by one. XML 1.1 and
// the repairs pay for that here, ahead of the lexer, so that other documents pay nothing.
func (w *Window) checksEachCharacter() bool {
	return w.xml11 || w.Lenient || w.env.Repairing(config.ControlChars|config.BadBytes)
}

// decode transcodes raw, as far as end, into out.
func (w *Window) decode(end int, final bool) {
	decoder, target := w.encoding.Decoder, &w.out
	if w.checksEachCharacter() {
		target = &w.unchecked
		w.out.Reserve(3 * (end - w.used))
	}
	for w.Fault == nil {
		// A short run at a time, since a decoder makes room for all that it is given.
		const longestRun = 16 << 10
		runEnd := min(end, w.used+longestRun)
		if w.watchesLabel {
			runEnd = w.stopAtDoubtfulByte(runEnd)
		}
		w.unchecked.Clear()
		used, bad := decoder.Decode(target, w.raw[w.used:runEnd])
		w.used += used
		if bad == 0 && final && runEnd == end {
			used, bad = charset.Finish(decoder, target, w.raw[w.used:end])
			w.used += used
		}
		w.checkCharacters()
		switch {
		case bad > 0 && w.Fault == nil:
			w.meetBadBytes(w.raw[w.used:min(w.used+bad, end)])
		case runEnd == end:
			return
		}
	}
}

// stopAtDoubtfulByte ends a run before the first byte that speaks against the declared encoding. If
// the run starts with that byte, it is queued for a warning.
func (w *Window) stopAtDoubtfulByte(runEnd int) int {
	run := w.raw[w.used:runEnd]
	switch i := w.encoding.IndexDoubtful(run); {
	case i > 0:
		return w.used + i
	case i == 0:
		w.watchesLabel = false
		w.Repaired.add(Fault{At: len(w.out.Text), Bytes: string(run[:1]), Mislabelled: true})
	}
	return runEnd
}

func (w *Window) meetBadBytes(bad []byte) {
	w.used += len(bad)
	fault := Fault{Bytes: string(bad), Cause: charset.Cause(w.encoding.Decoder)}
	if len(bad) == 0 { // the decoder had taken them, and held them back
		fault.Bytes = string(w.raw[max(0, w.used-1):w.used])
	}
	if fault.Cause != nil {
		w.endAt(fault) // what else the decoder has lost by failing cannot be known
		return
	}
	w.meet(fault, len(bad), config.BadBytes)
}

// checkCharacters moves unchecked to out, applying the line ends of XML 1.1 and finding illegal characters.
func (w *Window) checkCharacters() {
	text := w.unchecked.Text
	for i := 0; i < len(text) && w.Fault == nil; {
		from := i
		for i < len(text) && (' ' <= text[i] && text[i] < 0x7F || text[i] == '\n') {
			i++
		}
		w.copyASCII(from, i)
		if i < len(text) {
			r, size := utf8.DecodeRune(text[i:])
			w.checkCharacter(r, w.uncheckedWidth(i, size))
			i += size
		}
	}
}

func (w *Window) copyASCII(from, to int) {
	if from == to {
		return
	}
	w.out.Text = append(w.out.Text, w.unchecked.Text[from:to]...)
	if w.measurer == nil {
		w.out.Widths = append(w.out.Widths, w.unchecked.Widths[from:to]...)
		return
	}
	width := byte(w.uncheckedWidth(from, 1))
	for range to - from {
		w.out.Widths = append(w.out.Widths, width)
	}
}

// uncheckedWidth returns the source length of the character of size bytes at index i of unchecked.
func (w *Window) uncheckedWidth(i, size int) int {
	if w.measurer == nil {
		return int(w.unchecked.Widths[i])
	}
	return w.measurer.SourceLen(w.unchecked.Text[i : i+size])
}

func (w *Window) checkCharacter(r rune, width int) {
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
	switch {
	case w.Lenient:
	case w.env.Repairing(repair):
		f.At = len(w.out.Text)
		w.Repaired.add(f)
	default:
		w.endAt(f)
		return
	}
	w.out.Put(utf8.RuneError, width)
}

func (w *Window) endAt(f Fault) {
	f.At = len(w.out.Text)
	w.Fault = &f
}
