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
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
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
	if len(j.text) == 0 && !j.copied {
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

// addPredefined is window.AppendPredefined for the text.
func (j *joinedText) addPredefined(in *window.Window, from, i, end int) (next int) {
	j.copy()
	j.text, next = in.AppendPredefined(j.text, from, i, end-len("&quot;"))
	if next > from {
		j.cover(from, next)
		j.escaped = true
	}
	return next
}

func (j *joinedText) copy() {
	if !j.copied {
		j.text = append(j.scratch[:0], j.text...)
		j.copied = true
	}
}

// takeText takes the text at the cursor, and builds its event. A short text that needs no
// rewriting, such as indentation, is not joined.
func (e *Engine) takeText() (taken bool) {
	f := &e.fast
	i, first := f.Pos, 0
	ahead := (*view)(f.window[i:])
	if ahead[0] == '\r' && ahead[1] == '\n' {
		first = 1
	}
	n := first + f.stops.Text.Near(i+first)
	if ahead[n] != '<' || !startsTag[ahead[n+1]] {
		return e.joinText(i)
	}
	text, kind := ahead[first:n:n], handler.KindCharacters
	if e.validator != nil {
		kind, taken = e.kindOfText(text, false)
		if !taken {
			return false
		}
	}
	f.Start, f.Pos = i, i+n
	e.event.Kind, e.event.Text = kind, text
	return true
}

// joinText takes what stands between index i and the next tag, or the next comment that is listened
// to; or else such a comment itself. It builds the event, whose kind is 0 if there was no text.
func (e *Engine) joinText(i int) (taken bool) {
	f, j := &e.fast, &e.fast.joined
	// A longer text may have to be cut for StreamText, and loses little on the general path.
	input := f.window[:min(len(f.window), i+streamedPiece)]
	j.reset()
	end := e.scanText(input, i)
	if j.copied {
		j.scratch = j.text
	}
	switch {
	case end == notTaken, len(j.text) > e.env.Limits.TokenSize, len(j.text) >= streamedPiece:
		return false
	case end == i:
		return e.takeComment(i)
	}
	kind, valid := e.kindOfText(j.text, j.escaped)
	if !valid || !e.stack.TryCharge(j.cost) {
		return false
	}
	f.Start, f.Pos = i, end
	j.next = end
	e.event.Kind, e.event.Text = kind, slices.Clip(j.text)
	return true
}

// kindOfText returns the kind of event that text makes, if the validator accepts it with no more than a look-up.
func (e *Engine) kindOfText(text []byte, escaped bool) (kind handler.Kind, valid bool) {
	kind = handler.KindCharacters
	if e.validator != nil && e.validator.TextRule() != validate.AnyText {
		if e.validator.TextRule() != validate.OnlySpace || escaped || !chars.AllSpace(text) {
			return 0, false
		}
		if e.listened&handler.KindIgnorableWhitespace != 0 {
			kind = handler.KindIgnorableWhitespace
		}
	}
	if len(text) == 0 {
		return 0, true
	}
	return kind, true
}

// scanText joins the text from index i on, and returns its end, or notTaken.
func (e *Engine) scanText(input []byte, i int) (end int) {
	j := &e.fast.joined
	keep := e.wanted&events.TextKinds != 0 || e.validator != nil
	inCDATA := false
	markupEnd := notTaken // of the latest section, comment or entity
	for from := i; ; {    // the bytes between from and i are plain, and not yet added
		i = e.fast.stops.Text.Next(i, len(input))
		if i+len(token.CDATAOpener) > len(input) {
			return notTaken
		}
		c := input[i]
		if c == '&' && !inCDATA && keep {
			if next := j.addPredefined(&e.lex.In, from, i, len(input)); next > i {
				from, i = next, next
				continue
			}
		}
		endsCDATA := c == '>' && input[i-1] == ']' && input[i-2] == ']'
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
			j.add(input[from:to], from, to)
		}

		size := 1
		switch {
		case c == '&':
			var isEntity bool
			size, isEntity = e.joinReference(input, i, keep)
			if isEntity {
				markupEnd = i + size
			}
		case c == '\r' && input[i+1] == '\n':
			j.cover(i, i+1)
		case c == '\r':
			j.addRune('\n', i, i+1)
		case endsCDATA:
			inCDATA = false
			markupEnd = i + size
		case token.StartsTag(input[i+1]):
			// After markup, the general path holds the text back until it has read the tag.
			if i == markupEnd && len(j.text) > 0 && !e.isSureEndTag(input[i:]) {
				return notTaken
			}
			return i
		case string(input[i:i+len(token.CDATAOpener)]) == token.CDATAOpener && e.wanted&cdataBounds == 0:
			size = len(token.CDATAOpener)
			inCDATA = true
			j.escaped = true
		default:
			size = commentSize(input[i:])
			if size > 0 && e.wanted&handler.KindComment != 0 {
				return i
			}
			markupEnd = i + size
		}
		if size == 0 {
			return notTaken
		}
		i += size
		from = i
	}
}

// isSureEndTag reports whether text starts with an end tag that can give neither an error nor a report.
func (e *Engine) isSureEndTag(text []byte) bool {
	open := e.fast.Open
	if len(open) == 0 || text[1] != '/' || e.validator != nil && e.validator.TextRule() != validate.AnyText {
		return false
	}
	return isEndTagOf(text, open[len(open)-1].Name)
}

// joinReference adds what the reference at index i stands for, and returns its size, or 0.
func (e *Engine) joinReference(input []byte, i int, keep bool) (size int, isEntity bool) {
	j := &e.fast.joined
	j.escaped = true
	if r, size := chars.Reference(input[i:], e.env.Limits.NameSize); size > 0 {
		if keep {
			j.addRune(r, i, i+size)
		}
		return size, false
	}
	text, size, cost := e.plainEntity(input[i:])
	if e.wanted&entityBounds != 0 || !e.stack.CanCharge(j.cost+cost) {
		return 0, true
	}
	j.cost += cost
	if keep {
		j.add(text, i, i+size)
	}
	return size, true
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

func (e *Engine) takeComment(i int) (taken bool) {
	f := &e.fast
	end := i + commentSize(f.window[i:])
	text := slices.Clip(f.window[i+len("<!--") : end-len("-->")])
	if bytes.IndexByte(text, '\r') >= 0 || e.validator != nil && e.validator.TextRule() == validate.AskEachTime {
		return false
	}
	f.Start, f.Pos = i, end
	e.event.Kind, e.event.Text = handler.KindComment, text
	return true
}
