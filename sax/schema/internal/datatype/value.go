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

type order uint8

const (
	below order = iota
	same
	above
	unordered
)

func orderOf(comparison int) order { return order(comparison + 1) }

// parse reports whether text, whose white space is collapsed, is in the lexical space of kind.
func (v *value) parse(kind Kind, text []byte) bool {
	switch kind {
	case Decimal:
		return v.parseDecimal(text, false)
	case Float:
		return v.parseFloat(text, 32)
	case Double:
		return v.parseFloat(text, 64)
	case Duration:
		return v.parseDuration(text)
	}
	return v.parseMoment(kind, text, true)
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
	v.digits, v.fraction = digits, withoutTrailingZeros(fraction)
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

func (v *value) isFloat(text []byte) bool {
	mantissa := text
	for i, c := range text {
		if c|0x20 == 'e' {
			if mantissa = text[:i]; !v.parseDecimal(text[i+1:], true) {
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

func (v *value) appendKey(key []byte, kind Kind) []byte {
	if kind == Float || kind == Double {
		if v.float == 0 {
			return key // the two zeros are equal
		}
		return binary.BigEndian.AppendUint64(key, math.Float64bits(v.float))
	}
	if kind != Decimal {
		key = strconv.AppendBool(binary.AppendVarint(binary.AppendVarint(key, v.months), v.seconds), v.hasZone)
	}
	if v.negative {
		key = append(key, '-')
	}
	return append(append(append(key, v.digits...), '.'), v.fraction...)
}
