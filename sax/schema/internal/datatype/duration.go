package datatype

import (
	"bytes"
	"cmp"
	"strings"
)

// This file has durations: Part 2, section 3.2.6.

// parseDuration follows section 3.2.6.1: '-'? P nY? nM? nD? (T nH? nM? nS?)?, with at least one field after P and after T.
func (v *value) parseDuration(text []byte) bool {
	const designators, firstOfTime, limit = "YMDHMS", 3, 1e10
	units := [...]int64{12, 1, day, hour, minute, 1}
	*v = value{}
	s := scanner{text, true}
	negative := s.take('-')
	s.expect('P')
	next, end := 0, firstOfTime // the designators that may still come
	for more := true; more && s.ok; more = len(s.rest) > 0 {
		if end == firstOfTime && s.take('T') {
			next, end = firstOfTime, len(designators)
		}
		digits := s.digits()
		hasPoint := len(s.rest) > 0 && s.rest[0] == '.'
		v.fraction = s.fraction()
		if len(digits) == 0 && !hasPoint || len(s.rest) == 0 {
			return false
		}
		i := strings.IndexByte(designators[next:end], s.rest[0])
		if i < 0 || hasPoint && s.rest[0] != 'S' {
			return false
		}
		next += i + 1
		s.rest = s.rest[1:]
		n := numberOf(digits, limit)
		if n == limit {
			v.digits = text // so that two such durations are not taken to be equal
		}
		if next <= len("YM") {
			v.months += n * units[next-1]
		} else {
			v.seconds += n * units[next-1]
		}
	}
	v.negative = negative && v.months+v.seconds+int64(len(v.fraction)) > 0
	if v.negative {
		v.months, v.seconds = -v.months, -v.seconds
	}
	return s.ok
}

// compareDurations follows section 3.2.6.2: two are in order if they are so from each of four months.
func (v *value) compareDurations(w *value) (o order) {
	if v.negative != w.negative {
		return v.compareDigits(w, false)
	}
	fractions := bytes.Compare(v.fraction, w.fraction)
	if v.negative {
		fractions = -fractions
	}
	for i, start := range [...]struct{ year, month int64 }{{1696, 9}, {1697, 2}, {1903, 3}, {1903, 7}} {
		end := func(d *value) int64 { return daysBefore(start.year, start.month+d.months)*day + d.seconds }
		here := orderOf(cmp.Or(cmp.Compare(end(v), end(w)), fractions))
		if i > 0 && here != o {
			return unordered
		}
		o = here
	}
	return o
}
