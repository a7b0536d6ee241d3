package lexer

import (
	"bytes"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

// Junk need not be text at all, so while the lexer passes over it, the window is lenient.

// junkReach is how far into a document its XML declaration is looked for, and how far a hint looks ahead.
const junkReach = 64 << 10

// A declarationSearch looks for "<?xml" where a well-formed document could not have it: outside
// comments, CDATA sections, instructions and the literals of declarations.
type declarationSearch struct {
	next          int
	closer        string // of the construct that is open
	inDeclaration bool
}

// in goes on through text, which only grows from call to call. Final says that it will not.
func (s *declarationSearch) in(text []byte, final bool) match {
	for ; s.next < len(text); s.next++ {
		rest := text[s.next:]
		if s.closer == "" && rest[0] == '<' && startsDeclaration(rest) {
			return yes
		}
		if !final && len(rest) < len(token.CDATAOpener) && (rest[0] == '<' || s.closer != "") {
			return undecided
		}
		s.follow(rest)
	}
	if final {
		return no
	}
	return undecided
}

func startsDeclaration(text []byte) bool {
	rest, ok := bytes.CutPrefix(text, []byte(declarationStart))
	return ok && len(rest) > 0 && !chars.MayBeInName[rest[0]]
}

func (s *declarationSearch) follow(rest []byte) {
	opens := func(opener, closer string) bool {
		found := bytes.HasPrefix(rest, []byte(opener))
		if found {
			s.next += len(opener) - 1
			s.closer = closer
		}
		return found
	}
	switch c := rest[0]; {
	case s.closer != "":
		opens(s.closer, "")
	case c == '<':
		if !opens("<!--", "-->") && !opens(token.CDATAOpener, "]]>") && !opens("<?", "?>") {
			s.inDeclaration = bytes.HasPrefix(rest, []byte("<!"))
		}
	case c == '>':
		s.inDeclaration = false
	case s.inDeclaration && (c == '"' || c == '\''):
		s.closer = string(c)
	}
}

// lookAhead returns the text from index i on, as far as junkReach, and whether no more will come of that.
func (l *Lexer) lookAhead(i int) (text []byte, final bool) {
	text = l.In.Text[i:]
	if len(text) > junkReach {
		return text[:chars.WholePrefix(text[:junkReach])], true
	}
	return text, l.atEnd
}

// junkBeforeDeclaration starts a document under the repair LeadingJunk.
func (l *Lexer) junkBeforeDeclaration() token.Kind {
	text, final := l.lookAhead(l.Start)
	size := 0
	// In a stream of documents, an element before a declaration is a document of its own.
	if l.env.Multi {
		if i := firstMarkup(text, l.search.next); i >= 0 && len(text) > i+len(declarationStart) {
			text, final = text[:i+len(declarationStart)+1], true
		}
	}
	switch l.search.in(text, final) {
	case undecided:
		return incomplete
	case yes:
		size = l.search.next
	}
	if size > 0 && l.env.Repairing(config.LeadingSpace) && chars.AllSpace(text[:size]) {
		size = 0
	}
	if size > 0 {
		l.repair(config.LeadingJunk, 0, l.Errorf(l.Start, MisplacedDeclaration, "something stands before the XML declaration"), "skipped")
		l.In.IgnoreBOM()
	}
	l.setLenient(l.Start+size, false)
	return passed
}

// firstMarkup returns the index of the first '<' from an index on that may start any, or -1.
func firstMarkup(text []byte, from int) int {
	for i := from; i+1 < len(text); i++ {
		if text[i] == '<' && (chars.MayBeInName[text[i+1]] || !token.StartsTag(text[i+1])) {
			return i
		}
	}
	return -1
}

// setLenient goes on at index i, with bad bytes and characters allowed or not.
func (l *Lexer) setLenient(i int, lenient bool) {
	l.KeptText.Stop()
	l.In.SetLenient(i, lenient)
	l.dropped += int64(i)
	l.Start, l.Pos = 0, 0
	l.atEnd, l.span.known = false, false
}

// junkRepair returns the repair that would pass over the latest token, which has failed, or 0.
func (l *Lexer) junkRepair() config.Repairs {
	isText := l.Start == len(l.In.Text) && l.In.Fault != nil || l.Start < len(l.In.Text) && l.In.Text[l.Start] != '<'
	switch {
	case !l.isDocument || l.inDeclaration || l.Err.Class == Limit || l.Err.Class == Resource:
	case l.state == inEpilog && (isText || !l.env.Multi):
		return config.TrailingJunk
	case l.state == inProlog && isText && l.XMLDecl.Version == "":
		return config.LeadingJunk
	}
	return 0
}

// beginJunk turns the latest token's error into a warning.
func (l *Lexer) beginJunk(repair config.Repairs) token.Kind {
	warning, outcome := l.Err, "skipped, as far as the next tag"
	l.Err = nil
	l.afterJunk = l.state
	if l.junkRunsToEnd() {
		outcome = "skipped, with all that follows"
	}
	warning.Option = ""
	l.repair(repair, l.Start, warning, outcome)
	l.setLenient(l.Start, true)
	l.state, l.wait = inJunk, finder{}
	return passed
}

func (l *Lexer) junkRunsToEnd() bool { return l.afterJunk == inEpilog && !l.env.Multi }

// junk passes over text, as far as the next markup or the end.
func (l *Lexer) junk() token.Kind {
	buf := l.In.Text
	if l.Start == len(buf) && l.endsCleanly() {
		l.state = l.afterJunk
		return passed
	}
	n := bytes.IndexByte(buf[l.Start:], '<')
	switch next := buf[min(l.Start+1, len(buf)):]; {
	case l.Start == len(buf):
		return incomplete
	case n < 0 || l.junkRunsToEnd():
		l.Pos = len(buf)
	case n > 0:
		l.Pos = l.Start + n
	case len(next) == 0 && !l.atEnd:
		return incomplete
	case len(next) > 0 && (!token.StartsTag(next[0]) || l.env.NameRules().Starts(next)):
		l.setLenient(l.Start, false)
		l.state = l.afterJunk
	default:
		l.Pos = l.Start + 1
	}
	return passed
}
