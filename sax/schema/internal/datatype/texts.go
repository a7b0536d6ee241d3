package datatype

import (
	"bytes"
	"crypto/sha256"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// This file has the lexical spaces of the types that have no order.

// checkUnordered returns the number of octets too, for the binary types.
func (c *Checker) checkUnordered(t *Type, text []byte, wantsKey bool) (octets int, ok bool) {
	key := text
	switch t.Kind {
	case AnySimple, String:
		ok = t.Form == anyForm || c.hasForm(t.Form, text)
	case AnyURI:
		ok = isURI(text)
	case Boolean:
		isTrue := string(text) == "true" || string(text) == "1"
		ok = isTrue || string(text) == "false" || string(text) == "0"
		key = nil
		if isTrue {
			key = trueKey
		}
	case HexBinary:
		octets = len(text) / 2
		ok = len(text)%2 == 0 && !slices.ContainsFunc(text, func(c byte) bool { return !isHex(c) })
		if wantsKey {
			key = bytes.ToUpper(text)
		}
	case Base64Binary:
		octets, ok = base64Size(text)
		if wantsKey {
			key = bytes.ReplaceAll(text, []byte(" "), nil)
		}
	default:
		return 0, c.checkQName(t.Kind, text, wantsKey)
	}
	if wantsKey {
		c.Key = append(c.Key, key...)
	}
	return octets, ok
}

var trueKey = []byte("1")

// hasForm checks a string against its built-in type, and notes it if it is an ID or a reference.
func (c *Checker) hasForm(form Form, text []byte) bool {
	switch form {
	case languageForm:
		return isLanguage(text)
	case tokenForm:
		return len(text) > 0 && chars.Fifth.IsToken(text)
	case nameForm:
		return chars.Fifth.IsName(text)
	case ID, IDREF, Entity:
		c.Names = append(c.Names, Name{form, text})
	}
	return IsLocalName(text)
}

// IsLocalName reports whether text is an NCName.
func IsLocalName(text []byte) bool { return chars.Fifth.IsName(text) && !chars.HasColon(text) }

// SplitQName takes apart a name that may have a prefix.
func SplitQName(text []byte) (prefix, local []byte, ok bool) {
	prefix, local, hasPrefix := bytes.Cut(text, []byte(":"))
	if !hasPrefix {
		return nil, text, IsLocalName(text)
	}
	return prefix, local, IsLocalName(prefix) && IsLocalName(local)
}

func (c *Checker) checkQName(kind Kind, text []byte, wantsKey bool) bool {
	prefix, local, ok := SplitQName(text)
	if !ok {
		return false
	}
	space, ok := c.LookUp(prefix)
	if wantsKey {
		c.Key = appendSpace(append(c.Key, local...), space)
	}
	return ok && (kind != Notation || c.IsNotation == nil || c.IsNotation(space, string(local)))
}

// appendSpace adds a namespace to a key. A digest stands for a long one, which each short QName would otherwise copy.
func appendSpace(key []byte, space string) []byte {
	const maxCopied = 128
	if len(space) <= maxCopied {
		return append(append(key, ' '), space...)
	}
	from := len(key)
	key = append(key, space...)
	digest := sha256.Sum256(key[from:])
	return append(append(key[:from], '#'), digest[:]...)
}

func isDigit(c byte) bool  { return c-'0' <= 9 }
func isLetter(c byte) bool { return c|0x20-'a' < 26 }
func isHex(c byte) bool    { return isDigit(c) || c|0x20-'a' < 6 }

// isLanguage matches [a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*.
func isLanguage(text []byte) bool {
	size, isFirst := 0, true
	for _, c := range text {
		size++
		switch {
		case c == '-' && size > 1:
			size, isFirst = 0, false
		case size > 8 || !isLetter(c) && (isFirst || !isDigit(c)):
			return false
		}
	}
	return size > 0
}

// isURI applies RFC 2396 as far as XLink's escaping leaves it anything to refuse: a bad escape, a bad
// scheme, and a second fragment.
func isURI(text []byte) bool {
	inFirstPart, inFragment := true, false
	for i, c := range text {
		if c > '?' { // most bytes are letters
			continue
		}
		switch c {
		case '%':
			if i+2 >= len(text) || !isHex(text[i+1]) || !isHex(text[i+2]) {
				return false
			}
		case ':':
			if inFirstPart && (!isScheme(text[:i]) || i+1 == len(text)) {
				return false
			}
			inFirstPart = false
		case '#':
			if inFragment {
				return false
			}
			inFirstPart, inFragment = false, true
		case '/', '?':
			inFirstPart = false
		}
	}
	return true
}

func isScheme(text []byte) bool {
	for i, c := range text {
		if !isLetter(c) && (i == 0 || !isDigit(c) && c != '+' && c != '-' && c != '.') {
			return false
		}
	}
	return len(text) > 0
}

// base64Size follows the grammar in section 3.2.16, which allows no bits to be left over.
func base64Size(text []byte) (octets int, ok bool) {
	digits, padding, last := 0, 0, byte(0)
	for _, c := range text {
		switch {
		case c == ' ':
		case c == '=':
			padding++
		case padding == 0 && (isLetter(c) || isDigit(c) || c == '+' || c == '/'):
			digits, last = digits+1, c
		default:
			return 0, false
		}
	}
	endsWell := padding == 0 ||
		padding == 1 && strings.IndexByte("AEIMQUYcgkosw048", last) >= 0 ||
		padding == 2 && strings.IndexByte("AQgw", last) >= 0
	return (digits+padding)/4*3 - padding, endsWell && (digits+padding)%4 == 0
}
