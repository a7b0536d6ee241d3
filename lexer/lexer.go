package lexer

import (
	"io"

	"github.com/saxifrage-xml/saxifrage/internal/charset"
	"github.com/saxifrage-xml/saxifrage/internal/classify"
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

	in                   window.Window
	start, pos           int // the latest token's bounds in the window
	fastEnd, heldFastEnd int // Next may take shortcuts before this index; held is its value past a self-closing tag
	open                 []openElement
	env                  *config.Env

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
	l.fastEnd, l.SelfClosing, l.atEnd, l.isDocument, l.sawMarkup, l.sawDoctype = 0, false, false, false, false, false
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

// A view is the window from the next token on. Its fixed size, and that of what a mask or a symbol
// can say of it, lets the compiler drop every bounds check.
type view = [2 * classify.Reach]byte

// Next returns the next token outside declarations.
//
// The three commonest tokens have shortcuts here. Each only recognises what is known to be right,
// a text with no stop in it or a name that has been checked, and leaves all else to the scanner.
func (l *Lexer) Next() token.Kind {
	i := l.pos
	if i >= l.fastEnd {
		return l.nextSlowly()
	}
	l.start = i
	ahead := (*view)(l.in.Text[i : i+len(view{}) : i+len(view{})])
	var kind token.Kind
	switch {
	case ahead[0] != '<':
		if n := l.in.Stops.Text.Near(i); ahead[n] == '<' && startsTag(ahead[n+1]) {
			l.Data, l.pos, l.Escaped = ahead[:n:n], i+n, false
			return token.Text
		}
		kind = l.characters()
	case ahead[1] == '/':
		if last := len(l.open) - 1; last > 0 {
			name := l.open[last].name
			if n := uint(len(name.Qualified)); n <= symbols.KeySize && ahead[2+n] == '>' && name.Starts((*symbols.Head)(ahead[2:])) {
				l.Name, l.open, l.pos = name, l.open[:last], i+int(n)+len("</>")
				return token.EndTag
			}
		}
		kind = l.endTag()
	case startsTag(ahead[1]):
		n, names := l.in.Stops.Name.Near(i+1), &l.env.Names
		name := names.Recent(symbols.KeyOf((*symbols.Head)(ahead[1:]), n))
		if name != nil && ahead[1+n] == '>' {
			l.Name, l.Attrs = name, l.Attrs[:0]
			return l.openElement(i+n+len("<>"), false)
		}
		kind = l.startTag(name)
	default:
		kind = incomplete
	}
	if kind != incomplete {
		return kind
	}
	return l.advance((*Lexer).scan)
}

func (l *Lexer) nextSlowly() token.Kind {
	if l.SelfClosing {
		l.SelfClosing, l.fastEnd = false, l.heldFastEnd
		return l.closeElement()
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
	l.fastEnd = 0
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
				l.allowShortcuts()
				return kind
			}
		}
		if kind := l.fill(); kind != passed {
			return kind
		}
	}
}

// allowShortcuts sets how far Next need not care about the state, repairs, the window's end or
// the size of a short token.
func (l *Lexer) allowShortcuts() {
	l.heldFastEnd = 0
	if l.state == inContent && len(l.in.Repaired) == 0 && l.env.Limits.TokenSize >= len(view{}) {
		l.heldFastEnd = len(l.in.Text) - len(view{})
	}
	if !l.SelfClosing {
		l.fastEnd = l.heldFastEnd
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
