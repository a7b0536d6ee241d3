package window

import (
	"bytes"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
)

// A Cutter looks, without parsing, for places where a document may be divided. What it finds is a
// guess: the same bytes may stand in a comment, a CDATA section or a value.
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

// Cut returns the place after the last '>' before the last start tag of the given name in source,
// which starts at a place between two characters. Failing that, it tries a tag of any name that seems
// to stand high in the tree; but not, if source may still grow, inside a long element of the given name.
// If there is none, the place is the last one between two characters.
func (c *Cutter) Cut(source []byte, start Cut, name string, mayGrow bool) (at Cut, beforeTag bool) {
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
	cut := cutBefore(w.Text, name)
	if cut == 0 && (!mayGrow || !startsLongElement(w.Text, name)) {
		cut = cutAtLeastDepth(w.Text)
	}
	beforeTag = cut > 0
	if !beforeTag {
		cut = len(bytes.TrimSuffix(w.Text, []byte("\r"))) // an LF may follow
	}
	return w.cutAt(cut), beforeTag
}

func cutBefore(text []byte, name string) int {
	if !bytes.Contains(text, []byte("<"+name)) { // far quicker than going back through all of it
		return 0
	}
	for end := len(text); ; {
		end = bytes.LastIndexByte(text[:end], '<')
		if end < 0 {
			return 0
		}
		if rest := text[end+1:]; len(rest) > len(name) && string(rest[:len(name)]) == name && !chars.MayBeInName[rest[len(name)]] {
			return bytes.LastIndexByte(text[:end], '>') + 1
		}
	}
}

// reach is how much of a text is looked at for a guess at its structure.
const reach = 16 << 10

// startsLongElement reports whether an element of the given name seems to start early in text, and to go on.
func startsLongElement(text []byte, name string) bool {
	_, rest, found := bytes.Cut(text[:min(len(text), reach)], []byte("<"+name))
	tag, content, _ := bytes.Cut(rest, []byte(">"))
	return found && !bytes.HasSuffix(tag, []byte("/")) && !bytes.Contains(content, []byte("</"+name))
}

// cutAtLeastDepth counts tags backwards through the end of text. It returns the last place between
// two elements at the least depth that it meets, or 0.
func cutAtLeastDepth(text []byte) (cut int) {
	depth, least := 0, 1
	for i := len(text) - 2; i > max(0, len(text)-reach); i-- {
		switch {
		case text[i] == '/' && (text[i-1] == '<' || text[i+1] == '>'):
			if size := bytes.IndexByte(text[i:], '>'); depth < least && size >= 0 {
				least, cut = depth, i+size+1
			}
			depth++
		case text[i] == '<' && chars.MayBeInName[text[i+1]]:
			depth--
		}
	}
	return cut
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
