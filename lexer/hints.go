package lexer

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

// The rule for Error.Option: what it names does get past the error, and the first that it names
// loses least. Outside the root that depends on what follows, and the lexer goes by the bytes in
// hand: to wait for more would block on a live connection.

// afterFailure repairs the latest token's error, or settles its hint. It may have to wait for input.
func (l *Lexer) afterFailure() token.Kind {
	repair := l.junkRepair()
	switch {
	case repair != 0 && l.env.Repairing(repair):
		return l.beginJunk(repair)
	case l.Err.Code == NotXML || l.Err.Class == Limit || l.Err.Class == Resource:
	case l.binaryFormat() != "":
		l.Err.Message += "; the file looks like " + l.binaryFormat()
		l.Err.Option = ""
	case repair != 0 || l.Err.Code == OutsideRoot:
		return l.hintOutsideRoot(repair)
	case l.env.Repairing(config.BareLessThan):
	case l.state == inContent && l.Start < len(l.In.Text) && l.In.Text[l.Start] == '<':
		return l.hintAtLessThan()
	}
	return token.Failed
}

func (l *Lexer) hintAtLessThan() token.Kind {
	switch l.bareLessThanAt(l.Start) {
	case undecided:
		l.Err = nil
		return incomplete
	case yes:
		l.Err.Option = config.BareLessThan.Option()
		if !strings.Contains(l.Err.Message, "&lt;") {
			l.Err.Message += `; in text, "<" is written &lt;`
		}
	}
	return token.Failed
}

func (l *Lexer) hintOutsideRoot(repair config.Repairs) token.Kind {
	l.atEnd = l.In.FillFromMemory(l.Start + junkReach + 1)
	text, _ := l.lookAhead(l.Start)
	isDocument := l.Err.Option == multiOption // it starts as only a document does
	var options []string
	switch {
	case l.env.Multi && l.In.DocumentStart.Offset > 0 && repair == config.LeadingJunk && !l.sawMarkup:
		repair = config.TrailingJunk // of the document before, and that needs no other to follow
		if l.mayBeBOM() {
			repair = 0
		}
	case l.env.Multi || l.env.StopAfterRoot:
	case isDocument || l.state == inEpilog && l.readsAs(text, config.Settings{Multi: true}):
		options = append(options, multiOption)
	case !l.sawDoctype && l.readsAs(text, config.Settings{Fragment: true}):
		options = append(options, "sax.Fragment")
	}
	var search declarationSearch
	if isDocument {
		text = text[:min(len(text), len(declarationStart)+1)]
	}
	switch {
	case search.in(text, true) == yes && l.mayBeJunkUpTo(l.Start+search.next):
		options = append(options, config.LeadingJunk.Option())
	case repair == config.LeadingJunk && bytes.IndexByte(l.In.SourceFrom(l.Start), '<') < 0:
	case repair != 0:
		options = append(options, repair.Option())
	}
	l.Err.Option = strings.Join(options, " or ")
	return token.Failed
}

const multiOption = "sax.MultipleDocuments"

// mayBeJunkUpTo reports whether LeadingJunk would start the document at a declaration at index i.
func (l *Lexer) mayBeJunkUpTo(i int) bool {
	reach := utf8.UTFMax * (l.In.Offset(i) + int64(len(declarationStart)+1)) // at most so much text
	return l.isDocument && l.XMLDecl == (token.XMLDecl{}) && !l.env.Multi && reach <= junkReach && !l.env.Repairing(config.LeadingJunk)
}

// readsAs reports whether text, which lookAhead has given, is sound under settings, as far as a
// lexer can tell.
func (l *Lexer) readsAs(text []byte, settings config.Settings) bool {
	env := &config.Env{Settings: settings}
	env.Limits, env.Repairs = l.env.Limits, l.env.Repairs&^(config.LeadingJunk|config.TrailingJunk)
	env.NoNamespaces, env.LegacyNames = l.env.NoNamespaces, l.env.LegacyNames
	env.Encoding = "UTF-8"
	trial := New(env, func(*Error) {})
	trial.OpenDocument("").Borrow(text)
	trial.isTrial = true
	whole := l.atEnd && len(text) == len(l.In.Text)-l.Start
	// An XML declaration that would start a fragment does not start this one.
	if settings.Fragment && startsDeclaration(text) {
		return false
	}
	for {
		switch trial.Next() {
		case token.End:
			return !whole || l.In.Fault == nil
		case token.Doctype:
			return true
		case token.Reference:
			return false
		case token.Failed:
			return trial.Err.Code == UnexpectedEnd && (!whole || l.In.Fault != nil && len(trial.Open) > 0)
		}
	}
}

// mayHoldAnyCharacter reports whether U+FFFD could stand at the window's end, in place of a fault.
func (l *Lexer) mayHoldAnyCharacter() bool {
	pending := l.In.Text[l.Start:]
	name := len(pending)
	for name > 0 && (chars.MayBeInName[pending[name-1]] || pending[name-1] == '#') {
		name--
	}
	inReference := name > 0 && pending[name-1] == '&'
	switch {
	case l.state == inCDATA, bytes.HasPrefix(pending, []byte("<!--")):
		return !bytes.HasSuffix(pending, []byte("--")) || len(pending) == len("<!--") || l.state == inCDATA
	case bytes.HasPrefix(pending, []byte("<?")):
		return l.state != atStart && bytes.ContainsAny(pending, " \t\r\n")
	case l.state == inContent && !bytes.HasPrefix(pending, []byte("<")):
		return !inReference
	}
	var quotes finder
	findUnquoted(&quotes, pending, "")
	return quotes.quote != 0 && !inReference
}
