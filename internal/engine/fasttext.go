package engine

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/validate"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

// Two answers of joinText that are no kind of event.
const (
	noEvent handler.Kind = 0
	refused handler.Kind = 1 << 63
)

// A joinedText is a text that the fast path puts together from parts.
type joinedText struct {
	text     []byte // the only part, or all of them in scratch
	scratch  []byte
	copied   bool
	from, to int // the window indexes of the first part and of the last one's end
	next     int // the cursor's place after the text, while it is the latest event

	escaped bool // it has a reference or a CDATA section
	cost    int  // what the budget owes for its entities
}

func (j *joinedText) reset() {
	j.text = nil
	j.from = -1
	j.next = -1
	j.cost = 0
	j.copied, j.escaped = false, false
}

// cover notes that the bytes between two window indexes belong to the text.
func (j *joinedText) cover(from, to int) {
	if j.from < 0 {
		j.from = from
	}
	j.to = to
}

// add appends part, which stands for the bytes between two window indexes.
func (j *joinedText) add(part []byte, from, to int) {
	if len(part) == 0 {
		return
	}
	j.cover(from, to)
	if len(j.text) == 0 {
		j.text = part
		return
	}
	j.copy()
	j.text = append(j.text, part...)
}

func (j *joinedText) addRune(r rune, from, to int) {
	j.cover(from, to)
	j.copy()
	j.text = utf8.AppendRune(j.text, r)
}

func (j *joinedText) copy() {
	if !j.copied {
		j.text, j.copied = append(j.scratch[:0], j.text...), true
	}
}

// acceptsText reports whether the validator lets plain text through as characters.
func (e *Engine) acceptsText(text []byte) bool {
	rule := e.validator.TextRule()
	return rule == validate.AnyText || rule == validate.OnlySpace && e.listened&handler.KindIgnorableWhitespace == 0 && chars.AllSpace(text)
}

// joinText takes what stands between index i and the next tag, or the next comment that is listened
// to; or else such a comment itself. It returns the event to make.
func (e *Engine) joinText(i int) (text []byte, kind handler.Kind) {
	f, j := &e.fast, &e.fast.joined
	window := f.window
	streaming := e.Options.StreamText && e.wanted&events.TextKinds != 0
	if streaming {
		window = window[:min(len(window), i+streamedPiece)] // a longer text must be cut
	}
	j.reset()
	end := e.scanText(window, i)
	if j.copied {
		j.scratch = j.text
	}
	switch {
	case end == notTaken, len(j.text) > e.env.Limits.TokenSize, streaming && len(j.text) >= streamedPiece:
		return nil, refused
	case end == i:
		return e.takeComment(i)
	}
	kind = e.kindOfJoined()
	if kind == refused || !e.stack.TryCharge(j.cost) {
		return nil, refused
	}
	f.Start, f.Pos = i, end
	j.next = end
	return slices.Clip(j.text), kind
}

func (e *Engine) kindOfJoined() handler.Kind {
	j, kind := &e.fast.joined, handler.KindCharacters
	if e.validator != nil && e.validator.TextRule() != validate.AnyText {
		if e.validator.TextRule() != validate.OnlySpace || j.escaped || !chars.AllSpace(j.text) {
			return refused
		}
		if e.listened&handler.KindIgnorableWhitespace != 0 {
			kind = handler.KindIgnorableWhitespace
		}
	}
	if len(j.text) == 0 {
		return noEvent
	}
	return kind
}

// scanText joins the text from index i on, and returns its end, or notTaken.
func (e *Engine) scanText(window []byte, i int) (end int) {
	j, stops := &e.fast.joined, e.fast.stops.Text
	keep := e.wanted&events.TextKinds != 0 || e.validator != nil
	inCDATA := false
	for from := i; ; { // the bytes between from and i are plain, and not yet added
		i = stops.Next(i, len(window))
		if i+len(token.CDATAOpener) > len(window) {
			return notTaken
		}
		c := window[i]
		endsCDATA := c == '>' && window[i-1] == ']' && window[i-2] == ']'
		if c != '\r' && !endsCDATA && (inCDATA || c == '>') {
			i++
			continue
		}
		if endsCDATA && !inCDATA {
			return notTaken
		}
		to := i
		if endsCDATA {
			to -= len("]]")
		}
		if keep {
			j.add(window[from:to], from, to)
		}

		size := 1
		switch {
		case c == '&':
			size = e.joinReference(window, i, keep)
		case c == '\r' && window[i+1] == '\n':
			j.cover(i, i+1)
		case c == '\r':
			j.addRune('\n', i, i+1)
		case endsCDATA:
			inCDATA = false
		case token.StartsTag(window[i+1]):
			return i
		case string(window[i:i+len(token.CDATAOpener)]) == token.CDATAOpener && e.wanted&cdataBounds == 0:
			size = len(token.CDATAOpener)
			inCDATA, j.escaped = true, true
		default:
			size = commentSize(window[i:])
			if size > 0 && e.wanted&handler.KindComment != 0 {
				return i
			}
		}
		if size == 0 {
			return notTaken
		}
		i += size
		from = i
	}
}

// joinReference adds what the reference at index i stands for, and returns its size, or 0.
func (e *Engine) joinReference(window []byte, i int, keep bool) (size int) {
	j := &e.fast.joined
	j.escaped = true
	if r, size := chars.Reference(window[i:], e.env.Limits.NameSize); size > 0 {
		if keep {
			j.addRune(r, i, i+size)
		}
		return size
	}
	text, size, cost := e.plainEntity(window[i:])
	if e.wanted&entityBounds != 0 || !e.stack.CanCharge(j.cost+cost) {
		return 0
	}
	j.cost += cost
	if keep {
		j.add(text, i, i+size)
	}
	return size
}

// plainEntity looks at the reference that text starts with. The size is 0 unless that is to an
// entity of plain text.
func (e *Engine) plainEntity(text []byte) (replacement []byte, size, cost int) {
	end := bytes.IndexByte(text[:min(len(text), viewSize)], ';')
	if end < 0 {
		return nil, 0, 0
	}
	replacement, cost, ok := e.stack.PlainText(text[len("&"):end])
	if !ok {
		return nil, 0, 0
	}
	return replacement, end + len(";"), cost
}

// commentSize returns the size of the whole and well-formed comment that text starts with, or 0.
func commentSize(text []byte) int {
	body, ok := bytes.CutPrefix(text, []byte("<!--"))
	if !ok {
		return 0
	}
	n := bytes.Index(body, []byte("--"))
	if n < 0 || !bytes.HasPrefix(body[n:], []byte("-->")) {
		return 0
	}
	return len("<!--") + n + len("-->")
}

func (e *Engine) takeComment(i int) (text []byte, kind handler.Kind) {
	f := &e.fast
	end := i + commentSize(f.window[i:])
	text = slices.Clip(f.window[i+len("<!--") : end-len("-->")])
	if bytes.IndexByte(text, '\r') >= 0 || e.validator != nil && e.validator.TextRule() == validate.AskEachTime {
		return nil, refused
	}
	f.Start, f.Pos = i, end
	return text, handler.KindComment
}
