package lexer

import (
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

// bareLessThanAt reports whether the '<' at index i can only be meant as text: it starts no name,
// or its name runs into a character that no tag can have there. At the end of the input it is
// markup, which has been cut off.
func (l *Lexer) bareLessThanAt(i int) match {
	found := l.matchBareLessThan(l.In.Text[i+len("<"):])
	if found == undecided && l.atEnd {
		return no
	}
	return found
}

func (l *Lexer) matchBareLessThan(text []byte) match {
	if len(text) == 0 {
		return undecided
	}
	kind, rules := text[0], l.env.NameRules()
	if kind == '/' || kind == '?' || kind == '!' {
		text = text[1:]
	}
	switch {
	case len(text) == 0:
		return undecided
	case kind == '!' && (text[0] == '-' || text[0] == '['):
		return no
	case !rules.Starts(text):
		return yes
	case kind == '!' || kind == '?':
		return no
	}
	size := rules.TokenLen(text)
	switch after := text[size:]; {
	case size > l.env.Limits.NameSize:
		return no
	case len(after) == 0:
		return undecided
	case chars.IsSpace(after[0]) || after[0] == '>':
		return no
	case after[0] != '/' || kind == '/':
		return yes
	case len(after) == 1:
		return undecided
	case after[1] == '>':
		return no
	}
	return yes
}

// lessThanInText is bareLessThanAt under the repair BareLessThan, which it reports.
func (l *Lexer) lessThanInText(i int) match {
	if !l.env.Repairing(config.BareLessThan) {
		return no
	}
	found := l.bareLessThanAt(i)
	if found == yes && l.env.WantsWarnings {
		l.repair(config.BareLessThan, i, l.Errorf(i, Malformed, `this "<" starts no tag; in text it is written &lt;`), "read as text")
	}
	return found
}

// awaitLessThan waits for what settles the '<' at the window's end.
func (l *Lexer) awaitLessThan() token.Kind {
	if chars.MayBeInName[l.In.Text[len(l.In.Text)-1]] {
		return l.awaitNameEnd()
	}
	return incomplete
}
