package parallel

import (
	"bytes"
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// An outline guesses, without parsing, where a piece can end and which elements are open there. It
// searches only for the tags of a few names: that of the innermost open element, to see if it ends, and
// that of its children, to go to the last of them. The same bytes may stand in a comment or a CDATA
// section, so all that it says has to be proved.
type outline struct {
	open      []string      // the names of the open elements
	hasRoot   bool          // open[0] lasts as long as the document
	undivided map[kind]bool // what workers could not divide, such as records
}

// A kind is the elements of one name at one depth.
type kind struct {
	depth int
	name  string
}

// A walk is an outline's way through one piece.
type walk struct {
	text []byte
	at   int // between two elements, or after a start tag: where the piece can end. It is 0 if nowhere

	kept        int   // how many of the outline's open elements are still open
	opened      []tag // those that are open after them
	isUndivided bool  // one of the open elements cannot be divided
}

// A tag is a start tag in a piece's text.
type tag struct {
	from, to int
	name     []byte
}

const (
	// Each of these takes a search through the piece, so their number is bounded.
	maxOpened, maxJumps = 8, 16
	// Siblings are looked back over for so many bytes, to tell them from children of the same name.
	lookBack = 4 << 10
)

// walk goes through text. If that may still grow, it does not go into an element that cannot be divided.
func (o *outline) walk(text []byte, mayGrow bool) *walk {
	w := &walk{text: text, kept: len(o.open)}
	for w.kept > 1 || w.kept == 1 && !o.hasRoot {
		end := w.endOf([]byte(o.open[w.kept-1]), w.at)
		if end < 0 {
			break
		}
		w.at = end
		w.kept--
	}
	w.isUndivided = o.isInUndivided(w.kept)
	for !w.isUndivided {
		t, found := w.passSiblings()
		// What is cut off goes to the next piece, so a short rest is better than a new context.
		if !found || w.at > len(text)/2 || len(w.opened) == maxOpened || o.isUndivided(w.depth()+1, t.name) && (mayGrow || w.at > 0) {
			break
		}
		w.opened = append(w.opened, t)
		w.at, w.isUndivided = t.to, o.isUndivided(w.depth(), t.name)
	}
	return w
}

func (w *walk) depth() int { return w.kept + len(w.opened) }

func (o *outline) isUndivided(depth int, name []byte) bool {
	return o.undivided[kind{depth, string(name)}]
}

// isInUndivided reports whether one of the first count open elements cannot be divided.
func (o *outline) isInUndivided(count int) bool {
	for i, name := range o.open[:count] {
		if o.undivided[kind{i + 1, name}] {
			return true
		}
	}
	return false
}

// learn notes which of the open elements a parse could divide, and reports whether that is news.
func (o *outline) learn(hint *engine.DivisionHint) (isNews bool) {
	const maxKinds = 1 << 10
	if o.undivided == nil || len(o.undivided) == maxKinds {
		o.undivided = map[kind]bool{}
	}
	for i, name := range hint.Names {
		k := kind{i + 1, name}
		if k.depth == hint.Undivided {
			isNews = isNews || !o.undivided[k]
			o.undivided[k] = true
			break
		}
		isNews = isNews || o.undivided[k]
		delete(o.undivided, k)
	}
	return isNews
}

// follow makes the end of w the outline's place.
func (o *outline) follow(w *walk) {
	o.open = o.open[:w.kept]
	for _, t := range w.opened {
		o.open = append(o.open, string(t.name))
	}
}

// passSiblings goes past the whole elements that follow. It returns the next start tag, whose element
// does not end in the text, if there is one.
func (w *walk) passSiblings() (unfinished tag, found bool) {
	const maxSeen = 32
	var seen [][]byte
	for jumps := 0; ; {
		t, found := w.nextStartTag()
		if !found {
			return t, false
		}
		end := t.to
		if !w.isSelfClosing(t.to) {
			end = w.endOf(t.name, t.to)
		}
		if end < 0 {
			return t, true
		}
		w.at = end
		// A name that comes twice is likely to go on. One that comes once may come again only deeper down.
		if slices.ContainsFunc(seen, func(name []byte) bool { return bytes.Equal(name, t.name) }) && jumps < maxJumps {
			jumps++
			w.at = max(w.at, w.endOfLast(t.name))
		} else if len(seen) < maxSeen {
			seen = append(seen, t.name)
		}
	}
}

// nextStartTag passes over comments, CDATA sections, instructions and end tags.
func (w *walk) nextStartTag() (t tag, found bool) {
	for i := w.at; ; {
		n := bytes.IndexByte(w.text[i:], '<')
		if n < 0 || i+n+1 == len(w.text) {
			return t, false
		}
		i += n
		rest, closer := w.text[i:], ">"
		switch {
		case chars.MayBeInName[rest[1]]:
			size := 1
			for size < len(rest) && chars.MayBeInName[rest[size]] {
				size++
			}
			t = tag{i, w.endOfTag(i), rest[1:size]}
			return t, t.to >= 0
		case bytes.HasPrefix(rest, []byte("<!--")):
			closer = "-->"
		case bytes.HasPrefix(rest, []byte("<![")):
			closer = "]]>"
		case rest[1] == '?':
			closer = "?>"
		}
		n = bytes.Index(rest, []byte(closer))
		if n < 0 {
			return t, false
		}
		i += n + len(closer)
	}
}

// endOfTag returns the index after the tag that index i is in, or -1. It stops at any '<', which no
// tag holds, so that no byte is looked at for many tags.
func (w *walk) endOfTag(i int) int {
	var quote byte
	for i++; i < len(w.text) && w.text[i] != '<'; i++ {
		switch c := w.text[i]; {
		case c == quote:
			quote = 0
		case quote != 0:
		case c == '"' || c == '\'':
			quote = c
		case c == '>':
			return i + 1
		}
	}
	return -1
}

func (w *walk) isSelfClosing(end int) bool { return w.text[end-len("/>")] == '/' }

// tagAt looks at a name that stands at index i. If that is a whole tag's, it returns the tag's end, and
// by how much it changes the depth. Otherwise the end is -1.
func (w *walk) tagAt(i int, name []byte) (end, change int) {
	after := i + len(name)
	isEndTag := i >= len("</") && w.text[i-1] == '/' && w.text[i-2] == '<'
	if i == 0 || !isEndTag && w.text[i-1] != '<' || after >= len(w.text) || chars.MayBeInName[w.text[after]] {
		return -1, 0
	}
	switch end = w.endOfTag(i); {
	case end < 0:
		return -1, 0
	case isEndTag:
		return end, -1
	case w.isSelfClosing(end):
		return end, 0
	}
	return end, 1
}

// endOf returns the index after the end of the element of the given name that is open at index i, or -1.
func (w *walk) endOf(name []byte, i int) int {
	for depth := 1; ; i += len(name) {
		n := bytes.Index(w.text[i:], name)
		if n < 0 {
			return -1
		}
		i += n
		end, change := w.tagAt(i, name)
		depth += change
		if depth == 0 {
			return end
		}
	}
}

// endOfLast returns the index after the last whole element of the given name that seems to be a sibling, or 0.
func (w *walk) endOfLast(name []byte) (last int) {
	depth, leastDepth, stop := 0, 0, w.at
	if !bytes.Contains(w.text[w.at:], name) { // far quicker than going back through all of it
		return 0
	}
	for i := len(w.text); ; {
		n := bytes.LastIndexByte(w.text[min(stop, i):i], '<')
		if n < 0 {
			return last
		}
		i = stop + n
		nameAt := i + len("<")
		if bytes.HasPrefix(w.text[nameAt:], []byte("/")) {
			nameAt++
		}
		if !bytes.HasPrefix(w.text[nameAt:], name) {
			continue
		}
		end, change := w.tagAt(nameAt, name)
		if end >= 0 && change <= 0 && (last == 0 || depth < leastDepth) {
			if last == 0 {
				stop = max(stop, i-lookBack)
			}
			last, leastDepth = end, depth
		}
		depth -= change
	}
}
