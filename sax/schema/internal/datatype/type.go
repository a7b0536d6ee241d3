// Package datatype has the simple types of XML Schema, Part 2: the built-in ones, their facets, and the
// check of a text against a type.
package datatype

import "github.com/saxifrage-xml/saxifrage/sax/schema/internal/pattern"

// A Kind is a primitive type, or says that a type is a list or a union.
type Kind uint8

// The kinds. Their order matters: lengths apply up to Notation, and values have an order from Decimal to Month.
const (
	AnySimple Kind = iota
	String
	AnyURI
	HexBinary
	Base64Binary
	QName
	Notation
	Boolean
	Decimal
	Float
	Double
	Duration
	DateTime
	Time
	Date
	YearMonth
	Year
	MonthDay
	Day
	Month
	List
	Union
)

// A Form is what a built-in type that is derived asks of a text, beyond its facets.
type Form uint8

// The forms. From ID on, a value names something elsewhere in the document.
const (
	anyForm Form = iota
	integerForm
	languageForm
	tokenForm
	nameForm
	localNameForm
	ID
	IDREF
	Entity
)

// A whiteSpace is a value of that facet. Each is stricter than the one before.
type whiteSpace uint8

const (
	preserve whiteSpace = iota
	replace
	collapse
)

// A Type is a simple type, with the facets that it has inherited too. It never changes once it is made.
type Type struct {
	Kind    Kind
	Form    Form
	Item    *Type   // of a list
	Members []*Type // of a union
	Size    int     // how many types a check may have to try

	expected    string // what its built-in type takes, in words
	whiteSpace  whiteSpace
	hasPrefixes bool

	has, fixed  facetSet
	counts      [fractionDigits + 1]int64 // by facet, for those that count
	bounds      [4]*bound                 // by facet, from minInclusive on
	patterns    [][]*pattern.Pattern      // a text must match one of each list
	patternCost int                       // of those patterns, and of the patterns of its item or members
	enumeration *enumeration

	// For IsSurelyValid.
	shortcut     shortcut
	wholeNumbers span            // that a decimal surely allows
	listed       map[string]bool // the texts of an enumeration, and whether each is valid
}

// A bound is the value of a facet such as minInclusive.
type bound struct {
	text  string
	value value
}

type enumeration struct {
	texts []string        // as the schema writes them
	keys  map[string]bool // see Checker.Key
}

// ListOf returns the type of lists of item.
func ListOf(item *Type) *Type {
	return &Type{
		Kind: List, Item: item, Size: item.Size + 1, patternCost: item.patternCost, hasPrefixes: item.hasPrefixes,
		whiteSpace: collapse, fixed: 1 << whiteSpaceFacet,
	}
}

// UnionOf returns the union of members.
func UnionOf(members []*Type) *Type {
	t := &Type{Kind: Union, Members: members, Size: 1}
	for _, member := range members {
		t.Size += member.Size
		t.patternCost += member.patternCost
		t.hasPrefixes = t.hasPrefixes || member.hasPrefixes
	}
	return t
}

// Work estimates the steps that a check of a text of so many bytes may take. Few steps of a pattern are alive at once.
func (t *Type) Work(size int) int {
	const most = 1 << 30
	return int(min(int64(size+1)*int64(t.Size+t.patternCost/16), most))
}

// HasPrefixes reports whether a value of t may be a name with a prefix, whose meaning depends on where it stands.
func (t *Type) HasPrefixes() bool { return t.hasPrefixes }

// HasEnumeration reports whether t lists its values.
func (t *Type) HasEnumeration() bool { return t.enumeration != nil }

// HasList reports whether t is a list, or a union that has one among its members.
func (t *Type) HasList() bool {
	for _, member := range t.Members {
		if member.HasList() {
			return true
		}
	}
	return t.Kind == List
}
