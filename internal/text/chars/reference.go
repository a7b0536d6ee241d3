package chars

import "unicode"

// Predefined returns the character and the size of the reference to one of the five predefined
// entities that text starts with. The size is 0 if there is none.
func Predefined(text []byte) (r rune, size int) {
	switch {
	case len(text) >= 4 && string(text[:4]) == "&lt;":
		return '<', 4
	case len(text) >= 4 && string(text[:4]) == "&gt;":
		return '>', 4
	case len(text) >= 5 && string(text[:5]) == "&amp;":
		return '&', 5
	case len(text) >= 6 && string(text[:6]) == "&quot;":
		return '"', 6
	case len(text) >= 6 && string(text[:6]) == "&apos;":
		return '\'', 6
	}
	return 0, 0
}

// A Number is as much of a text as matches
//
//	CharRef ::= '&#' [0-9]+ ';' | '&#x' [0-9a-fA-F]+ ';'
type Number struct {
	Value   rune // a number beyond Unicode comes out as the first such number
	Size    int
	Whole   bool
	TooLong bool
}

// ScanNumber reads the start of text, which may have up to maxDigits.
func ScanNumber(text []byte, maxDigits int) (n Number) {
	for n.Size < len("&#") {
		if n.Size == len(text) || text[n.Size] != "&#"[n.Size] {
			return n
		}
		n.Size++
	}
	base := rune(10)
	if n.Size < len(text) && text[n.Size] == 'x' {
		base = 16
		n.Size++
	}
	first := n.Size
	for ; n.Size < len(text) && digitValue(text[n.Size]) < base; n.Size++ {
		if n.Size-first == maxDigits {
			return Number{TooLong: true}
		}
		n.Value = min(n.Value*base+digitValue(text[n.Size]), unicode.MaxRune+1)
	}
	if n.Size > first && n.Size < len(text) && text[n.Size] == ';' {
		n.Size++
		n.Whole = true
	}
	return n
}

func digitValue(c byte) rune {
	switch lower := c | 0x20; {
	case '0' <= c && c <= '9':
		return rune(c - '0')
	case 'a' <= lower && lower <= 'f':
		return rune(lower-'a') + 10
	}
	return 16
}

// Reference returns the character and the size of the reference that text starts with, if that is
// to a predefined entity or to a character that every version of XML allows. Else the size is 0.
func Reference(text []byte, maxDigits int) (r rune, size int) {
	if len(text) < 2 || text[1] != '#' {
		return Predefined(text)
	}
	if n := ScanNumber(text, maxDigits); n.Whole && IsChar(n.Value) {
		return n.Value, n.Size
	}
	return 0, 0
}
