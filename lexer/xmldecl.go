package lexer

import (
	"bytes"
	"errors"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/charset"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

const declarationStart = "<?xml"

// entityStart scans the XML or text declaration, if there is one, and settles the encoding.
func (l *Lexer) entityStart() token.Kind {
	buf, i := l.In.Text, l.Start
	if l.isDocument && l.env.Repairing(config.LeadingSpace) {
		i = chars.SkipSpace(buf, i)
		if i-l.Start >= l.env.Limits.TokenSize || i == len(buf) && i > l.Start && !l.atEnd {
			return l.await(finder{find: findSpaceEnd, next: i - l.Start, construct: "white space"})
		}
	}
	seen, after := l.sees(i, declarationStart), i+len(declarationStart)
	if seen != no && after >= len(buf) && !l.endsCleanly() {
		return incomplete
	}
	previous := l.XMLDecl
	if seen != yes || after == len(buf) || chars.MayBeInName[buf[after]] {
		l.XMLDecl = token.XMLDecl{}
		return l.confirmEncoding(l.Start)
	}
	buf = l.bounded()
	ends := ">"
	if l.env.Multi {
		ends = "><" // so that a declaration which is cut off is not searched past the next one
	}
	n := bytes.IndexAny(buf[min(after, len(buf)):], ends)
	if n < 0 {
		return l.awaitTerminator("the XML declaration", ">", after-l.Start)
	}
	if i > l.Start {
		l.repair(config.LeadingSpace, i, l.Errorf(l.Start, MisplacedDeclaration, "white space before the XML declaration"), "skipped")
		l.Start = i
	}
	l.sawMarkup = true
	return l.declaration(buf[:after+n+1], previous)
}

// declaration scans the rest of buf, which ends with its only '>' if it is sound:
//
//	XMLDecl  ::= '<?xml' VersionInfo EncodingDecl? SDDecl? S? '?>'
//	TextDecl ::= '<?xml' VersionInfo? EncodingDecl S? '?>'
func (l *Lexer) declaration(buf []byte, previous token.XMLDecl) token.Kind {
	d, i := &l.XMLDecl, l.Start+len(declarationStart)
	var version, encoding, standalone int
	d.Version, version, i = l.pseudoAttribute(buf, i, "version", previous.Version)
	d.Encoding, encoding, i = l.pseudoAttribute(buf, i, "encoding", previous.Encoding)
	d.Standalone, standalone, i = l.pseudoAttribute(buf, i, "standalone", previous.Standalone)
	i = chars.SkipSpace(buf, i)
	switch {
	case l.Err != nil:
		return token.Failed
	case string(buf[i:]) != "?>":
		return l.expected(i, `version, encoding and standalone, in that order and with white space between, then "?>"`)
	case version == 0 && l.isDocument && (!l.env.Fragment || encoding == 0):
		return l.fail(l.Start, Malformed, `the XML declaration must start with version="1.0"`)
	case version > 0 && !chars.IsVersion(d.Version):
		return l.fail(version, Malformed, `version %s is no version of XML; write "1.0"`, quote.Text(d.Version))
	case d.Version == "1.1" && !l.isDocument && !l.env.XML11 && !l.env.DTDAlone:
		return l.fail(version, Malformed, "an XML 1.0 document cannot use an XML 1.1 entity")
	case encoding == 0 && !l.isDocument:
		return l.fail(l.Start, Malformed, "the text declaration of an external entity must name its encoding")
	case encoding > 0 && !isEncodingName(d.Encoding) && !l.In.EncodingIsImposed():
		return l.fail(encoding, Malformed, "%s is not the name of an encoding", quote.Text(d.Encoding))
	case standalone > 0 && !l.isDocument:
		return l.fail(standalone, Malformed, "only the document's own declaration may say standalone")
	case standalone > 0 && d.Standalone != "yes" && d.Standalone != "no":
		return l.fail(standalone, Malformed, `standalone is "yes" or "no", not %s`, quote.Text(d.Standalone))
	}
	l.Pos = len(buf)
	return l.confirmEncoding(max(encoding, l.Start))
}

// pseudoAttribute scans S name Eq and a quoted value at buf[i]. At is the value's index, or 0 if
// there is none. A value equal to previous, the last document's, costs no allocation.
func (l *Lexer) pseudoAttribute(buf []byte, i int, name, previous string) (value string, at, end int) {
	at = chars.SkipSpace(buf, i)
	if l.Err != nil || at == i || !bytes.HasPrefix(buf[at:], []byte(name)) {
		return "", 0, i
	}
	at = chars.SkipSpace(buf, at+len(name))
	if buf[at] != '=' {
		l.expected(at, `"=" after `+name)
		return "", 0, i
	}
	at = chars.SkipSpace(buf, at+1)
	n := bytes.IndexByte(buf[at+1:], buf[at])
	if buf[at] != '"' && buf[at] != '\'' || n < 0 {
		l.fail(at, Malformed, "the value of %s must stand between two like quotation marks", name)
		return "", 0, i
	}
	if text := buf[at+1:][:n]; string(text) != previous {
		previous = string(text)
	}
	return previous, at + 1, at + n + 2
}

// isEncodingName matches EncName ::= [A-Za-z] ([A-Za-z0-9._] | '-')*
func isEncodingName(s string) bool {
	for i, c := range []byte(s) {
		isLetter := 'a' <= c|0x20 && c|0x20 <= 'z'
		if !isLetter && (i == 0 || strings.IndexByte("0123456789._-", c) < 0) {
			return false
		}
	}
	return s != ""
}

func (l *Lexer) confirmEncoding(at int) token.Kind {
	var err error
	if l.encoding, err = l.In.Confirm(l.XMLDecl.Encoding); err != nil {
		if !l.repairLabel(at, err) {
			return token.Failed
		}
	} else if l.env.Repairing(config.WrongLabel) && !l.In.EncodingIsImposed() && l.XMLDecl.Version != "1.1" {
		l.encoding = l.encoding.AsWindows1252()
	}
	if l.isDocument {
		l.env.BeginDocument(l.XMLDecl.Version == "1.1", l.XMLDecl.Standalone == "yes")
	} else if l.XMLDecl.Version == "1.1" {
		l.env.XML11 = true // a DTD read by itself has no document to say so
	}
	l.state = afterDeclaration
	return token.DocumentStart
}

func (l *Lexer) encodingError(at int, cause error) *Error {
	err := l.Errorf(at, EncodingMismatch, "%v", cause)
	if errors.Is(cause, charset.ErrUnknown) {
		err.Code, err.Option = UnknownEncoding, "sax.Decoder"
	} else if l.isDocument {
		err.Option = "sax.Encoding"
	}
	if errors.Is(cause, charset.ErrNoDecoder) {
		err.Option = "sax.Decoder(lookup)" // naming another encoding cannot help, so no flag stands for this
	}
	if l.In.HasBOM() && l.isDocument {
		err.Option = "sax.Encoding" // it sets the declaration aside, and the mark then holds
	} else if l.In.HasBOM() {
		err.Option = ""
	}
	return err
}

// enterBody reads on in the settled encoding. It waits for the next token, so that the
// declaration's own position can still be asked for.
func (l *Lexer) enterBody() {
	pos := l.In.Switch(l.Pos, l.encoding)
	l.dropped += int64(l.Pos - pos)
	l.Start = pos
	l.Pos = pos
	l.state = l.body
	l.atEnd = false
	l.span.known = false
}
