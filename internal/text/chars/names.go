package chars

import (
	"bytes"
	"unicode/utf8"
)

// NameRules selects which characters make a name.
type NameRules uint8

const (
	// Fifth is XML 1.0's Fifth Edition, which XML 1.1 shares.
	Fifth NameRules = iota
	// Legacy is Appendix B, in force in editions 1 to 4.
	Legacy
)

// MayBeInName is true for the ASCII name characters and for every byte of a longer character.
var MayBeInName = func() (table [256]bool) {
	for c := range table {
		table[c] = c >= utf8.RuneSelf || Fifth.isPart(rune(c))
	}
	return table
}()

var fifthStart = ranges{
	{0xC0, 0xD6}, {0xD8, 0xF6}, {0xF8, 0x2FF}, {0x370, 0x37D}, {0x37F, 0x1FFF}, {0x200C, 0x200D},
	{0x2070, 0x218F}, {0x2C00, 0x2FEF}, {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD},
}

// IsStart reports whether r matches NameStartChar.
func (n NameRules) IsStart(r rune) bool {
	switch {
	case r < utf8.RuneSelf:
		return 'a' <= r|0x20 && r|0x20 <= 'z' || r == '_' || r == ':'
	case n == Legacy:
		return legacyLetters.contain(r)
	}
	return fifthStart.contain(r) || 0x10000 <= r && r <= 0xEFFFF
}

func (n NameRules) isPart(r rune) bool {
	switch {
	case n.IsStart(r):
		return true
	case r < utf8.RuneSelf:
		return '0' <= r && r <= '9' || r == '-' || r == '.'
	case n == Legacy:
		return legacyOthers.contain(r)
	}
	return r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

// TokenLen returns the length of the run of name characters that text starts with.
func (n NameRules) TokenLen(text []byte) int {
	i := 0
	for i < len(text) && MayBeInName[text[i]] {
		if text[i] < utf8.RuneSelf {
			i++
			continue
		}
		r, size := utf8.DecodeRune(text[i:])
		if size == 1 || !n.isPart(r) {
			break
		}
		i += size
	}
	return i
}

// Starts reports whether text starts with a NameStartChar.
func (n NameRules) Starts(text []byte) bool {
	r, _ := utf8.DecodeRune(text)
	return len(text) > 0 && n.IsStart(r)
}

// IsToken reports whether text matches Nmtoken.
func (n NameRules) IsToken(text []byte) bool { return len(text) > 0 && n.TokenLen(text) == len(text) }

// IsName reports whether text matches Name.
func (n NameRules) IsName(text []byte) bool { return n.Starts(text) && n.IsToken(text) }

// IsQualified reports whether name, which matches Name, matches QName too.
func (n NameRules) IsQualified(name []byte) bool {
	prefix, local, found := bytes.Cut(name, []byte(":"))
	return !found || len(prefix) > 0 && n.Starts(local) && !HasColon(local)
}

// HasColon reports whether name, which matches Name, fails to match NCName.
func HasColon(name []byte) bool { return bytes.IndexByte(name, ':') >= 0 }
