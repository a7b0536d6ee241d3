package datatype

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// A Fault says why a text has failed a check. It costs nothing until it is put into words. The zero Fault is none.
type Fault struct {
	of       *Type
	facet    facet
	patterns int32 // the index of the list that has failed
}

// Exists reports whether the check has failed.
func (f Fault) Exists() bool { return f.of != nil }

// maxMembers is the size of the largest union whose members a message lists.
const maxMembers = 6

var demands = map[facet]string{
	length: "exactly", minLength: "at least", maxLength: "at most",
	minInclusive: "at least", minExclusive: "more than", maxInclusive: "at most", maxExclusive: "less than",
}

// Expected says what the type takes, as in "at most 35 characters (maxLength)".
func (f Fault) Expected() string {
	t := f.of
	switch f.facet {
	case length, minLength, maxLength:
		return fmt.Sprintf("%s %d %s (%v)", demands[f.facet], t.counts[f.facet], t.unit(), f.facet)
	case totalDigits:
		return fmt.Sprintf("at most %d digits (totalDigits)", t.counts[totalDigits])
	case fractionDigits:
		return fmt.Sprintf("at most %d digits after the point (fractionDigits)", t.counts[fractionDigits])
	case patternFacet:
		var texts []string
		for _, p := range t.patterns[f.patterns] {
			texts = append(texts, p.Text)
		}
		return "a value that matches the pattern " + quote.List(texts, quote.Path)
	case enumerationFacet, lexicalSpace:
		return t.describe()
	}
	return fmt.Sprintf("%s %s (%v)", demands[f.facet], quote.Name(t.bounds[f.facet-minInclusive].text), f.facet)
}

// Explain is Expected for a text that has failed the check against t. It looks into lists and small unions, to
// name the item and the facet that have failed.
func (c *Checker) Explain(t *Type, text []byte) string {
	if t.Kind == List {
		for item := range bytes.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(" \t\r\n", r) }) {
			if c.Check(t.Item, item, false).Exists() {
				return c.Explain(t.Item, item) + " in place of the item " + quote.Text(item)
			}
		}
	}
	fault := c.Check(t, text, false)
	if t.Kind != Union || fault.facet != lexicalSpace || t.enumeration != nil || t.Size > maxMembers {
		return fault.Expected()
	}
	var choices []string
	for _, member := range t.Members {
		choices = append(choices, c.Explain(member, text))
	}
	return strings.Join(choices, ", or ")
}

func (t *Type) unit() string {
	switch t.Kind {
	case List:
		return "items"
	case HexBinary, Base64Binary:
		return "bytes"
	}
	return "characters"
}

func (t *Type) describe() string {
	switch {
	case t.enumeration != nil:
		return quote.List(t.enumeration.texts, quote.Text[string])
	case t.Kind == Union && t.Size <= maxMembers:
		text := ""
		for _, member := range t.Members {
			text += ", or " + member.describe()
		}
		return text[min(len(text), len(", or ")):]
	case t.Kind == Union:
		return "a value of one of the union's types"
	case t.Kind == List:
		return "a list, each of whose items is " + t.Item.describe()
	case t.Kind == String && len(t.patterns) > 0:
		return Fault{of: t, facet: patternFacet}.Expected()
	}
	return t.expected
}
