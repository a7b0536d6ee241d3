package datatype

import (
	"bytes"
	"cmp"
)

// This file has dates and times, which it calls moments: Part 2, sections 3.2.7 to 3.2.14, and appendix E.

const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour

	maxYearDigits = 10 // a longer year is kept as digits
)

// A scanner reads the fields of a moment. After a fault it is not ok.
type scanner struct {
	rest []byte
	ok   bool
}

func (s *scanner) take(c byte) bool {
	found := len(s.rest) > 0 && s.rest[0] == c
	if found {
		s.rest = s.rest[1:]
	}
	return found
}

func (s *scanner) expect(c byte) { s.ok = s.take(c) && s.ok }

// field reads two digits. After a fault it returns least, so that the result can still index a table.
func (s *scanner) field(least, most int64) int64 {
	if len(s.rest) < 2 || !isDigit(s.rest[0]) || !isDigit(s.rest[1]) {
		s.ok = false
		return least
	}
	n := int64(s.rest[0]-'0')*10 + int64(s.rest[1]-'0')
	s.rest = s.rest[2:]
	if n < least || n > most {
		s.ok = false
		return least
	}
	return n
}

func (s *scanner) digits() (digits []byte) {
	end := skipDigits(s.rest, 0)
	digits, s.rest = s.rest[:end], s.rest[end:]
	return digits
}

func (s *scanner) fraction() []byte {
	if !s.take('.') {
		return nil
	}
	digits := s.digits()
	s.ok = s.ok && len(digits) > 0
	return withoutTrailingZeros(digits)
}

// numberOf returns at most limit.
func numberOf(digits []byte, limit int64) (n int64) {
	for _, c := range digits {
		n = min(n*10+int64(c-'0'), limit)
	}
	return n
}

// year gives a very long year a stand-in with the same leap days.
func (s *scanner) year(v *value) int64 {
	const standIn = 1e10
	negative := s.take('-')
	digits := s.digits()
	year := numberOf(digits, standIn)
	s.ok = len(digits) >= 4 && (len(digits) == 4 || digits[0] != '0') && year != 0
	if len(digits) > maxYearDigits {
		v.negative, v.digits = negative, digits
		year += numberOf(digits[len(digits)-4:], standIn)
	}
	if negative {
		return -year
	}
	return year
}

// timeOfDay reads hh:mm:ss and a fraction. The hour 24 may stand only for the very end of a day.
func (s *scanner) timeOfDay(v *value) (seconds int64) {
	seconds = s.field(0, 24) * hour
	s.expect(':')
	seconds += s.field(0, 59) * minute
	s.expect(':')
	seconds += s.field(0, 59)
	v.fraction = s.fraction()
	s.ok = s.ok && (seconds < day || seconds == day && len(v.fraction) == 0)
	return seconds
}

// zone returns how far the time is ahead of UTC.
func (s *scanner) zone(v *value) (seconds int64) {
	v.hasZone = len(s.rest) > 0
	if !v.hasZone || s.take('Z') {
		return 0
	}
	isAhead := s.take('+')
	if !isAhead {
		s.expect('-')
	}
	seconds = s.field(0, 14) * hour
	s.expect(':')
	seconds += s.field(0, 59) * minute
	s.ok = s.ok && seconds <= 14*hour
	if isAhead {
		return seconds
	}
	return -seconds
}

// parseMoment takes the fields that a kind lacks from a leap year, and from a month of 31 days.
func (v *value) parseMoment(kind Kind, text []byte) bool {
	*v = value{}
	s := scanner{text, true}
	year := int64(1972)
	month := int64(12)
	dayOfMonth := int64(1)
	switch kind {
	case DateTime, Date, YearMonth, Year:
		year = s.year(v)
	case MonthDay, Day, Month:
		s.expect('-')
	}
	switch kind {
	case DateTime, Date, YearMonth, MonthDay, Month:
		s.expect('-')
		month = s.field(1, 12)
	case Day:
		s.expect('-')
	}
	switch kind {
	case DateTime, Date, MonthDay, Day:
		s.expect('-')
		dayOfMonth = s.field(1, daysIn(year, month))
	}
	switch kind {
	case DateTime:
		s.expect('T')
		v.seconds = s.timeOfDay(v)
	case Time:
		v.seconds = s.timeOfDay(v) % day
	}
	v.seconds -= s.zone(v)
	v.seconds += (daysBefore(year, month) + dayOfMonth) * day
	return s.ok && len(s.rest) == 0
}

var monthLengths = [...]int64{1: 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}

func daysIn(year, month int64) int64 {
	if month == 2 && year%4 == 0 && (year%100 != 0 || year%400 == 0) {
		return 29
	}
	return monthLengths[month]
}

func floorDiv(a, b int64) int64 { return (a - (a%b+b)%b) / b }

// daysBefore counts from a fixed day to the start of a month, which may be any number.
func daysBefore(year, month int64) int64 {
	sinceMarch := year*12 + month - 3 // a year that starts in March has its leap day last
	year = floorDiv(sinceMarch, 12)
	return year*365 + floorDiv(year, 4) - floorDiv(year, 100) + floorDiv(year, 400) + (153*(sinceMarch-year*12)+2)/5
}

// compareMoments follows section 3.2.7.4: a moment with no zone may be in any.
func (v *value) compareMoments(w *value) order {
	if len(v.digits) > 0 && len(w.digits) > 0 {
		if o := v.compareDigits(w, false); o != same {
			return o
		}
	}
	at := func(shift int64) order {
		return orderOf(cmp.Or(cmp.Compare(v.seconds+shift, w.seconds), bytes.Compare(v.fraction, w.fraction)))
	}
	if v.hasZone == w.hasZone {
		return at(0)
	}
	if o := at(-14 * hour); o == at(14*hour) {
		return o
	}
	return unordered
}
