package window

import (
	"bytes"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
)

// A Cutter decodes a part of a document and gives places in it, as a parse would, but far sooner.
type Cutter struct {
	// Unless Thorough is set, it may miss a line that a CR alone ends. Few documents have one, and
	// looking for it takes up to three more passes.
	Thorough bool

	env    config.Env
	how    Reading
	window Window
}

// A Cut is a place where a document may be divided.
type Cut struct {
	Place
	Preceding string // as Window.Before gives it
}

// Use readies c for a document that is read in the given way, whose encoding must not be stateful.
func (c *Cutter) Use(how Reading, xml11 bool, repairs config.Repairs) {
	c.how = Reading{how.Guess, how.Encoding.Clone()}
	c.env.Limits, c.env.Repairs = config.Defaults, repairs
	c.env.XML11 = xml11
}

// Load returns the text of source, which starts at a place between two characters. The text ends at
// such a place too, and not inside a line end.
func (c *Cutter) Load(source []byte, start Cut) []byte {
	w := &c.window
	w.Open(&c.env, "")
	w.Jump(start.Place, nil, c.how)
	w.Preceding = start.Preceding
	if w.direct { // positions need no masks
		w.Text = source[:chars.WholePrefix(source)]
		w.Stops.LoneCR = c.Thorough && bytes.IndexByte(w.Text, '\r') >= 0
	} else {
		w.Push(source)
		for w.Fill() == Grew {
		}
	}
	return bytes.TrimSuffix(w.Text, []byte("\r"))
}

// CutAt returns the place at an index of the text.
func (c *Cutter) CutAt(i int) Cut { return c.window.cutAt(i) }

// SaveTag returns the start tag that stands between two indexes of the text.
func (c *Cutter) SaveTag(from, to int) SavedTag {
	return SavedTag{Place: c.window.place(from).Place, Text: bytes.Clone(c.window.Text[from:to])}
}

// End returns the place after all the source that has come, if that is between two characters and
// not inside a line end.
func (w *Window) End() (at Cut, ok bool) {
	if w.used < len(w.raw) || bytes.HasSuffix(w.Text, []byte("\r")) {
		return at, false
	}
	return w.cutAt(len(w.Text)), true
}

func (w *Window) cutAt(i int) Cut { return Cut{w.place(i).Place, w.Before(i)} }
