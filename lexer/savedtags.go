package lexer

import (
	"hash/crc32"
	"io"

	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

// maxTagText bounds the text of the open start tags that a lexer keeps.
const maxTagText = 1 << 20

// saveOpenTags notes what must be known of the start tags of open, before they leave the window.
func (l *Lexer) saveOpenTags(open []token.OpenElement) {
	first := len(open)
	for first > 0 && open[first-1].At != token.Saved {
		first--
	}
	for i := first; i < len(open); i++ {
		l.savedTags = append(l.savedTags[:i], l.saveTag(open[i].At, l.savedTags[:i]))
		open[i].At = token.Saved
	}
}

func (l *Lexer) saveTag(at int, outer []window.SavedTag) window.SavedTag {
	start := l.Position(at)
	m := window.SavedTag{Place: window.Place{Line: start.Line, Column: start.Column, Offset: start.Offset}}
	if !l.env.TracksTags || !l.isDocument {
		return m
	}
	var end finder
	findUnquoted(&end, l.In.Text[at:], ">")
	text := l.In.Text[at : at+end.next+len(">")]
	m.Size = l.In.Offset(at+len(text)) - m.Offset
	m.Digest = crc32.ChecksumIEEE(l.In.Source(nil, m.Offset, m.Offset+m.Size))
	m.TextSoFar = len(text)
	if len(outer) > 0 {
		m.TextSoFar = min(m.TextSoFar+outer[len(outer)-1].TextSoFar, maxTagText+1)
	}
	if m.TextSoFar <= maxTagText {
		l.tagText = append(l.tagText[:m.TextSoFar-len(text)], text...)
		m.Text = l.tagText[m.TextSoFar-len(text):]
	}
	return m
}

// SavedTags describes the start tags of the outermost count elements. It may be one more than are open,
// if the latest token was that one's end. They last until the next token.
func (l *Lexer) SavedTags(count int) []window.SavedTag {
	l.saveOpenTags(l.Open[:count])
	return l.savedTags[:count]
}

// StartOf returns the position of the start tag of open[i]. Open is the cursor's, whoever holds it.
func (l *Lexer) StartOf(open []token.OpenElement, i int) Position {
	if at := open[i].At; at != token.Saved || l.referrer != nil {
		return l.Position(at)
	}
	m := l.savedTags[i]
	return Position{l.systemID, m.Line, m.Column, m.Offset}
}

// TextBetween returns the text between two of the numbers that Consumed gives. KeptText must be
// keeping it.
func (l *Lexer) TextBetween(from, to int64) []byte {
	return l.KeptText.Slice(l.In.Text, l.dropped, from, to)
}

// ConsumedAt is what Consumed gives when the cursor is at a window index.
func (l *Lexer) ConsumedAt(i int) int64 { return l.dropped + int64(i) }

// Jump goes on, between two tokens of the document, with the bytes of r, which start at p.
func (l *Lexer) Jump(p window.Place, r io.Reader, how window.Reading) {
	l.saveOpenTags(l.Open)
	l.In.Jump(p, r, how)
	l.dropped += int64(l.Pos)
	l.Start, l.Pos = 0, 0
	l.steady, l.atEnd = false, false
	l.span.known = false
}

// Settle finishes with the XML declaration, if that was the latest token.
func (l *Lexer) Settle() {
	if l.state == afterDeclaration {
		l.enterBody()
	}
}

// SkipProlog has a document that has just been opened start with its content, after such a prolog.
func (l *Lexer) SkipProlog(declaration token.XMLDecl, hasDoctype bool) {
	l.In.Lenient = false
	l.state = l.body
	l.XMLDecl = declaration
	l.sawMarkup, l.sawDoctype = true, hasDoctype
}

// SawDoctype reports whether the document has one.
func (l *Lexer) SawDoctype() bool { return l.sawDoctype }

// SkipRoot has the document go on after its root's end.
func (l *Lexer) SkipRoot() { l.state = inEpilog }

// InEpilog reports whether the root has ended.
func (l *Lexer) InEpilog() bool { return l.state == inEpilog }

// IsDrained reports whether all the input so far has become whole tokens, inside the root or a fragment.
func (l *Lexer) IsDrained() bool {
	return l.state == inContent && l.Pos == len(l.In.Text) && len(l.In.Unparsed(l.In.Offset(l.Pos))) == 0
}
