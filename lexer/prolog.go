package lexer

import (
	"bytes"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

const doctypeStart = "<!DOCTYPE"

// misc scans what stands before and after the root element:
//
//	document ::= XMLDecl? Misc* (doctypedecl Misc*)? element Misc*
//	Misc     ::= Comment | PI | S
func (l *Lexer) misc() token.Kind {
	buf, i := l.In.Text, l.Start
	l.markupStart = 0
	switch {
	case i == len(buf) && l.state == inEpilog:
		if l.env.Multi && l.atEnd && l.In.Fault != nil && l.In.Fault.Bytes != "" && l.mayStartDocument() {
			return l.anotherDocument("", true) // in another encoding, perhaps
		}
		return l.exhausted()
	case i == len(buf):
		return incomplete
	case chars.IsSpace(buf[i]):
		l.Pos = chars.SkipSpace(buf, i)
		return passed
	case buf[i] != '<':
		return l.textOutsideRoot()
	case i+1 == len(buf):
		return incomplete
	case buf[i+1] == '?':
		return l.instruction()
	case buf[i+1] == '!':
		return l.commentOrDoctype()
	case buf[i+1] == '/':
		return l.endTag()
	case l.state == inEpilog:
		return l.anotherDocument("a second root element", false)
	}
	kind := l.startTag()
	if kind == token.StartTag {
		l.state = inContent
	}
	return kind
}

func (l *Lexer) commentOrDoctype() token.Kind {
	comment := l.sees(l.Start, "<!--")
	doctype := l.sees(l.Start, doctypeStart)
	lower := l.sees(l.Start, "<!doctype")
	switch {
	case comment == yes:
		return l.comment()
	case comment == undecided || doctype == undecided || lower == undecided:
		return incomplete
	case lower == yes:
		return l.fail(l.Start, Malformed, `"<!doctype" is HTML's spelling; XML has "<!DOCTYPE", in upper case`)
	case doctype == no:
		return l.fail(l.Start, Malformed, `outside the root element, "<!" may start only a comment or the DOCTYPE`)
	case l.state == inEpilog:
		return l.anotherDocument("a DOCTYPE", false)
	case l.sawDoctype:
		return l.fail(l.Start, Malformed, "a second DOCTYPE; a document has at most one")
	case l.env.NoDoctype:
		return l.fail(l.Start, DoctypeRefused, "the document has a DOCTYPE, and none is allowed here")
	case !l.declarationIsIn():
		return incomplete
	}
	l.markupStart = l.ConsumedAt(l.Start + len("<"))
	l.Pos = l.Start + len(doctypeStart)
	l.sawMarkup = true
	l.sawDoctype = true
	return token.Doctype
}

// anotherDocument answers for what, which stands in the epilog and can only belong to a further
// document. Surely says that nothing else starts that way.
func (l *Lexer) anotherDocument(what string, surely bool) token.Kind {
	if l.env.Multi {
		l.state = beforeNextDocument
		return token.DocumentEnd
	}
	l.fail(l.Start, OutsideRoot, "%s after the end of the root element; a document has one root", what)
	if surely {
		l.Err.Option = multiOption
	}
	return token.Failed
}

// mayStartDocument reports whether what looks like text after a root is to be read as a document in
// another encoding. Under TrailingJunk, that takes a byte order mark.
func (l *Lexer) mayStartDocument() bool {
	return !l.env.Repairing(config.TrailingJunk) || l.mayBeBOM()
}

// mayBeBOM reports whether the latest token starts as UTF-16's byte order mark does.
func (l *Lexer) mayBeBOM() bool {
	source := l.In.SourceFrom(l.Start)
	return len(source) > 0 && source[0] >= 0xFE
}

func (l *Lexer) textOutsideRoot() token.Kind {
	rest := l.In.Text[l.Start:]
	isBOM := bytes.HasPrefix(rest, []byte("\uFEFF"))
	switch {
	case l.state == inEpilog && (isBOM || l.env.Multi && l.mayStartDocument()): // a document in another encoding looks like text
		return l.anotherDocument("a byte order mark", false)
	case isBOM:
		return l.fail(l.Start, OutsideRoot, "a byte order mark that is not the first thing in the file; remove it")
	case l.state == inEpilog:
		return l.fail(l.Start, OutsideRoot, "text after the end of the root element, starting with %s", l.found(l.Start))
	case mayBecomeOtherFormat(rest) && !l.atEnd:
		return incomplete
	case l.otherFormat():
		return token.Failed
	}
	return l.fail(l.Start, OutsideRoot, `text before the root element: expected "<", found %s`, l.found(l.Start))
}
