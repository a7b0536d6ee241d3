package xml

import (
	"bytes"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// scanText scans the text that starts at b[i].
func (r *reader) scanText(b []byte, i int) kind {
	end := i + r.in.masks.Text.Near(i)
	if end >= r.in.checked || b[end] != '<' {
		return r.scanLongText()
	}
	r.text = b[i:end]
	r.in.pos, r.in.peeked = end, 1
	return textToken
}

// scanLongText scans a text that is long or has more than plain characters. Its indexes count from
// the token's start, since reading on moves the window.
func (r *reader) scanLongText() kind {
	in := &r.in
	out, copied := r.unescaped[:0], 0 // the bytes before copied are in out
	for i := 0; ; {
		i = in.masks.Text.Next(in.pos+i, in.checked) - in.pos
		text := in.window[in.pos:max(in.checked, in.pos)]
		if i >= len(text) {
			i = max(len(text), copied)
			if !r.checkOn(i) && (in.checked < len(in.window) || in.err == nil) {
				return noToken
			}
			if in.pos+i < in.checked {
				continue
			}
			r.err = in.err // a text may end with the input
			return r.endText(out, copied, i)
		}
		switch text[i] {
		case '<':
			in.peeked = 1
			return r.endText(out, copied, i)
		case '>':
			if bytes.HasSuffix(text[:i], []byte("]]")) {
				return noToken
			}
			i++
		case '\r':
			out = append(out, text[copied:i]...)
			r.checkOn(i + 1)
			copied = i + 1
			if in.pos+copied >= in.checked || in.window[in.pos+copied] != '\n' {
				out = append(out, '\n')
			}
			i++
		case '&':
			grown, size := r.appendReference(append(out, text[copied:i]...), text[i:])
			if size > 0 {
				out, r.unescaped = grown, grown
				i += size
				copied = i
			} else if r.doubt(in.pos+i) == noToken || !r.checkMore(i) {
				return noToken
			}
		}
	}
}

// checkOn makes the checked bytes reach past the token's index i, for a token that needs the byte
// there. It returns false at a fault, and at the end of the input.
func (r *reader) checkOn(i int) bool {
	in := &r.in
	for in.pos+i >= in.checked {
		if !in.check() && (!in.isCheckedToEnd() || in.demand() != nil) {
			return false
		}
	}
	return true
}

// checkMore extends the checked bytes without waiting, for a reference at the token's index i that may be cut short.
func (r *reader) checkMore(i int) bool {
	return r.in.check() || r.in.isCheckedToEnd() && r.in.preview() && r.checkOn(i)
}

// endText takes a text of the given size, whose bytes before copied have become out.
func (r *reader) endText(out []byte, copied, size int) kind {
	in := &r.in
	r.text = in.window[in.pos:][:size]
	if copied > 0 {
		r.unescaped = append(out, r.text[copied:]...)
		r.text = r.unescaped
	}
	in.pos += size
	return textToken
}

// appendReference appends what the reference at the start of text stands for, and returns the
// reference's size. That is 0 if there is any doubt.
func (r *reader) appendReference(to, text []byte) (_ []byte, size int) {
	const maxDigits, maxName = 8, 48
	if c, size := chars.Reference(text, maxDigits); size > 0 {
		return utf8.AppendRune(to, c), size
	}
	name, _, isClosed := bytes.Cut(text[1:min(len(text), maxName)], []byte(";"))
	value, isKnown := r.settings.Entity[string(name)]
	if !isClosed || !isKnown || !chars.Legacy.IsName(name) {
		return nil, 0
	}
	from := len(to)
	to = append(to, value...)
	if chars.LegalPrefix(to[from:]) < len(value) {
		return nil, 0
	}
	return to, len("&;") + len(name)
}

// scanOtherMarkup scans a comment, a CDATA section or an XML declaration.
func (r *reader) scanOtherMarkup() kind {
	const comment, cdata = "<!--", "<![CDATA["
	switch text := r.in.window[r.in.pos:r.in.checked]; {
	case bytes.HasPrefix(text, []byte(comment)):
		size, found := r.find(len(comment), "--")
		if !found || !r.checkOn(size+len("--")) || r.in.window[r.in.pos+size+len("--")] != '>' {
			return noToken
		}
		return r.takeMarkup(commentToken, len(comment), size, len("-->"))
	case bytes.HasPrefix(text, []byte(cdata)):
		size, found := r.find(len(cdata), "]]>")
		if !found {
			return noToken
		}
		r.takeMarkup(textToken, len(cdata), size, len("]]>"))
		r.normalizeLineEnds()
		return textToken
	case len(text) < len(cdata):
		return cutShort
	default:
		return r.scanDeclaration(text)
	}
}

// find reads on until the token has the terminator, at its index from or later, and returns that index.
func (r *reader) find(from int, terminator string) (index int, found bool) {
	for in := &r.in; ; {
		text := in.window[in.pos:in.checked]
		if n := bytes.Index(text[from:], []byte(terminator)); n >= 0 {
			return from + n, true
		}
		from = max(from, len(text)-len(terminator)+1)
		if !r.checkOn(len(text)) {
			return 0, false
		}
	}
}

// takeMarkup takes a token whose text stands between two of its indexes, before a closer of the given size.
func (r *reader) takeMarkup(k kind, from, to, closer int) kind {
	r.text = r.in.window[r.in.pos:][from:to]
	r.in.pos += to + closer
	return k
}

func (r *reader) normalizeLineEnds() {
	line, rest, found := bytes.Cut(r.text, []byte("\r"))
	if !found {
		return
	}
	out := append(r.unescaped[:0], line...)
	for found {
		line, rest, found = bytes.Cut(bytes.TrimPrefix(rest, []byte("\n")), []byte("\r"))
		out = append(append(out, '\n'), line...)
	}
	r.text, r.unescaped = out, out
}

// usualDeclarations are the parts of the XML declarations that need no look at their values.
var usualDeclarations = [][]string{
	{`version="1.0"`, `version='1.0'`},
	{` encoding="UTF-8"`, ` encoding="utf-8"`, ` encoding='UTF-8'`, ` encoding='utf-8'`},
	{` standalone="yes"`, ` standalone="no"`, ` standalone='yes'`, ` standalone='no'`},
	{" "},
}

func (r *reader) scanDeclaration(text []byte) kind {
	const opener = "<?xml "
	rest, ok := bytes.CutPrefix(text, []byte(opener))
	if !ok {
		return noToken
	}
	for _, choices := range usualDeclarations {
		for _, part := range choices {
			if rest, ok = bytes.CutPrefix(rest, []byte(part)); ok {
				break
			}
		}
	}
	if !bytes.HasPrefix(rest, []byte("?>")) || text[len(opener)] == ' ' {
		return noToken
	}
	return r.takeMarkup(declarationToken, len(opener), len(text)-len(rest), len("?>"))
}
