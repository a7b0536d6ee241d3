package lexer

import (
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

// pieceSize is how much source one text token covers at most, but for a reference that runs over.
// Counting from the token's start puts the cuts in the same places however the input arrives.
const pieceSize = 16 << 10

// textProgress is how far an incomplete text has come, in bytes from the token's start.
type textProgress struct {
	scanned int
	copied  int    // what precedes is in scratch, rewritten
	scratch []byte // empty while the text can be a slice of the window
	escaped bool
}

// content scans
//
//	content ::= CharData? ((element | Reference | CDSect | PI | Comment) CharData?)*
func (l *Lexer) content() token.Kind {
	buf, i := l.In.Text, l.Start
	switch {
	case i == len(buf) && len(l.Open) == 0:
		return l.exhausted()
	case i < len(buf) && buf[i] != '<':
		return l.characters()
	case i+1 >= len(buf):
		return incomplete
	case l.env.Repairing(config.BareLessThan) && (l.text.scanned > 0 || l.bareLessThanAt(i) != no):
		return l.characters()
	case buf[i+1] == '/':
		return l.endTag()
	case buf[i+1] == '?':
		return l.instruction()
	case buf[i+1] != '!':
		return l.startTag()
	}
	switch buf[min(i+2, len(buf)-1)] {
	case '-':
		return l.ifSees("<!--", (*Lexer).comment)
	case '[':
		return l.ifSees(token.CDATAOpener, (*Lexer).cdataStart)
	default:
		return l.ifSees(doctypeStart, (*Lexer).misplacedDoctype)
	}
}

// ifSees runs scan if the token starts with start, the only thing that it still could be.
func (l *Lexer) ifSees(start string, scan func(*Lexer) token.Kind) token.Kind {
	switch l.sees(l.Start, start) {
	case yes:
		return scan(l)
	case undecided:
		return incomplete
	default:
		return l.fail(l.Start, Malformed, `"<!" starts neither a comment, "<!--", nor a CDATA section, "<![CDATA["`)
	}
}

func (l *Lexer) cdataStart() token.Kind {
	l.Pos, l.state = l.Start+len(token.CDATAOpener), inCDATA
	return token.CDATAStart
}

func (l *Lexer) misplacedDoctype() token.Kind {
	return l.fail(l.Start, Malformed, "a DOCTYPE may stand only before the root element of a document")
}

// characters scans one piece of
//
//	CharData ::= [^<&]* - ([^<&]* ']]>' [^<&]*)
//	CData    ::= (Char* - (Char* ']]>' Char*))
//
// with the references to characters among it, and normalises its line ends.
func (l *Lexer) characters() token.Kind {
	buf, t := l.In.Text, &l.text
	horizon := l.Start + pieceSize
	end := min(len(buf), horizon)
	for i := l.Start + t.scanned; ; {
		i = l.In.Stops.Text.Next(i, end)
		if i >= end {
			return l.textWithoutEnd(horizon)
		}
		switch c := buf[i]; {
		case c == '>' && i >= 2 && buf[i-1] == ']' && buf[i-2] == ']':
			return l.cdataEnd(i - 2)
		case c == '\r' && l.HasRawLineEnds():
			if i+1 == len(buf) && !l.atEnd {
				return l.pauseText(i)
			}
			l.rewrite(i, 1)
			i++
			if i == len(buf) || buf[i] != '\n' {
				t.scratch = append(t.scratch, '\n')
			}
		case c == '<' && l.state != inCDATA:
			if i+1 == len(buf) && !l.atEnd {
				return l.pauseText(i)
			}
			switch l.lessThanInText(i) {
			case yes:
				i++
				continue
			case undecided:
				l.pauseText(i)
				return l.awaitLessThan()
			}
			if i+1 < len(buf) && token.StartsTag(buf[i+1]) {
				return l.finishText(i, token.Text)
			}
			return l.finishText(i, token.TextPart)
		case c == '&' && l.state != inCDATA:
			if next := l.unescapeRun(i, end); next > i {
				i = next
				continue
			}
			r, size := chars.Predefined(buf[i:])
			if size == 0 {
				var kind token.Kind
				r, size, kind = l.referenceInText(i)
				if kind != passed {
					return kind
				}
			}
			l.rewrite(i, size)
			t.scratch, t.escaped = utf8.AppendRune(t.scratch, r), true
			i += size
		default:
			i++
		}
	}
}

// referenceInText scans the reference at index i. Unless it passed a character, kind is the answer.
func (l *Lexer) referenceInText(i int) (r rune, size int, kind token.Kind) {
	r, size = l.reference(l.In.Text[i:], i, l.endsCleanly())
	switch {
	case l.Err != nil:
		return 0, 0, token.Failed
	case size == 0:
		l.pauseText(i)
		return 0, 0, l.awaitNameEnd()
	case r != namedEntity:
		return r, size, passed
	case i > l.Start:
		return 0, 0, l.finishText(i, token.TextPart)
	}
	l.Data, l.Pos = l.In.Text[i+1:i+size-1], i+size
	return 0, 0, token.Reference
}

// unescapeRun rewrites the references to predefined entities from index i on, and returns their end.
func (l *Lexer) unescapeRun(i, end int) (next int) {
	t := &l.text
	t.scratch, next = l.In.AppendPredefined(t.scratch, l.Start+t.copied, i, end)
	t.copied = next - l.Start
	t.escaped = t.escaped || next > i
	return next
}

// rewrite moves the text before index i to the scratch buffer, and leaves out size bytes.
func (l *Lexer) rewrite(i, size int) {
	t := &l.text
	t.scratch = append(t.scratch, l.In.Text[l.Start+t.copied:i]...)
	t.copied = i + size - l.Start
}

func (l *Lexer) pauseText(i int) token.Kind {
	l.text.scanned = i - l.Start
	return incomplete
}

// textWithoutEnd answers for text that runs to the horizon or to the window's end.
func (l *Lexer) textWithoutEnd(horizon int) token.Kind {
	buf := l.In.Text
	if horizon >= len(buf) {
		if l.atEnd && len(buf) > l.Start {
			return l.finishText(len(buf), token.TextPart)
		}
		return l.pauseText(len(buf))
	}
	cut := max(horizon, l.Start+l.text.copied)
	for cut < len(buf) && !utf8.RuneStart(buf[cut]) {
		cut--
	}
	// The brackets may yet turn out to end the section.
	for n := 0; n < 2 && l.state == inCDATA && buf[cut-1] == ']'; n++ {
		cut--
	}
	return l.finishText(cut, token.TextPart)
}

func (l *Lexer) cdataEnd(i int) token.Kind {
	switch {
	case l.state != inCDATA:
		return l.fail(i, Malformed, `"]]>" in text, with no CDATA section to end; write ]]&gt;`)
	case i > l.Start:
		return l.finishText(i, token.TextPart)
	}
	l.Pos = i + len("]]>")
	l.state = inContent
	l.text.scanned = 0
	return token.CDATAEnd
}

func (l *Lexer) finishText(end int, kind token.Kind) token.Kind {
	t := &l.text
	l.Data = l.In.Text[l.Start+t.copied : end : end]
	if len(t.scratch) > 0 {
		t.scratch = append(t.scratch, l.Data...)
		l.Data = t.scratch[:len(t.scratch):len(t.scratch)]
	}
	l.Pos, l.Escaped = end, t.escaped
	if len(l.Data) > l.env.Limits.TokenSize {
		kind = token.TextPart // whether that is too long depends on how the parser delivers text
	}
	t.scanned = 0
	t.copied = 0
	t.scratch = t.scratch[:0]
	t.escaped = false
	return kind
}
