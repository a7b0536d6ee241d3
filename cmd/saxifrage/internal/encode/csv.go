package encode

import (
	"bytes"
)

// A csvCell is what must be known of a cell's values before they are written.
type csvCell struct {
	first  []byte
	values int
	size   int64
	has    byteClass
}

type byteClass uint8

const (
	separatorByte byteClass = 1 << iota
	quoteByte
	barByte
)

var classOf = [256]byteClass{',': separatorByte, '\n': separatorByte, '\r': separatorByte, '"': quoteByte, '|': barByte}

func (c *csvCell) survey(value []byte) {
	if c.values == 0 {
		c.first = value
	}
	c.values++
	c.size += int64(len(value))
	c.has |= classesIn(value)
}

func classesIn(value []byte) (classes byteClass) {
	for _, b := range value {
		classes |= classOf[b]
	}
	return classes
}

var startsFormula = [256]bool{'=': true, '+': true, '-': true, '@': true, '\t': true, '\r': true}

func mayBeFormula(value []byte) bool { return len(value) > 0 && startsFormula[value[0]] }

func (c *csvCell) needsQuotes() bool { return c.has&(separatorByte|quoteByte) != 0 }

func (c *csvCell) close(b *Buffer) {
	if c.needsQuotes() {
		b.add(`"`)
	}
}

// isFormula reports whether a spreadsheet would run the cell.
func (c *csvCell) isFormula() bool {
	return mayBeFormula(c.first) && (c.values > 1 || !isPlainNumber(c.first))
}

// isPlainNumber matches a sign alone, or a number as any country writes it: a sign, digits with
// points or commas among them, an exponent and a percent sign.
func isPlainNumber(text []byte) bool {
	number := withoutSign(text)
	if len(number) == 0 {
		return true
	}
	number = bytes.TrimSuffix(number, []byte("%"))
	if i := bytes.IndexAny(number, "eE"); i >= 0 {
		if exponent := withoutSign(number[i+1:]); len(exponent) == 0 || countDigits(exponent) < len(exponent) {
			return false
		}
		number = number[:i]
	}
	digits := countDigits(number)
	separators := bytes.Count(number, []byte(".")) + bytes.Count(number, []byte(","))
	return digits > 0 && digits+separators == len(number)
}

func withoutSign(text []byte) []byte {
	if len(text) > 0 && (text[0] == '+' || text[0] == '-') {
		return text[1:]
	}
	return text
}

func countDigits(text []byte) (count int) {
	for _, c := range text {
		if '0' <= c && c <= '9' {
			count++
		}
	}
	return count
}

func appendCSVInside(b, text []byte) []byte {
	for {
		before, after, found := bytes.Cut(text, []byte(`"`))
		b = append(b, before...)
		if !found {
			return b
		}
		b, text = append(b, `""`...), after
	}
}
