package window

import "github.com/saxifrage-xml/saxifrage/internal/text/chars"

// AppendPredefined unescapes a run of text in which each stop is a reference to a predefined entity,
// as in escaped HTML. The run starts at index from, has its first stop at i, and takes no reference
// that starts at or after end. It returns the index after the last reference, or from if it took none.
func (w *Window) AppendPredefined(dst []byte, from, i, end int) (_ []byte, next int) {
	const short = 32 // so much is copied whatever the length, which saves a call
	text, stops := w.Text, w.Stops.Text
	end = min(end, len(text)-short)
	for i < end {
		r, size := chars.Predefined((*[short]byte)(text[i:])[:])
		if size == 0 {
			break
		}
		if n := len(dst); i-from <= short && n+short <= cap(dst) {
			*(*[short]byte)(dst[n : n+short]) = [short]byte(text[from:])
			dst = dst[:n+i-from]
		} else {
			dst = append(dst, text[from:i]...)
		}
		dst = append(dst, byte(r))
		from = i + size
		i = stops.Next(from, end)
	}
	return dst, from
}
