package lexer

import (
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

// namedEntity is the character that reference returns for a reference to an entity.
const namedEntity rune = -1

// reference scans the start of text, which stands at index at:
//
//	Reference ::= '&' Name ';' | CharRef
//
// The size is 0 if it has failed, or is incomplete and text is not final.
func (l *Lexer) reference(text []byte, at int, final bool) (r rune, size int) {
	if len(text) > 1 && text[1] == '#' {
		return l.characterReference(text, at, final)
	}
	size, whole := l.namedReference(text, at)
	switch {
	case whole:
		return namedEntity, size
	case l.Err != nil, size == len(text) && !final:
		return 0, 0
	}
	return l.bareAmpersand(at, text[:size])
}

// namedReference scans Name ';' after text's first byte. If that is not whole, size is how far it matched.
func (l *Lexer) namedReference(text []byte, at int) (size int, whole bool) {
	if !l.env.NameRules().Starts(text[1:]) {
		return 1, false
	}
	n, ok := l.nameToken(text[1:], at)
	size = 1 + n
	if !ok || size == len(text) || text[size] != ';' {
		return size, false
	}
	if l.Err = l.CheckNoColon(at, "entity name", text[1:size]); l.Err != nil {
		return 0, false
	}
	return size + 1, true
}

// CheckNoColon applies the rule of Namespaces in XML that only qualified names have a colon.
func (l *Lexer) CheckNoColon(at int, what string, name []byte) *Error {
	if l.env.NoNamespaces || !chars.HasColon(name) {
		return nil
	}
	err := l.Errorf(at, QualifiedName, "the %s %s has a colon, which namespaces forbid", what, quote.Text(name))
	err.Option = "sax.NoNamespaces"
	return err
}

func (l *Lexer) bareAmpersand(at int, start []byte) (r rune, size int) {
	err := l.Errorf(at, BareAmpersand, `%s starts no reference, which would end with ";": write &amp; for a plain ampersand`, quote.Text(start))
	if !l.repair(config.BareAmpersand, at, err, "read as text") {
		return 0, 0
	}
	return '&', 1
}

// number scans the start of text, which stands at index at, as far as it is a character reference.
func (l *Lexer) number(text []byte, at int) (r rune, size int, whole bool) {
	n := chars.ScanNumber(text, l.env.Limits.NameSize)
	if n.TooLong {
		l.Err = l.Exceeded(at, NameSizeLimit, "a character reference")
	}
	return n.Value, n.Size, n.Whole
}

func (l *Lexer) characterReference(text []byte, at int, final bool) (r rune, size int) {
	r, size, whole := l.number(text, at)
	switch {
	case l.Err != nil, !whole && size == len(text) && !final:
		return 0, 0
	case !whole:
		return l.bareAmpersand(at, text[:size])
	case chars.IsChar(r), l.env.XML11 && chars.IsRestricted(r):
		return r, size
	case utf16.IsSurrogate(r):
		low, lowSize, whole := l.number(text[size:], at)
		if l.Err != nil || !whole && size+lowSize == len(text) && !final {
			return 0, 0
		}
		if pair := utf16.DecodeRune(r, low); whole && pair != utf8.RuneError {
			err := l.Errorf(at, LegalCharacter, "%s is a UTF-16 surrogate pair, which XML writes as &#x%X; alone", quote.Text(text[:size+lowSize]), pair)
			if !l.repair(config.SurrogatePairs, at, err, "joined") {
				return 0, 0
			}
			return pair, size + lowSize
		}
	}
	err := l.Errorf(at, LegalCharacter, "%s refers to the illegal character %U", quote.Text(text[:size]), r)
	if r > unicode.MaxRune {
		err.Message = quote.Text(text[:size]) + " refers to a number beyond Unicode"
	} else if utf16.IsSurrogate(r) {
		err.Message += ", a lone surrogate"
	}
	if !l.repair(config.ControlChars, at, err, replaced) {
		return 0, 0
	}
	return utf8.RuneError, size
}

// Unescape appends lit to dst up to the first entity that the caller must expand, and returns
// that entity's name, with lit moved past the reference and at as its index. The name is nil at
// lit's end. An attribute value gets its white space normalised (section 3.3.3); an entity value
// keeps its references to general entities (section 4.5).
func (l *Lexer) Unescape(dst []byte, lit *token.Literal) (out, name []byte, at int, err *Error) {
	for len(lit.Text) > 0 && name == nil && l.Err == nil {
		text, size := lit.Text, 1
		at = lit.At
		switch c := text[0]; {
		case !specialInLiteral[c]:
			for size < len(text) && !specialInLiteral[text[size]] {
				size++
			}
			dst = append(dst, text[:size]...)
		case c == '&':
			dst, name, size = l.referenceInLiteral(dst, lit)
		case c == '%' && lit.EntityValue:
			name, size = l.parameterInLiteral(lit)
		case c == '<' && !lit.EntityValue:
			l.Err = l.lessThanInValue(at)
		default:
			if c == '\r' && !lit.Replacement {
				c = '\n'
				if len(text) > 1 && text[1] == '\n' {
					size = 2
				}
			}
			if !lit.EntityValue && chars.IsSpace(c) {
				c = ' '
			}
			dst = append(dst, c)
		}
		lit.Text = text[size:]
		if lit.InWindow {
			lit.At += size
		}
	}
	return dst, name, at, l.Err
}

var specialInLiteral = [256]bool{'&': true, '%': true, '<': true, '\t': true, '\n': true, '\r': true}

func (l *Lexer) referenceInLiteral(dst []byte, lit *token.Literal) (out, name []byte, size int) {
	r, size := chars.Predefined(lit.Text)
	if size == 0 || lit.EntityValue {
		r, size = l.reference(lit.Text, lit.At, true)
	}
	switch {
	case !lit.EntityValue && r == namedEntity:
		return dst, lit.Text[1 : size-1], size
	case r == namedEntity:
		return append(dst, lit.Text[:size]...), nil, size
	case lit.EntityValue && size == 1:
		return append(dst, "&amp;"...), nil, size // a repaired ampersand must survive its second reading
	}
	return utf8.AppendRune(dst, r), nil, size
}

func (l *Lexer) parameterInLiteral(lit *token.Literal) (name []byte, size int) {
	size, whole := l.namedReference(lit.Text, lit.At)
	if whole {
		return lit.Text[1 : size-1], size
	}
	if l.Err == nil {
		l.fail(lit.At, Malformed, `"%%" in an entity value starts no parameter-entity reference; write &#37;`)
	}
	return nil, 0
}
