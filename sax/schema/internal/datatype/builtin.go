package datatype

import (
	"cmp"
	"strings"
	"sync"
)

// A BuiltIn is a type of Part 2, section 3.
type BuiltIn struct {
	Name, Base string
	Type       *Type
}

var primitives = []struct {
	name     string
	kind     Kind
	expected string
}{
	{"string", String, "a text"},
	{"anyURI", AnyURI, "a URI such as https://example.com/a"},
	{"hexBinary", HexBinary, "pairs of hexadecimal digits such as 0FB7"},
	{"base64Binary", Base64Binary, "data in base64"},
	{"QName", QName, "a name whose prefix is declared"},
	{"NOTATION", Notation, "the name of a notation"},
	{"boolean", Boolean, "true, false, 1 or 0"},
	{"decimal", Decimal, "a number such as 12.5"},
	{"float", Float, "a number such as 12.5 or 1.2E3"},
	{"double", Double, "a number such as 12.5 or 1.2E3"},
	{"duration", Duration, "a duration such as P1Y2M3DT4H"},
	{"dateTime", DateTime, "a date and time such as 2026-12-31T23:59:00"},
	{"time", Time, "a time such as 23:59:00"},
	{"date", Date, "a date such as 2026-12-31"},
	{"gYearMonth", YearMonth, "a year and month such as 2026-12"},
	{"gYear", Year, "a year such as 2026"},
	{"gMonthDay", MonthDay, "a month and day such as --12-31"},
	{"gDay", Day, "a day such as ---31"},
	{"gMonth", Month, "a month such as --12"},
}

const aLocalName = "a name that starts with a letter and has no spaces or colons"

// Each derived type comes after its base. Its facets are pairs of a name and a value.
var derived = []struct {
	name, base string
	form       Form
	expected   string
	facets     string
}{
	{"normalizedString", "string", anyForm, "", "whiteSpace replace"},
	{"token", "normalizedString", anyForm, "", "whiteSpace collapse"},
	{"language", "token", languageForm, "a language such as en or de-CH", ""},
	{"NMTOKEN", "token", tokenForm, "one word of letters, digits and .-_:", ""},
	{"Name", "token", nameForm, "a name that starts with a letter and has no spaces", ""},
	{"NCName", "Name", localNameForm, aLocalName, ""},
	{"ID", "NCName", ID, "", ""},
	{"IDREF", "NCName", IDREF, "", ""},
	{"ENTITY", "NCName", Entity, "", ""},
	{"integer", "decimal", integerForm, "a whole number such as 12", "fractionDigits 0"},
	{"nonPositiveInteger", "integer", integerForm, "", "maxInclusive 0"},
	{"negativeInteger", "nonPositiveInteger", integerForm, "", "maxInclusive -1"},
	{"long", "integer", integerForm, "", "minInclusive -9223372036854775808 maxInclusive 9223372036854775807"},
	{"int", "long", integerForm, "", "minInclusive -2147483648 maxInclusive 2147483647"},
	{"short", "int", integerForm, "", "minInclusive -32768 maxInclusive 32767"},
	{"byte", "short", integerForm, "", "minInclusive -128 maxInclusive 127"},
	{"nonNegativeInteger", "integer", integerForm, "", "minInclusive 0"},
	{"positiveInteger", "nonNegativeInteger", integerForm, "", "minInclusive 1"},
	{"unsignedLong", "nonNegativeInteger", integerForm, "", "maxInclusive 18446744073709551615"},
	{"unsignedInt", "unsignedLong", integerForm, "", "maxInclusive 4294967295"},
	{"unsignedShort", "unsignedInt", integerForm, "", "maxInclusive 65535"},
	{"unsignedByte", "unsignedShort", integerForm, "", "maxInclusive 255"},
}

// AnySimpleType returns the type that takes every text.
func AnySimpleType() *Type { return &Type{Size: 1, shortcut: everyText} }

// BuiltIns returns all of them, each after its base.
var BuiltIns = sync.OnceValue(func() []BuiltIn {
	var all []BuiltIn
	byName := map[string]*Type{}
	add := func(name, base string, t *Type) {
		t.chooseShortcut(false)
		all = append(all, BuiltIn{name, base, t})
		byName[name] = t
	}
	add("anySimpleType", "anyType", AnySimpleType())
	for _, p := range primitives {
		t := &Type{Kind: p.kind, expected: p.expected, Size: 1, hasPrefixes: p.kind == QName || p.kind == Notation}
		if p.kind != String {
			t.whiteSpace = collapse
			t.fixed = 1 << whiteSpaceFacet
		}
		add(p.name, "anySimpleType", t)
	}
	for _, d := range derived {
		t := mustRestrict(byName[d.base], d.facets)
		t.Form = d.form
		t.expected = cmp.Or(d.expected, t.expected)
		add(d.name, d.base, t)
	}
	for _, list := range []struct{ name, item string }{{"NMTOKENS", "NMTOKEN"}, {"IDREFS", "IDREF"}, {"ENTITIES", "ENTITY"}} {
		add(list.name, "anySimpleType", mustRestrict(ListOf(byName[list.item]), "minLength 1"))
	}
	return all
})

// mustRestrict takes facets as pairs of a name and a value. Only the fractionDigits of integer is fixed.
func mustRestrict(base *Type, facets string) *Type {
	r := NewRestriction(base)
	for words := strings.Fields(facets); len(words) > 0; words = words[2:] {
		name, value := words[0], words[1]
		if err := r.Add(name, value, name == "fractionDigits", new(Checker)); err != nil {
			panic(err)
		}
	}
	return &r.result
}
