package datatype

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"math"
	"strconv"
)

// A value is one of an ordered type. Its slices are parts of its text.
type value struct {
	negative bool
	digits   []byte // of a decimal or of a very long year, with no zeros in front; of a very long duration, all its text
	fraction []byte // of a decimal or of seconds, with no zeros behind

	float float64

	months, seconds int64 // a moment has only seconds, in UTC if it has a zone
	hasZone         bool
}

// An order is how one value compares with another. Not all durations, moments and floats can be compared.
type order uint8

const (
	below order = iota
	same
	above
	unordered
)

func orderOf(comparison int) order { return order(comparison + 1) }

// parse reports whether text, whose white space is collapsed, is in the lexical space of the built-in type of t.
func (v *value) parse(t *Type, text []byte) bool {
	switch t.Kind {
	case Decimal:
		return v.parseDecimal(text, t.Form == integerForm)
	case Float:
		return v.parseFloat(text, 32)
	case Double:
		return v.parseFloat(text, 64)
	case Duration:
		return v.parseDuration(text)
	}
	return v.parseMoment(t.Kind, text)
}

func skipDigits(text []byte, i int) int {
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return i
}

func withoutTrailingZeros(digits []byte) []byte {
	for len(digits) > 0 && digits[len(digits)-1] == '0' {
		digits = digits[:len(digits)-1]
	}
	return digits
}

// parseDecimal follows sections 3.2.3.1 and 3.3.13.1. It keeps the digits as text, so a number may have any length.
func (v *value) parseDecimal(text []byte, isInteger bool) bool {
	negative := len(text) > 0 && text[0] == '-'
	if negative || len(text) > 0 && text[0] == '+' {
		text = text[1:]
	}
	point := skipDigits(text, 0)
	digits, fraction := text[:point], text[point:]
	if len(fraction) > 0 {
		if isInteger || fraction[0] != '.' || skipDigits(fraction, 1) < len(fraction) {
			return false
		}
		fraction = fraction[1:]
	}
	ok := len(digits)+len(fraction) > 0
	for len(digits) > 0 && digits[0] == '0' {
		digits = digits[1:]
	}
	v.digits = digits
	v.fraction = withoutTrailingZeros(fraction)
	v.negative = negative && len(digits)+len(v.fraction) > 0
	return ok
}

func (v *value) parseFloat(text []byte, bits int) bool {
	if !v.isFloat(text) {
		return false
	}
	v.float, _ = strconv.ParseFloat(string(text), bits) // one that is too large becomes an infinity
	return true
}

// isFloat follows section 3.2.4.1: a decimal, perhaps with an integer for its exponent.
func (v *value) isFloat(text []byte) bool {
	mantissa := text
	for i, c := range text {
		if c|0x20 == 'e' {
			mantissa = text[:i]
			if !v.parseDecimal(text[i+1:], true) {
				return false
			}
			break
		}
	}
	return v.parseDecimal(mantissa, false) || string(text) == "INF" || string(text) == "-INF" || string(text) == "NaN"
}

func (v *value) compare(kind Kind, w *value) order {
	switch kind {
	case Decimal:
		return v.compareDigits(w, true)
	case Float, Double:
		if math.IsNaN(v.float) != math.IsNaN(w.float) {
			return unordered
		}
		return orderOf(cmp.Compare(v.float, w.float))
	case Duration:
		return v.compareDurations(w)
	}
	return v.compareMoments(w)
}

// compareDigits compares signs and digits, and then the fractions if that is asked for.
func (v *value) compareDigits(w *value, withFraction bool) order {
	if v.negative != w.negative {
		if v.negative {
			return below
		}
		return above
	}
	comparison := cmp.Compare(len(v.digits), len(w.digits))
	if comparison == 0 {
		comparison = bytes.Compare(v.digits, w.digits)
	}
	if comparison == 0 && withFraction {
		comparison = bytes.Compare(v.fraction, w.fraction)
	}
	if v.negative {
		comparison = -comparison
	}
	return orderOf(comparison)
}

// appendKey adds bytes that are the same for two values just if those are equal.
func (v *value) appendKey(key []byte, kind Kind) []byte {
	if kind == Float || kind == Double {
		if v.float == 0 {
			return key // the two zeros are equal
		}
		return binary.BigEndian.AppendUint64(key, math.Float64bits(v.float))
	}
	if kind != Decimal {
		key = binary.AppendVarint(key, v.months)
		key = binary.AppendVarint(key, v.seconds)
		key = strconv.AppendBool(key, v.hasZone)
	}
	if v.negative {
		key = append(key, '-')
	}
	key = append(key, v.digits...)
	key = append(key, '.')
	return append(key, v.fraction...)
}
