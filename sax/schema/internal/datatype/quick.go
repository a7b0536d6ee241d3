package datatype

import "math"

// This file accepts the commonest values with little work. It finds no fault: on any doubt, Check decides.

// A shortcut says which values of a type can be accepted so.
type shortcut uint8

const (
	noShortcut  shortcut = iota
	everyText            // no text can fail
	shortText            // a string whose only facet is maxLength
	listedText           // a string with an enumeration
	plainNumber          // a decimal with no pattern and no enumeration
	anyFloat             // this and the next two are for types with no facets
	anyBoolean
	anyMoment
)

// maxQuickDigits is how many digits fit an int64.
const maxQuickDigits = 18

// A span is the whole numbers from least to most.
type span struct{ least, most int64 }

// IsSurelyValid reports whether text is valid, and holds no ID or reference. False means only that it must be checked.
func (c *Checker) IsSurelyValid(t *Type, text []byte) bool {
	switch t.shortcut {
	case everyText:
		return true
	case shortText: // a text has no more characters than bytes
		return int64(len(text)) <= t.counts[maxLength]
	case listedText:
		return t.listed[string(text)]
	case plainNumber:
		return t.surelyAllowsNumber(text)
	case anyFloat:
		return c.value.isFloat(text)
	case anyBoolean:
		return string(text) == "true" || string(text) == "false"
	case anyMoment:
		return isUsualMoment(t.Kind, text) || c.value.parseMoment(t.Kind, text)
	}
	return false
}

// TakesAnyText reports whether no text can fail a check.
func (t *Type) TakesAnyText() bool { return t.shortcut == everyText }

// chooseShortcut follows the last facet of t. HasOwnList says that t has an enumeration that is not inherited.
func (t *Type) chooseShortcut(hasOwnList bool) {
	isString := t.Kind <= String && t.Form < ID
	t.shortcut = noShortcut
	t.listed = nil
	switch {
	case isString && hasOwnList:
		t.shortcut = listedText
		t.listed = t.validTexts(t.enumeration.texts)
	case isString && t.Form == anyForm && t.has == 0:
		t.shortcut = everyText
	case isString && t.Form == anyForm && t.has == 1<<maxLength:
		t.shortcut = shortText
	case t.Kind == Decimal && !t.has.has(patternFacet) && !t.has.has(enumerationFacet):
		t.shortcut = plainNumber
		t.wholeNumbers = t.allowedWholeNumbers()
	case t.has != 0:
	case t.Kind == Float || t.Kind == Double:
		t.shortcut = anyFloat
	case t.Kind == Boolean:
		t.shortcut = anyBoolean
	case DateTime <= t.Kind && t.Kind <= Month:
		t.shortcut = anyMoment
	}
}

// validTexts returns those of texts that t allows. Another facet may forbid one that an enumeration lists.
func (t *Type) validTexts(texts []string) map[string]bool {
	var c Checker
	valid := make(map[string]bool, len(texts))
	for _, text := range texts {
		valid[text] = !c.Check(t, []byte(text), false).Exists()
	}
	return valid
}

// surelyAllowsNumber takes digits with no sign, and perhaps a fraction.
func (t *Type) surelyAllowsNumber(text []byte) bool {
	whole, point := int64(0), 0
	for ; point < len(text) && isDigit(text[point]); point++ {
		whole = whole*10 + int64(text[point]-'0')
	}
	if point == 0 || point > maxQuickDigits || whole < t.wholeNumbers.least || whole > t.wholeNumbers.most {
		return false
	}
	if point == len(text) {
		return true
	}
	places := int64(len(text) - point - 1)
	switch {
	case text[point] != '.' || t.Form == integerForm || whole == t.wholeNumbers.most:
		return false
	case t.has.has(fractionDigits) && places > t.counts[fractionDigits]:
		return false
	case t.has.has(totalDigits) && int64(point)+places > t.counts[totalDigits]:
		return false
	}
	return skipDigits(text, point+1) == len(text)
}

// allowedWholeNumbers returns numbers from 0 on that the bounds and totalDigits of t allow. The span may be
// too narrow, but is never too wide.
func (t *Type) allowedWholeNumbers() span {
	const huge = 1e17
	s := span{0, math.MaxInt64}
	for i, b := range t.bounds {
		if b == nil {
			continue
		}
		f := minInclusive + facet(i)
		whole := numberOf(b.value.digits, huge)
		isWhole := len(b.value.fraction) == 0
		switch {
		case b.value.negative && f.isMin():
		case b.value.negative || whole == huge && f.isMin():
			s.most = -1
		case f == minInclusive && isWhole:
			s.least = max(s.least, whole)
		case f.isMin():
			s.least = max(s.least, whole+1)
		case f == maxExclusive && isWhole:
			s.most = min(s.most, whole-1)
		default:
			s.most = min(s.most, whole)
		}
	}
	if t.has.has(totalDigits) {
		digits := min(t.counts[totalDigits], maxQuickDigits)
		s.most = min(s.most, int64(math.Pow10(int(digits)))-1)
	}
	return s
}

// isUsualMoment accepts dates such as 2026-12-28, and times such as 2026-12-28T23:59:00Z. It leaves a day
// after the 28th to the full check, which knows the months.
func isUsualMoment(kind Kind, text []byte) bool {
	const dateSize, dateTimeSize = len("2026-12-28"), len("2026-12-28T23:59:00")
	if len(text) > 0 && text[len(text)-1] == 'Z' {
		text = text[:len(text)-1]
	}
	if kind == DateTime && len(text) == dateTimeSize && isUsualTime(text[dateSize:]) {
		kind, text = Date, text[:dateSize]
	}
	return kind == Date && len(text) == dateSize && text[4] == '-' && text[7] == '-' &&
		isBetween(text[0:], 1, 99) && isBetween(text[2:], 0, 99) && isBetween(text[5:], 1, 12) && isBetween(text[8:], 1, 28)
}

// isUsualTime takes the nine bytes of a time such as T23:59:00.
func isUsualTime(text []byte) bool {
	return text[0] == 'T' && text[3] == ':' && text[6] == ':' &&
		isBetween(text[1:], 0, 23) && isBetween(text[4:], 0, 59) && isBetween(text[7:], 0, 59)
}

// isBetween reports whether text starts with two digits whose number is within the bounds.
func isBetween(text []byte, least, most byte) bool {
	tens, ones := text[0]-'0', text[1]-'0'
	return tens <= 9 && ones <= 9 && tens*10+ones-least <= most-least
}
