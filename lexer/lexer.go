package lexer

import (
	"io"

	"github.com/saxifrage-xml/saxifrage/internal/charset"
	"github.com/saxifrage-xml/saxifrage/internal/config"
	"github.com/saxifrage-xml/saxifrage/internal/symbols"
	"github.com/saxifrage-xml/saxifrage/internal/token"
	"github.com/saxifrage-xml/saxifrage/internal/window"
)

// A state is a part of the document. It changes only when a token is whole.
type state uint8

const (
	atStart state = iota
	afterDeclaration
	inProlog
	inSubset
	afterSubset
	inBrokenSubset
	inContent
	inCDATA
	inEpilog
	beforeNextDocument
)

// What a scanner answers in place of a token.
const (
	incomplete = token.Private + iota // the window ends first
	passed                            // it took something that is no token
)

// A Lexer reads one entity: the document, an external entity or an internal entity's text.
//
// Each scanner starts at the token's first byte and moves nothing unless the token is whole, so
// after more input it simply runs again. Text alone keeps its progress.
type Lexer struct {
	token.Token
	Err *Error // why the latest token is token.Failed

	in         window.Window
	start, pos int  // the latest token's bounds in the window
	fast       bool // in content, with nothing half done and no repair to report
	closing    bool // the latest token was a self-closing tag
	open       []openElement
	env        *config.Env

	state, body state // body is the state that follows the declaration
	atEnd       bool  // the window will not grow
	wait        finder
	text        textProgress
	skip        subsetSkip
	encoding    charset.Encoding
	dropped     int64
	scanned     int64 // bytes that scanners and finders may have looked at off the fast path

	systemID              string
	isDocument            bool
	sawMarkup, sawDoctype bool
	referrer              *Lexer // holds the reference, if this is an internal entity
	warn                  func(*Error)
}

type openElement struct {
	name *symbols.Symbol
	at   int // its start tag's index in the window, or the negated line once that is dropped
}

// New returns a lexer that reports its repairs to warn.
func New(env *config.Env, warn func(*Error)) *Lexer { return &Lexer{env: env, warn: warn} }

func (l *Lexer) reset(systemID string, first, body state) {
	l.start, l.pos, l.dropped, l.open = 0, 0, 0, l.open[:0]
	l.state, l.body, l.systemID = first, body, systemID
	l.fast, l.closing, l.atEnd, l.isDocument, l.sawMarkup, l.sawDoctype = false, false, false, false, false, false
	l.wait, l.text, l.referrer, l.Err = finder{}, textProgress{scratch: l.text.scratch[:0]}, nil, nil
}

func entityBody(isParameter bool) state {
	if isParameter {
		return inSubset
	}
	return inContent
}

// OpenDocument starts the document entity. The caller gives the window its bytes.
func (l *Lexer) OpenDocument(systemID string) *window.Window {
	l.reset(systemID, atStart, inProlog)
	if l.isDocument = true; l.env.Fragment {
		l.body = inContent
	}
	l.in.Open(l.env, l.env.Encoding)
	return &l.in
}

// OpenExternal starts an external entity, and reads its text declaration.
func (l *Lexer) OpenExternal(systemID string, r io.Reader, isParameter bool) *Error {
	l.reset(systemID, atStart, entityBody(isParameter))
	l.in.Open(l.env, "")
	l.in.Attach(r)
	if l.Next() == token.Failed {
		return l.Err
	}
	l.enterBody()
	return nil
}

// OpenInternal starts the replacement text of the entity that referrer's latest token refers to.
func (l *Lexer) OpenInternal(text []byte, referrer *Lexer, isParameter bool) {
	l.reset("", entityBody(isParameter), entityBody(isParameter))
	if l.referrer = referrer; referrer.referrer != nil {
		l.referrer = referrer.referrer
	}
	l.in.OpenReplacement(l.env, text)
}

// Close lets go of the entity, and of buffers that it made oversized.
func (l *Lexer) Close() {
	const mostKept = 1024
	l.in.Close()
	l.Data, l.Target, l.Name, l.Err, l.referrer = nil, nil, nil, nil, nil
	if cap(l.Attrs) > mostKept || cap(l.open) > mostKept {
		l.Attrs, l.open = nil, nil
	}
	clear(l.Attrs[:cap(l.Attrs)])
	clear(l.open[:cap(l.open)])
	l.open = l.open[:0]
}

// Next returns the next token outside declarations.
func (l *Lexer) Next() token.Kind {
	if l.closing {
		l.closing = false
		return l.closeElement()
	}
	buf, i := l.in.Text, l.pos
	if l.fast && i+1 < len(buf) {
		l.start = i
		kind := incomplete
		switch {
		case buf[i] != '<':
			// Most text is short, needs no rewriting and ends at a tag.
			if end := i + l.in.Stops.Text.Near(i); end+1 < len(buf) && buf[end] == '<' && startsTag(buf[end+1]) {
				l.Data, l.pos, l.Escaped = buf[i:end:end], end, false
				return token.Text
			}
			kind = l.characters()
		case buf[i+1] == '/':
			kind = l.endTag()
		case startsTag(buf[i+1]):
			kind = l.startTag()
		}
		if kind != incomplete {
			return kind
		}
	}
	return l.advance((*Lexer).scan)
}

// startsTag reports whether '<' and c can only start a start or end tag.
func startsTag(c byte) bool { return c != '!' && c != '?' }

func (l *Lexer) scan() token.Kind {
	switch l.state {
	case atStart:
		return l.entityStart()
	case afterDeclaration:
		l.enterBody()
		return passed
	case inProlog, inEpilog:
		return l.misc()
	case inSubset:
		return l.subset()
	case afterSubset:
		return l.doctypeEnd()
	case inBrokenSubset:
		return l.brokenSubset()
	case inCDATA:
		return l.characters()
	case beforeNextDocument:
		l.in.NextDocument(l.pos)
		l.dropped += int64(l.pos)
		l.pos, l.state, l.atEnd, l.sawMarkup, l.sawDoctype = 0, atStart, false, false, false
		return passed
	default:
		return l.content()
	}
}

// advance runs scan until it gives a token, and feeds it input when it runs short.
func (l *Lexer) advance(scan func(*Lexer) token.Kind) token.Kind {
	l.fast = false
	for {
		if l.atEnd || l.worthScanning() {
			l.start, l.wait = l.pos, finder{}
			resumedAt := l.start + l.text.scanned
			kind := scan(l)
			if kind == incomplete {
				l.scanned += int64(len(l.in.Text) - resumedAt)
				kind = l.stalled()
			}
			if kind == token.Failed {
				return kind
			}
			if kind != incomplete {
				l.scanned += int64(max(l.pos-resumedAt, 0))
				l.reportRepairs(l.pos)
				if kind == passed {
					continue
				}
				l.fast = l.state == inContent && len(l.in.Repaired) == 0
				return kind
			}
		}
		if kind := l.fill(); kind != passed {
			return kind
		}
	}
}

// stalled decides whether an incomplete token may wait for more input.
func (l *Lexer) stalled() token.Kind {
	l.wait.tried = len(l.in.Text) - l.start
	if l.wait.construct != "" && l.wait.tried >= l.env.Limits.TokenSize {
		return l.tooLong(l.wait.construct)
	}
	if l.atEnd {
		return l.cutOff()
	}
	return incomplete
}

func (l *Lexer) fill() token.Kind {
	if err := l.env.Cancelled(); err != nil {
		l.Err = l.Wrap(l.pos, Cancelled, err, "the parse was cancelled")
		return token.Failed
	}
	if n := l.in.Droppable(l.pos); n > 0 {
		l.drop(n)
	}
	switch l.in.Fill() {
	case window.Starved:
		return token.NeedInput
	case window.Ended:
		l.atEnd = true
	}
	return passed
}

func (l *Lexer) drop(n int) {
	first := len(l.open)
	for first > 0 && l.open[first-1].at >= 0 {
		first--
	}
	for i := first; i < len(l.open); i++ {
		l.open[i].at = -int(l.lineOf(l.open[i]))
	}
	l.in.Drop(n)
	l.start, l.pos, l.dropped = l.pos-n, l.pos-n, l.dropped+int64(n)
}

// bounded returns the window as far as the current token may reach. Scanning no further makes
// the limit strike at the same place however much input happens to be in.
func (l *Lexer) bounded() []byte {
	if len(l.in.Text)-l.start > l.env.Limits.TokenSize {
		return l.cutAtLimit()
	}
	return l.in.Text
}

// exhausted answers for a scanner that finds nothing left where the entity may end.
func (l *Lexer) exhausted() token.Kind {
	if l.atEnd && l.in.Fault == nil && l.in.Err == nil {
		return token.End
	}
	return incomplete
}

// Window returns the text that a token's indexes refer to.
func (l *Lexer) Window() []byte { return l.in.Text }

// Start returns the index of the latest token.
func (l *Lexer) Start() int { return l.start }

// Consumed returns how much of the entity, as UTF-8, has become tokens.
func (l *Lexer) Consumed() int64 { return l.dropped + int64(l.pos) }

// Span returns where the latest token starts and ends.
func (l *Lexer) Span() (start, end Position) {
	if l.referrer != nil {
		l = l.referrer
	}
	return l.Position(l.start), l.Position(l.pos)
}

// Position returns the position of a window index.
func (l *Lexer) Position(at int) Position {
	if l.referrer != nil {
		l, at = l.referrer, l.referrer.start
	}
	line, column, offset := l.in.Position(at)
	return Position{l.systemID, line, column, offset}
}

// Literal returns the value that stands between two indexes, ready for Unescape.
func (l *Lexer) Literal(from, to int) token.Literal {
	return token.Literal{Text: l.in.Text[from:to], At: from, InWindow: true, Replacement: l.referrer != nil}
}

// AppendOpen appends the names of this entity's open elements, innermost first, until dst holds most.
func (l *Lexer) AppendOpen(dst []string, most int) []string {
	for i := len(l.open) - 1; i >= 0 && len(dst) < most; i-- {
		dst = append(dst, l.open[i].name.Qualified)
	}
	return dst
}
