package datatype

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/pattern"
)

// This file derives a type by restriction, under the constraints in Part 2, section 4.3.

type facet uint8

const (
	length facet = iota
	minLength
	maxLength
	totalDigits
	fractionDigits
	minInclusive
	minExclusive
	maxInclusive
	maxExclusive
	patternFacet
	enumerationFacet
	whiteSpaceFacet
	lexicalSpace // no facet: the text is not of the built-in type
)

var facetNames = []string{
	"length", "minLength", "maxLength", "totalDigits", "fractionDigits",
	"minInclusive", "minExclusive", "maxInclusive", "maxExclusive",
	"pattern", "enumeration", "whiteSpace",
}

func (f facet) String() string { return facetNames[f] }

// These two take a bound.
func (f facet) isMin() bool       { return f == minInclusive || f == minExclusive }
func (f facet) isExclusive() bool { return f == minExclusive || f == maxExclusive }

// A facetSet has a bit for each facet.
type facetSet uint16

const (
	lengthFacets facetSet = 1<<length | 1<<minLength | 1<<maxLength
	digitFacets  facetSet = 1<<totalDigits | 1<<fractionDigits
	boundFacets  facetSet = 1<<minInclusive | 1<<minExclusive | 1<<maxInclusive | 1<<maxExclusive
	commonFacets facetSet = 1<<patternFacet | 1<<enumerationFacet | 1<<whiteSpaceFacet
)

func (s facetSet) has(f facet) bool { return s&(1<<f) != 0 }

// applicable returns the facets of section 4.1.5.
func (k Kind) applicable() facetSet {
	switch {
	case k == AnySimple:
		return 0
	case k == Union:
		return 1<<patternFacet | 1<<enumerationFacet
	case k == Boolean:
		return 1<<patternFacet | 1<<whiteSpaceFacet
	case k == Decimal:
		return commonFacets | boundFacets | digitFacets
	case k < Boolean || k == List:
		return commonFacets | lengthFacets
	}
	return commonFacets | boundFacets
}

// A Restriction makes a type from a base and facets.
type Restriction struct {
	Cost int // of its patterns

	base   *Type
	result Type
	given  facetSet
}

// NewRestriction starts on a restriction of base.
func NewRestriction(base *Type) *Restriction { return &Restriction{base: base, result: *base} }

// Add takes a facet. The checker has the prefixes in scope at the facet.
func (r *Restriction) Add(name, text string, isFixed bool, c *Checker) (err error) {
	f := facet(slices.Index(facetNames, name))
	switch {
	case !r.base.Kind.applicable().has(f):
		return fmt.Errorf("the facet %s does not apply to the base type", name)
	case f == patternFacet:
		err = r.addPattern(text)
	case f == enumerationFacet:
		err = r.addEnumeration(text, c)
	case r.given.has(f):
		return fmt.Errorf("the facet %s is given twice", name)
	case f == whiteSpaceFacet:
		err = r.setWhiteSpace(strings.TrimSpace(text))
	case f <= fractionDigits:
		err = r.setCount(f, text)
	default:
		err = r.setBound(f, text, c)
	}
	r.given |= 1 << f
	if f != whiteSpaceFacet { // it alone can fail no text
		r.result.has |= 1 << f
	}
	if isFixed {
		r.result.fixed |= 1 << f
	}
	if err != nil {
		return fmt.Errorf("the %s %s: %w", name, quote.Text(text), err)
	}
	return nil
}

var (
	errFixed = errors.New("the base type has fixed another value")
	errWider = errors.New("it allows what the base type does not")
)

// addPattern is the rule Multiple patterns: those of one restriction are choices, and those of its bases hold too.
func (r *Restriction) addPattern(text string) error {
	p, err := pattern.Parse(text)
	if err != nil {
		return err
	}
	t := &r.result
	if !r.given.has(patternFacet) {
		t.patterns = append(slices.Clip(t.patterns), nil)
	}
	t.patterns[len(t.patterns)-1] = append(t.patterns[len(t.patterns)-1], p)
	r.Cost += p.Cost
	t.patternCost += p.Cost
	return nil
}

// addEnumeration is the rule "enumeration valid restriction".
func (r *Restriction) addEnumeration(text string, c *Checker) error {
	if fault := c.Check(r.base, []byte(text), true); fault.Exists() {
		return fmt.Errorf("the base type takes %s", fault.Expected())
	}
	if !r.given.has(enumerationFacet) {
		r.result.enumeration = &enumeration{keys: map[string]bool{}}
	}
	e := r.result.enumeration
	e.texts = append(e.texts, text)
	e.keys[string(c.Key)] = true
	return nil
}

// setWhiteSpace is the rule "whiteSpace valid restriction".
func (r *Restriction) setWhiteSpace(text string) error {
	i := slices.Index([]string{"preserve", "replace", "collapse"}, text)
	r.result.whiteSpace = whiteSpace(i)
	switch {
	case i < 0:
		return errors.New("expected preserve, replace or collapse")
	case r.result.whiteSpace < r.base.whiteSpace:
		return errWider
	case r.base.fixed.has(whiteSpaceFacet) && r.result.whiteSpace != r.base.whiteSpace:
		return errFixed
	}
	return nil
}

// ParseCount reads a nonNegativeInteger. One that is too large for an int64 becomes the largest.
func ParseCount(text string) (n int64, ok bool) {
	var v value
	if !v.parseDecimal([]byte(strings.Trim(text, " \t\r\n")), true) || v.negative {
		return 0, false
	}
	n, _ = strconv.ParseInt("0"+string(v.digits), 10, 64)
	return n, true
}

// setCount holds the rules such as "maxLength valid restriction", for the facets that count.
func (r *Restriction) setCount(f facet, text string) error {
	n, ok := ParseCount(text)
	r.result.counts[f] = n
	switch old := r.base.counts[f]; {
	case !ok || f == totalDigits && n == 0:
		return errors.New("expected a whole number that is not negative, and for totalDigits not 0")
	case !r.base.has.has(f) || n == old:
		return nil
	case r.base.fixed.has(f):
		return errFixed
	case f == length, f == minLength && n < old, f != minLength && n > old:
		return errWider
	}
	return nil
}

// setBound holds the rules such as "maxInclusive valid restriction".
func (r *Restriction) setBound(f facet, text string, c *Checker) error {
	unbounded := *r.base
	unbounded.has &^= boundFacets
	if fault := c.Check(&unbounded, []byte(text), false); fault.Exists() {
		return fmt.Errorf("the base type takes %s", fault.Expected())
	}
	b := &bound{text: strings.Trim(text, " \t\r\n")}
	b.value.parse(r.base, []byte(b.text))
	r.result.bounds[f-minInclusive] = b
	for other := minInclusive; other <= maxExclusive; other++ {
		old := r.base.bounds[other-minInclusive]
		if old == nil {
			continue
		}
		order := b.value.compare(r.base.Kind, &old.value)
		if other == f && r.base.fixed.has(f) && order != same {
			return errFixed
		}
		if order != unordered && !mayRestrict(f, other, order) {
			return errWider
		}
	}
	return nil
}

// mayRestrict takes a new bound, one of the base, and how the first compares with the second.
func mayRestrict(f, old facet, o order) bool {
	switch {
	case o != same:
		return (o == above) == old.isMin()
	case f.isMin() == old.isMin():
		return f.isExclusive() || !old.isExclusive()
	}
	return !old.isExclusive() && f != maxExclusive
}

// Type returns the result, if its facets go together.
func (r *Restriction) Type() (*Type, error) {
	if err := cmp.Or(r.checkBounds(), r.checkCounts()); err != nil {
		return nil, err
	}
	r.result.chooseShortcut(r.given.has(enumerationFacet))
	return &r.result, nil
}

// checkCounts holds the rules "length and minLength or maxLength", "minLength <= maxLength", and
// "fractionDigits less than or equal to totalDigits".
func (r *Restriction) checkCounts() error {
	t := &r.result
	for _, f := range []facet{minLength, maxLength} {
		isInherited := r.base.has.has(f) && r.base.counts[f] == t.counts[f]
		if r.given.has(f) && t.has.has(length) && !isInherited {
			return fmt.Errorf("the facet %v cannot stand with a length, unless the base type has it already", f)
		}
	}
	pairs := []struct{ less, more facet }{
		{minLength, maxLength}, {minLength, length}, {length, maxLength}, {fractionDigits, totalDigits},
	}
	for _, p := range pairs {
		if t.has.has(p.less) && t.has.has(p.more) && t.counts[p.less] > t.counts[p.more] {
			return fmt.Errorf("%v is more than %v", p.less, p.more)
		}
	}
	return nil
}

// checkBounds holds the rules such as "maxInclusive and maxExclusive" and "minInclusive <= maxInclusive".
func (r *Restriction) checkBounds() error {
	for _, inclusive := range []facet{minInclusive, maxInclusive} {
		if exclusive := inclusive + 1; r.given.has(inclusive) && r.given.has(exclusive) {
			return fmt.Errorf("the facets %v and %v cannot stand together", inclusive, exclusive)
		}
	}
	t := &r.result
	for _, low := range []facet{minInclusive, minExclusive} {
		for _, high := range []facet{maxInclusive, maxExclusive} {
			if !r.given.has(low) || !r.given.has(high) {
				continue
			}
			o := t.bounds[low-minInclusive].value.compare(t.Kind, &t.bounds[high-minInclusive].value)
			if o == above || o == same && low.isExclusive() != high.isExclusive() {
				return fmt.Errorf("%v is not below %v", low, high)
			}
		}
	}
	return nil
}
