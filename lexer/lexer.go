package lexer

import (
	"io"

	"github.com/saxifrage-xml/saxifrage/internal/text/charset"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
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
	inJunk
	inBrokenDocument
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
	token.Cursor
	token.Token
	In window.Window
	// KeptText keeps the text that leaves the window, by the numbers that Consumed gives.
	KeptText  window.Keeper
	savedTags []window.SavedTag // for the open elements that are Saved
	tagText   []byte            // of the savedTags

	Err *Error // why the latest token is token.Failed

	env         *config.Env
	steady      bool  // in content or CDATA, with no token half done and no repair to report
	state, body state // body is the state that follows the declaration
	atEnd       bool  // the window will not grow
	wait        finder
	text        textProgress
	span        knownSpan
	skip        subsetSkip
	search      declarationSearch
	afterJunk   state
	repeated    []token.Attr // of the latest start tag, and left out of it by a repair
	encoding    charset.Encoding
	dropped     int64
	markupStart int64 // as Consumed counts, the index after the "<" of the DOCTYPE or declaration that is open, or 0
	scanned     int64 // bytes that scanners and finders may have looked at off the fast path

	systemID              string
	isDocument            bool
	sawMarkup, sawDoctype bool
	inDeclaration         bool   // the token being scanned is a part of one, and so no junk
	isTrial               bool   // it only tries out a hint, and so needs none of its own
	referrer              *Lexer // holds the reference, if this is an internal entity
	warn                  func(*Error)
}

// A knownSpan holds the positions of two indexes, until the window moves.
type knownSpan struct {
	known      bool
	from, to   int
	start, end window.Place
}

// New returns a lexer that reports its repairs to warn.
func New(env *config.Env, warn func(*Error)) *Lexer { return &Lexer{env: env, warn: warn} }

func (l *Lexer) reset(systemID string, first, body state) {
	l.Start = 0
	l.Pos = 0
	l.dropped = 0
	l.markupStart = 0
	l.Open = l.Open[:0]
	l.state = first
	l.body = body
	l.systemID = systemID
	l.search = declarationSearch{}
	l.span = knownSpan{}
	l.steady = false
	l.SelfClosing = false
	l.atEnd = false
	l.isDocument = false
	l.sawMarkup = false
	l.sawDoctype = false
	l.wait = finder{}
	l.text = textProgress{scratch: l.text.scratch[:0]}
	l.referrer = nil
	l.Err = nil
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
	l.isDocument = true
	if l.env.Fragment {
		l.body = inContent
	}
	l.In.Open(l.env, l.env.Encoding)
	l.In.Lenient = l.env.Repairing(config.LeadingJunk)
	return &l.In
}

// OpenExternal starts an external entity, and reads its text declaration.
func (l *Lexer) OpenExternal(systemID string, r io.Reader, isParameter bool) *Error {
	l.reset(systemID, atStart, entityBody(isParameter))
	l.In.Open(l.env, "")
	l.In.Attach(r)
	if l.Next() == token.Failed {
		return l.Err
	}
	l.enterBody()
	return nil
}

// OpenInternal starts the replacement text of the entity that referrer's latest token refers to.
func (l *Lexer) OpenInternal(text []byte, referrer *Lexer, isParameter bool) {
	l.reset("", entityBody(isParameter), entityBody(isParameter))
	l.referrer = referrer
	if referrer.referrer != nil {
		l.referrer = referrer.referrer
	}
	l.In.OpenReplacement(l.env, text)
}

// Close lets go of the entity, and of buffers that it made oversized.
func (l *Lexer) Close() {
	const maxKept = 1024
	l.In.Close()
	l.Data = nil
	l.Target = nil
	l.Name = nil
	l.Err = nil
	l.referrer = nil
	if cap(l.Attrs) > maxKept || cap(l.Open) > maxKept {
		l.Attrs, l.Open = nil, nil
	}
	if cap(l.savedTags) > maxKept || cap(l.tagText) > 16*maxKept {
		l.savedTags, l.tagText = nil, nil
	}
	clear(l.savedTags[:cap(l.savedTags)])
	l.KeptText = window.Keeper{}
	l.repeated = nil
	clear(l.Attrs[:cap(l.Attrs)])
	clear(l.Open[:cap(l.Open)])
	l.Open, l.Attrs = l.Open[:0], l.Attrs[:0]
}

// Next returns the next token outside declarations.
func (l *Lexer) Next() token.Kind {
	if l.SelfClosing {
		l.SelfClosing = false
		return l.closeElement()
	}
	if l.steady {
		l.Start = l.Pos
		kind := l.scan()
		if kind == token.Failed && !l.isTrial {
			kind = l.afterFailure()
		}
		if kind != incomplete {
			return kind
		}
	}
	return l.advance((*Lexer).scan)
}

// HasRawLineEnds reports whether a CR is a line end. In replacement text it came from a reference.
func (l *Lexer) HasRawLineEnds() bool { return l.referrer == nil }

func (l *Lexer) scan() token.Kind {
	switch l.state {
	case atStart:
		if l.In.Lenient {
			return l.junkBeforeDeclaration()
		}
		return l.entityStart()
	case inJunk:
		return l.junk()
	case inBrokenDocument:
		return l.brokenDocument()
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
		l.In.NextDocument(l.Pos)
		l.In.Lenient = l.env.Repairing(config.LeadingJunk)
		l.dropped += int64(l.Pos)
		l.search = declarationSearch{}
		l.Pos = 0
		l.state = atStart
		l.atEnd = false
		l.sawMarkup = false
		l.sawDoctype = false
		return passed
	default:
		return l.content()
	}
}

// advance runs scan until it gives a token, and feeds it input when it runs short.
func (l *Lexer) advance(scan func(*Lexer) token.Kind) token.Kind {
	l.steady = false
	for {
		if l.atEnd || l.worthScanning() {
			l.Start, l.wait = l.Pos, finder{}
			resumedAt := l.Start + l.text.scanned
			kind := scan(l)
			if kind == incomplete {
				l.scanned += int64(len(l.In.Text) - resumedAt)
				kind = l.stalled()
			}
			if kind == token.Failed && !l.isTrial {
				kind = l.afterFailure()
				l.wait.tried = len(l.In.Text) - l.Start
			}
			if kind == token.Failed {
				return kind
			}
			if kind != incomplete {
				l.scanned += int64(max(l.Pos-resumedAt, 0))
				l.reportRepairs(l.Pos)
				l.wait.tried = 0
				if kind == passed {
					continue
				}
				l.steady = (l.state == inContent || l.state == inCDATA) && l.In.Repaired.Empty()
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
	l.wait.tried = len(l.In.Text) - l.Start
	if l.wait.construct != "" && l.wait.tried >= l.env.Limits.TokenSize {
		return l.tooLong(l.wait.construct)
	}
	if l.atEnd {
		return l.cutOff()
	}
	return incomplete
}

func (l *Lexer) fill() token.Kind {
	if err := l.CheckContext(l.Pos); err != nil {
		l.Err = err
		return token.Failed
	}
	l.span.known = false
	if n := l.In.Droppable(l.Pos); n > 0 {
		l.drop(n)
	}
	switch l.In.Fill() {
	case window.NeedsInput:
		return token.NeedInput
	case window.Ended:
		l.atEnd = true
	}
	return passed
}

func (l *Lexer) drop(n int) {
	l.saveOpenTags(l.Open)
	l.KeptText.Lose(l.In.Text[:n], l.dropped)
	l.In.Drop(n)
	l.Start = l.Pos - n
	l.Pos = l.Pos - n
	l.dropped = l.dropped + int64(n)
}

// bounded returns the window as far as the current token may reach. Scanning no further makes
// the limit strike at the same place however much input happens to be in.
func (l *Lexer) bounded() []byte {
	if len(l.In.Text)-l.Start > l.env.Limits.TokenSize {
		return l.cutAtLimit()
	}
	return l.In.Text
}

// endsCleanly reports whether the window's end is the entity's, not a fault or a failed read.
func (l *Lexer) endsCleanly() bool { return l.atEnd && l.In.Fault == nil && l.In.Err == nil }

// exhausted answers for a scanner that finds nothing left where the entity may end.
func (l *Lexer) exhausted() token.Kind {
	if l.endsCleanly() {
		return token.End
	}
	return incomplete
}

// Consumed returns how much of the entity, as UTF-8, has become tokens.
func (l *Lexer) Consumed() int64 { return l.dropped + int64(l.Pos) }

// Span returns where the latest token starts and ends.
func (l *Lexer) Span() (start, end Position) {
	l.WriteSpan(&start, &end, l.Start, l.Pos)
	return start, end
}

// WriteSpan sets start and end to the positions of two window indexes.
func (l *Lexer) WriteSpan(start, end *Position, from, to int) {
	if l.referrer != nil {
		l = l.referrer
		from, to = l.Start, l.Pos
	}
	// One token can make several events, and going back to its start costs its length.
	s := &l.span
	if !s.known || s.from != from || s.to != to {
		s.known = true
		s.from, s.to = from, to
		s.start.Line, s.start.Column, s.start.Offset = l.In.Position(from)
		s.end.Line, s.end.Column, s.end.Offset = l.In.Position(to)
	}
	start.set(l.systemID, &s.start)
	end.set(l.systemID, &s.end)
}

// set goes field by field, since copying a struct that has just been written stalls the processor.
func (p *Position) set(systemID string, to *window.Place) {
	p.SystemID = systemID
	p.Line, p.Column, p.Offset = to.Line, to.Column, to.Offset
}

// Position returns the position of a window index.
func (l *Lexer) Position(at int) Position {
	if l.referrer != nil {
		l, at = l.referrer, l.referrer.Start
	}
	line, column, offset := l.In.Position(at)
	return Position{l.systemID, line, column, offset}
}

// WritePosition is Position, for a caller that has a place for it. The entity must not be an internal one.
func (l *Lexer) WritePosition(p *Position, at int) {
	p.SystemID = l.systemID
	p.Line, p.Column, p.Offset = l.In.Position(at)
}

// Literal returns the value that stands between two indexes, ready for Unescape.
func (l *Lexer) Literal(from, to int) token.Literal {
	return token.Literal{Text: l.In.Text[from:to], At: from, InWindow: true, Replacement: !l.HasRawLineEnds()}
}

// AppendOpen appends the names of this entity's open elements, innermost first, until dst holds limit.
func (l *Lexer) AppendOpen(dst []string, limit int) []string {
	for i := len(l.Open) - 1; i >= 0 && len(dst) < limit; i-- {
		dst = append(dst, l.Open[i].Name.Qualified)
	}
	return dst
}
