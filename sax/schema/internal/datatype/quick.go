package datatype

import "math"

// This file accepts the commonest values with little work. It finds no fault: on any doubt, Check decides.

const maxQuickDigits = 18 // they fit an int64

// IsSurelyValid reports whether text is valid, and holds no ID or reference. False means only that it must be checked.
func (c *Checker) IsSurelyValid(t *Type, text []byte) bool {
	switch {
	case t.has&(1<<patternFacet|1<<enumerationFacet) != 0:
		return false
	case t.Kind == Decimal:
		return t.surelyAllowsNumber(text)
	case t.Kind == String: // a text has no more characters than bytes
		return t.Form == anyForm && t.has == 1<<maxLength && int64(len(text)) <= t.counts[maxLength]
	case t.has != 0:
		return false
	case t.Kind == Float || t.Kind == Double:
		return c.value.isFloat(text)
	}
	return DateTime <= t.Kind && t.Kind <= Month && c.value.parseMoment(t.Kind, text, false)
}

// surelyAllowsNumber takes digits with no sign, and perhaps a fraction.
func (t *Type) surelyAllowsNumber(text []byte) bool {
	n, point := int64(0), 0
	for ; point < len(text) && isDigit(text[point]); point++ {
		n = n*10 + int64(text[point]-'0')
	}
	if point == 0 || point > maxQuickDigits || n < t.wholeNumbers.least || n > t.wholeNumbers.most {
		return false
	}
	if point == len(text) {
		return true
	}
	places := int64(len(text) - point - 1)
	hasRoom := (!t.has.has(fractionDigits) || places <= t.counts[fractionDigits]) && (!t.has.has(totalDigits) || int64(point)+places <= t.counts[totalDigits])
	return text[point] == '.' && t.Form != integerForm && hasRoom && n < t.wholeNumbers.most && skipDigits(text, point+1) == len(text)
}

// noteWholeNumbers follows the last facet.
func (t *Type) noteWholeNumbers() {
	const beyond = 1e17 // the span may be too narrow, but never too wide
	s := span{0, math.MaxInt64}
	for i, b := range t.bounds {
		if b == nil || t.Kind != Decimal {
			continue
		}
		whole, isExact := numberOf(b.value.digits, beyond), len(b.value.fraction) == 0
		switch f := minInclusive + facet(i); {
		case b.value.negative && f <= minExclusive:
		case b.value.negative || whole == beyond && f <= minExclusive:
			s.most = -1
		case f == minInclusive && isExact:
			s.least = max(s.least, whole)
		case f <= minExclusive:
			s.least = max(s.least, whole+1)
		case f == maxExclusive && isExact:
			s.most = min(s.most, whole-1)
		default:
			s.most = min(s.most, whole)
		}
	}
	if t.has.has(totalDigits) {
		s.most = min(s.most, int64(math.Pow10(int(min(t.counts[totalDigits], maxQuickDigits))))-1)
	}
	t.wholeNumbers = s
}
