package datatype

import (
	"bytes"
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/pattern"
)

// A Checker checks texts, with no allocation once its buffers have grown.
type Checker struct {
	// LookUp returns the namespace of a prefix, for a QName.
	LookUp func(prefix []byte) (space string, ok bool)
	// IsNotation reports whether a notation is declared. If it is nil, all are.
	IsNotation func(space, local string) bool

	// These describe the latest text, until the next check.
	Key   []byte // two values are equal if their keys are
	Names []Name // that are IDs, IDREFs or entities

	normalized []byte
	value      value
}

// A Name is a part of a text that must be unique, or must refer to something. For a list, it may stand for
// all the items, with a space between each two.
type Name struct {
	Form Form
	Text []byte
}

// Check applies the rule Datatype Valid. It works out the key only if that is wanted.
func (c *Checker) Check(t *Type, text []byte, wantsKey bool) Fault {
	c.Key = c.Key[:0]
	c.Names = c.Names[:0]
	c.normalized = c.normalized[:0]
	_, fault := c.check(t, text, wantsKey)
	return fault
}

// check also returns text with its white space normalized.
func (c *Checker) check(t *Type, text []byte, wantsKey bool) ([]byte, Fault) {
	if t.whiteSpace != preserve {
		text = c.normalize(text, t.whiteSpace)
	}
	wantsKey = wantsKey || t.enumeration != nil
	keyFrom := len(c.Key)
	var fault Fault
	switch t.Kind {
	case List:
		fault = c.checkList(t, text, wantsKey)
	case Union:
		text, fault = c.checkUnion(t, text, wantsKey)
	default:
		fault = c.checkAtom(t, text, wantsKey)
	}
	if fault.Exists() {
		return text, fault
	}
	for i, choices := range t.patterns {
		if !slices.ContainsFunc(choices, func(p *pattern.Pattern) bool { return p.Match(text) }) {
			return text, Fault{t, patternFacet, int32(i)}
		}
	}
	if t.enumeration != nil && !t.enumeration.keys[string(c.Key[keyFrom:])] {
		return text, Fault{of: t, facet: enumerationFacet}
	}
	return text, Fault{}
}

// normalize applies the facet whiteSpace. It returns a part of text itself if at most its ends must go.
func (c *Checker) normalize(text []byte, rule whiteSpace) []byte {
	if rule == collapse {
		text = chars.TrimSpace(text)
	}
	if isNormal(text, rule) {
		return text
	}
	from := len(c.normalized)
	for i, b := range text {
		if !chars.IsSpace(b) {
			c.normalized = append(c.normalized, b)
		} else if rule == replace || !chars.IsSpace(text[i-1]) {
			c.normalized = append(c.normalized, ' ')
		}
	}
	return c.normalized[from:]
}

// isNormal takes a text whose ends are trimmed, if the rule asks for that.
func isNormal(text []byte, rule whiteSpace) bool {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	i := 0
	for ; i+8 <= len(text); i += 8 { // most values have no space at all, so eight bytes are passed at a time
		if word := binary.LittleEndian.Uint64(text[i:]); (word-ones*(' '+1))&^word&highs != 0 {
			break
		}
	}
	for ; i < len(text); i++ {
		if text[i] < ' ' || text[i] == ' ' && rule == collapse && text[i-1] == ' ' {
			return false
		}
	}
	return true
}

// checkList is clause 1.2.2. A list's key is made of its items' keys.
func (c *Checker) checkList(t *Type, text []byte, wantsKey bool) Fault {
	whole := text
	names := len(c.Names)
	count := 0
	if wantsKey {
		c.Key = append(c.Key, byte(List))
	}
	for len(text) > 0 {
		var item []byte
		item, text, _ = bytes.Cut(text, []byte(" "))
		from := len(c.Key)
		if _, fault := c.check(t.Item, item, wantsKey); fault.Exists() {
			return fault
		}
		if wantsKey {
			c.Key = binary.BigEndian.AppendUint32(c.Key, uint32(len(c.Key)-from)) // it tells where the item starts
		} else {
			c.Key = c.Key[:from]
		}
		count++
		if t.Item.Form >= ID { // one name for each item would take many times the text's size
			c.Names = append(c.Names[:names], Name{t.Item.Form, whole})
		}
	}
	return t.checkLength(count)
}

// checkUnion is clause 1.2.3. The first member that takes the text gives its value.
func (c *Checker) checkUnion(t *Type, text []byte, wantsKey bool) ([]byte, Fault) {
	key := len(c.Key)
	names := len(c.Names)
	normalized := len(c.normalized)
	for _, member := range t.Members {
		if normal, fault := c.check(member, text, wantsKey); !fault.Exists() {
			return normal, fault
		}
		c.Key = c.Key[:key]
		c.Names = c.Names[:names]
		c.normalized = c.normalized[:normalized]
	}
	return text, Fault{of: t, facet: lexicalSpace}
}

// checkLength holds the rules Length Valid, minLength Valid and maxLength Valid.
func (t *Type) checkLength(size int) Fault {
	switch n := int64(size); {
	case t.has.has(length) && n != t.counts[length]:
		return Fault{of: t, facet: length}
	case n < t.counts[minLength]:
		return Fault{of: t, facet: minLength}
	case t.has.has(maxLength) && n > t.counts[maxLength]:
		return Fault{of: t, facet: maxLength}
	}
	return Fault{}
}

// checkAtom is clause 1.2.1. A key starts with the primitive type, since values of two such types always differ.
func (c *Checker) checkAtom(t *Type, text []byte, wantsKey bool) Fault {
	if wantsKey {
		c.Key = append(c.Key, byte(max(t.Kind, String)))
	}
	if t.Kind >= Decimal {
		return c.checkOrdered(t, text, wantsKey)
	}
	size, ok := c.checkUnordered(t, text, wantsKey)
	switch {
	case !ok:
		return Fault{of: t, facet: lexicalSpace}
	case t.has&lengthFacets == 0 || t.Kind == QName || t.Kind == Notation: // Length Valid, clause 1.3
		return Fault{}
	case t.Kind <= AnyURI:
		size = utf8.RuneCount(text)
	}
	return t.checkLength(size)
}

// checkOrdered is checkAtom for numbers, durations and moments, with the rules for their bounds and digits.
func (c *Checker) checkOrdered(t *Type, text []byte, wantsKey bool) Fault {
	v := &c.value
	if !v.parse(t, text) {
		return Fault{of: t, facet: lexicalSpace}
	}
	if t.has&boundFacets != 0 {
		for i, b := range &t.bounds {
			if b != nil && !admits[i][v.compare(t.Kind, &b.value)] {
				return Fault{of: t, facet: minInclusive + facet(i)}
			}
		}
	}
	switch {
	case t.has.has(totalDigits) && int64(len(v.digits)+len(v.fraction)) > t.counts[totalDigits]:
		return Fault{of: t, facet: totalDigits}
	case t.has.has(fractionDigits) && int64(len(v.fraction)) > t.counts[fractionDigits]:
		return Fault{of: t, facet: fractionDigits}
	case wantsKey:
		c.Key = v.appendKey(c.Key, t.Kind)
	}
	return Fault{}
}

// admits says, for each bound from minInclusive on, how a value may compare with it.
var admits = [4][unordered + 1]bool{{same: true, above: true}, {above: true}, {same: true, below: true}, {below: true}}
