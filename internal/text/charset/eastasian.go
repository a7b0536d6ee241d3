package charset

import (
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

var eastAsian = []*scheme{
	statelessScheme(japanese.ShiftJIS, amendShiftJIS),
	statelessScheme(japanese.EUCJP, nil),
	statelessScheme(korean.EUCKR, nil),
	statelessScheme(simplifiedchinese.GBK, amendGB),
	statelessScheme(simplifiedchinese.GB18030, amendGB),
	statelessScheme(traditionalchinese.Big5, nil),
	{encoding: japanese.ISO2022JP, amend: amendISO2022JP},
}

func schemeOf(e encoding.Encoding) *scheme {
	for _, s := range eastAsian {
		if s.encoding == e {
			return s
		}
	}
	return &scheme{encoding: e}
}

// An amendment answers where x/text would be wrong. It sees the start of one character, a byte
// longer each time, and returns a size of 0 to leave that to x/text, or utf8.RuneError for bad bytes.
type amendment func(src []byte, shift *byte) (r rune, size int)

// An area maps pairs of bytes, row by row, to the Private Use Area. No trail byte is 7F.
type area struct {
	from, to uint16
	first    rune
}

func amendByAreas(src []byte, areas []area) (r rune, size int) {
	if len(src) != 2 || src[1] == 0x7F {
		return 0, 0
	}
	for _, a := range areas {
		firstLead, firstTrail := byte(a.from>>8), byte(a.from)
		lastLead, lastTrail := byte(a.to>>8), byte(a.to)
		if firstLead <= src[0] && src[0] <= lastLead && firstTrail <= src[1] && src[1] <= lastTrail {
			rowSize := cell(lastTrail) - cell(firstTrail) + 1
			return a.first + rune(src[0]-firstLead)*rowSize + cell(src[1]) - cell(firstTrail), 2
		}
	}
	return 0, 0
}

func cell(trail byte) rune {
	if trail > 0x7F {
		return rune(trail) - 1
	}
	return rune(trail)
}

var shiftJISAreas = []area{{0xF040, 0xF9FC, 0xE000}}

func amendShiftJIS(src []byte, _ *byte) (r rune, size int) { return amendByAreas(src, shiftJISAreas) }

// gbAreas has GB 18030's three user-defined areas, and then the vacant cells that it maps likewise.
var gbAreas = []area{
	{0xAAA1, 0xAFFE, 0xE000}, {0xF8A1, 0xFEFE, 0xE234}, {0xA140, 0xA7A0, 0xE4C6},

	{0xA2AB, 0xA2B0, 0xE766}, {0xA2E4, 0xA2E4, 0xE76D}, {0xA2EF, 0xA2F0, 0xE76E}, {0xA2FD, 0xA2FE, 0xE770},
	{0xA4F4, 0xA4FE, 0xE772}, {0xA5F7, 0xA5FE, 0xE77D}, {0xA6B9, 0xA6C0, 0xE785}, {0xA6D9, 0xA6DF, 0xE78D},
	{0xA6EC, 0xA6ED, 0xE794}, {0xA6F3, 0xA6F3, 0xE796}, {0xA6F6, 0xA6FE, 0xE797}, {0xA7C2, 0xA7D0, 0xE7A0},
	{0xA7F2, 0xA7FE, 0xE7AF}, {0xA896, 0xA8A0, 0xE7BC}, {0xA8BC, 0xA8BC, 0xE7C7}, {0xA8C1, 0xA8C4, 0xE7C9},
	{0xA8EA, 0xA8FE, 0xE7CD}, {0xA958, 0xA958, 0xE7E2}, {0xA95B, 0xA95B, 0xE7E3}, {0xA95D, 0xA95F, 0xE7E4},
	{0xA997, 0xA9A3, 0xE7F4}, {0xA9F0, 0xA9FE, 0xE801}, {0xD7FA, 0xD7FE, 0xE810}, {0xFE51, 0xFE53, 0xE816},
	{0xFE59, 0xFE59, 0xE81E}, {0xFE61, 0xFE61, 0xE826}, {0xFE66, 0xFE67, 0xE82B}, {0xFE6C, 0xFE6D, 0xE831},
	{0xFE76, 0xFE76, 0xE83B}, {0xFE7E, 0xFE7E, 0xE843}, {0xFE90, 0xFE91, 0xE854}, {0xFEA0, 0xFEA0, 0xE864},
}

func amendGB(src []byte, _ *byte) (r rune, size int) {
	switch {
	case len(src) == 2 && ':' <= src[1] && src[1] <= '?': // x/text takes these for digits
		return utf8.RuneError, 1
	case string(src) == "\xA3\xA0": // browsers have a wide space in this one cell
		return 0, 0
	}
	return amendByAreas(src, gbAreas)
}

// The sets that ISO-2022-JP shifts to, where x/text needs watching.
const (
	otherSet = iota
	romanSet
	pairSet
)

func amendISO2022JP(src []byte, shift *byte) (r rune, size int) {
	isGraphic := func(c byte) bool { return '!' <= c && c <= '~' }
	switch text := string(src); {
	case text == "\x1B(J":
		*shift = romanSet
	case text == "\x1B$@", text == "\x1B$B", text == "\x1B$(D":
		*shift = pairSet
	case text == "\x1B(B", text == "\x1B(I", text == "\n" && *shift == pairSet:
		*shift = otherSet
	case src[0] == 0x1B:
	case *shift == romanSet && text == `\`:
		return '¥', 1
	case *shift == romanSet && text == "~":
		return '‾', 1
	case *shift == pairSet && !isGraphic(src[len(src)-1]):
		return utf8.RuneError, 1
	}
	return 0, 0
}
