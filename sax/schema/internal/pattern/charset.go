package pattern

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
)

// A charSet is ranges of characters, in order, no two of which touch. It is never changed in place.
type charSet []charRange

type charRange struct{ first, last rune }

func (s charSet) has(c rune) bool {
	i, _ := slices.BinarySearchFunc(s, c, func(r charRange, c rune) int { return cmp.Compare(r.last, c) })
	return i < len(s) && s[i].first <= c
}

// setOf sorts and joins ranges, in place.
func setOf(ranges []charRange) charSet {
	slices.SortFunc(ranges, func(a, b charRange) int { return cmp.Compare(a.first, b.first) })
	set := ranges[:0]
	for _, r := range ranges {
		if last := len(set) - 1; last >= 0 && r.first <= set[last].last+1 {
			set[last].last = max(set[last].last, r.last)
		} else {
			set = append(set, r)
		}
	}
	return set
}

func union(sets ...charSet) charSet { return setOf(slices.Concat(sets...)) }

func (s charSet) complement() (others charSet) {
	next := rune(0)
	for _, r := range s {
		if r.first > next {
			others = append(others, charRange{next, r.first - 1})
		}
		next = r.last + 1
	}
	if next <= unicode.MaxRune {
		others = append(others, charRange{next, unicode.MaxRune})
	}
	return others
}

func (s charSet) without(other charSet) charSet { return union(s.complement(), other).complement() }

func setOfTable(table *unicode.RangeTable) charSet {
	var ranges []charRange
	add := func(first, last, stride rune) {
		if stride == 1 {
			ranges = append(ranges, charRange{first, last})
			return
		}
		for c := first; c <= last; c += stride {
			ranges = append(ranges, charRange{c, c})
		}
	}
	for _, r := range table.R16 {
		add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
	}
	for _, r := range table.R32 {
		add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
	}
	return setOf(ranges)
}

// setWhere takes a test that is the same for all characters from U+10000 to U+EFFFF, and false after that.
func setWhere(accepts func(rune) bool) charSet {
	var ranges []charRange
	for c := range rune(0x10001) {
		if accepts(c) {
			ranges = append(ranges, charRange{c, c})
		}
	}
	if accepts(0x10000) {
		ranges = append(ranges, charRange{0x10000, 0xEFFFF})
	}
	return slices.Clone(setOf(ranges))
}

var (
	spaces     = charSet{{'\t', '\n'}, {'\r', '\r'}, {' ', ' '}}
	anyInLine  = charSet{{'\n', '\n'}, {'\r', '\r'}}.complement()
	nameStarts = sync.OnceValue(func() charSet { return setWhere(chars.Fifth.IsStart) })
	nameChars  = sync.OnceValue(func() charSet {
		return setWhere(func(c rune) bool { return !unicode.Is(unicode.Cs, c) && chars.Fifth.IsToken([]byte(string(c))) })
	})
	wordChars = sync.OnceValue(func() charSet { return union(category("L"), category("M"), category("N"), category("S")) })

	categories sync.Map // name to charSet
)

// category returns nil for a name that Part 2 does not list.
func category(name string) charSet {
	if set, ok := categories.Load(name); ok {
		return set.(charSet)
	}
	table := unicode.Categories[name]
	if table == nil || name == "Cs" || name == "LC" {
		return nil
	}
	set := setOfTable(table)
	categories.Store(name, set)
	return set
}

// property returns the set of \p{name}, or nil.
func property(name string) charSet {
	if block, isBlock := strings.CutPrefix(name, "Is"); isBlock {
		return blocks[block]
	}
	return category(name)
}
