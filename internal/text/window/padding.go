package window

import "strings"

// Padding is how many bytes Padded adds. It stays well within the overhang of the masks.
const Padding = 144

// No token that the fast path takes can end in question marks, or be completed by them.
var padding = strings.Repeat("?", Padding)

// Padded returns Text, followed by padding if there is room for that in the window's own memory. A
// scanner that looks a fixed distance ahead can then reach the last token. The padding's stops mean nothing.
func (w *Window) Padded() []byte {
	if w.padded {
		return w.Text[:len(w.Text)+Padding]
	}
	return w.Text
}

// pad follows each step, which has added so many bytes. One byte cannot be a token and its end.
func (w *Window) pad(added int) {
	room := w.raw[len(w.raw):cap(w.raw)]
	w.padded = added > 1 && w.direct && len(w.Text) == len(w.raw) && len(room) >= Padding
	if w.padded {
		copy(room, padding)
	}
}
