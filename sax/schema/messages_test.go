package schema_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/matryer/is"
)

// A messageCase has a schema, a document, and the faults of that document, one on each line.
type messageCase struct{ name, body, doc, want string }

func checkMessages(t *testing.T, cases []messageCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			is.New(t).Equal(strings.Join(faultsOf(t, mustLoad(t, c.body), c.doc), "\n"), c.want)
		})
	}
}

func TestAFaultHasNoEcho(t *testing.T) {
	const (
		nilTag   = `<r xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:nil=`
		oneChild = `<xs:sequence><xs:element name="a" type="xs:int"/></xs:sequence>`
		required = `<xs:attribute name="ref" use="required"/>`
	)
	keyOn := func(field string) string {
		return `<xs:key name="k"><xs:selector xpath="."/><xs:field xpath="` + field + `"/></xs:key>`
	}
	checkMessages(t, []messageCase{
		{"nil is no boolean", `<xs:element name="r" type="xs:int" nillable="true"/>`, nilTag + `"yes"/>`, `1:1: the attribute i:nil of <r> is "yes"; expected true, false, 1 or 0`},
		{"nil is unwanted and no boolean", `<xs:element name="r" type="xs:int"/>`, nilTag + `"yes">1</r>`, `1:1: the attribute i:nil of <r> is "yes"; expected true, false, 1 or 0`},
		{"nil is unwanted", `<xs:element name="r" type="xs:int"/>`, nilTag + `"true">1</r>`, `1:1: <r> cannot have xsi:nil, since it is not nillable`},
		{"text for a child", root(oneChild, ""), "<r>1</r>", `1:4: <r> may hold only elements, but has the text "1"`},
		{"a key's child is missing", root(oneChild, keyOn("a")), "<r></r>", "1:4: <r> ends too early; expected <a>"},
		{"a key's child is doubled", root(oneChild, keyOn("a")), "<r><a>1</a><a>2</a></r>", "1:12: <a> cannot stand here in <r> more than once; expected the end of <r>"},
		{"only the key wants it", root(`<xs:attribute name="ref"/>`, keyOn("@ref")), "<r/>", `1:1: "@ref" of <r> is missing, for the constraint "k"`},
		{"a misspelt attribute", root(required, keyOn("@ref")), `<r rf="1"/>`, "1:1: <r> cannot have the attribute rf, and lacks the required attribute ref"},
		{
			"a misspelt ID", root(`<xs:attribute name="id" type="xs:ID" use="required"/><xs:attribute name="to" type="xs:IDREFS"/>`, ""),
			`<r idd="x" to="x"/>`, "1:1: <r> cannot have the attribute idd, and lacks the required attribute id",
		},
		{"two attributes too many", root("", ""), `<r x="1" y="1"/>`, "1:1: <r> cannot have the attribute x\n1:1: <r> cannot have the attribute y"},
		{"one attribute too many", root(required, ""), `<r ref="1" x="1"/>`, "1:1: <r> cannot have the attribute x; it may have ref"},
	})
}

func TestAMessageSaysWhatToMend(t *testing.T) {
	const (
		small = `<xs:simpleType name="small"><xs:restriction base="xs:int"><xs:maxInclusive value="5"/></xs:restriction></xs:simpleType>`
		other = `<xs:sequence><xs:any namespace="##other"/></xs:sequence>`
	)
	simple := func(how string) string {
		return small + `<xs:element name="r"><xs:simpleType>` + how + `</xs:simpleType></xs:element>`
	}
	checkMessages(t, []messageCase{
		{"union", simple(`<xs:union memberTypes="small xs:date"/>`), "<r>7</r>", `1:1: <r> is "7"; expected at most 5 (maxInclusive), or a date such as 2026-12-31`},
		{"list", simple(`<xs:list itemType="small"/>`), "<r> 1\t7 2</r>", `1:1: <r> is " 1\t7 2"; expected at most 5 (maxInclusive) in place of the item "7"`},
		{
			"maxOccurs", root(`<xs:sequence><xs:element name="a" maxOccurs="2"/><xs:element name="b"/></xs:sequence>`, ""),
			"<r><a/><a/><a/><b/></r>", "1:12: <a> cannot stand here in <r> more than 2 times; expected <b>",
		},
		{
			"all", root(`<xs:all><xs:element name="a"/><xs:element name="b"/></xs:all>`, ""),
			"<r><a/><b/><a/></r>", "1:12: <a> cannot stand here in <r> more than once; expected the end of <r>",
		},
		{"xml:lang", root(`<xs:attribute ref="xml:lang" use="required"/>`, ""), "<r/>", "1:1: <r> lacks the required attribute xml:lang"},
		{"wildcard", root(other, ""), "<r><a/></r>", "1:4: <a> cannot stand here in <r>; expected any element in a namespace"},
		{"ID", root(listOf("xs:ID"), ""), "<r><a>x</a>\n<a>x\n</a></r>", `2:1: the ID "x" is used already, at 1:4`},
		{"IDREFS", root(listOf("xs:IDREFS")+`<xs:attribute name="id" type="xs:ID"/>`, ""), "<r id='x'><a> x\ty x</a></r>", `1:11: "y" refers to an ID that the document does not have`},
		{"IDREF", root(listOf("xs:IDREF"), ""), "<r><a>x\n</a></r>", `1:4: "x" refers to an ID that the document does not have`},
	})
}

func TestAnUnknownChildIsReportedOnceOneHasFitted(t *testing.T) {
	body := root(listOf("xs:int"), "")
	checkMessages(t, []messageCase{
		{"apart", body, `<r><b/><a>1</a><a xmlns="u"/></r>`, `1:4: <b> cannot stand here in <r>; expected <a>
1:16: <a> is in the namespace "u"; expected it in no namespace`},
		{"in a row", body, "<r><b/><c/><a>1</a></r>", "1:4: <b> cannot stand here in <r>; expected <a>"},
	})
}

func TestTheDefaultOfAQNameHasTheSchemasPrefixes(t *testing.T) {
	const unique = `<xs:unique name="k"><xs:selector xpath="a"/><xs:field xpath="%s"/></xs:unique>`
	const twice = `has the key "p:x", which stands already at 1:20; the constraint "k" wants it once`
	asElement := root(`<xs:sequence><xs:element name="a" type="xs:QName" default="t:x" maxOccurs="2"/></xs:sequence>`, fmt.Sprintf(unique, "."))
	asAttribute := root(`<xs:sequence><xs:element name="a" maxOccurs="2"><xs:complexType>
		<xs:attribute name="q" type="xs:QName" default="t:x"/></xs:complexType></xs:element></xs:sequence>`, fmt.Sprintf(unique, "@q"))
	checkMessages(t, []messageCase{
		{"the document lacks the prefix", asElement, "<r><a/></r>", ""},
		{"an element as a key", asElement, `<r xmlns:p="urn:t"><a/><a>p:x</a></r>`, "1:24: <a> " + twice},
		{"an attribute as a key", asAttribute, `<r xmlns:p="urn:t"><a/><a q="p:x"/></r>`, "1:24: <a> " + twice},
	})
}

func TestOneMovedChildGivesOneError(t *testing.T) {
	body := root(`<xs:sequence>`+chain(6, `<xs:element name="e#"/>`)+`</xs:sequence>`, "")
	checkMessages(t, []messageCase{
		{"the last comes early", body, "<r><e0/><e5/><e1/><e2/><e3/><e4/></r>", "1:9: <e5> cannot stand here in <r>; expected <e1>"},
		{"the first comes last", body, "<r><e1/><e2/><e3/><e4/><e5/><e0/></r>", "1:4: <e1> cannot stand here in <r>; expected <e0>"},
	})
}

func TestALongMessageKeepsWhatMatters(t *testing.T) {
	long := "urn:" + strings.Repeat("n", 90)
	checkMessages(t, []messageCase{
		{
			"the required element",
			root(`<xs:sequence>`+chain(13, `<xs:element name="o#" minOccurs="0"/>`)+`<xs:element name="Supplier"/></xs:sequence>`, ""),
			"<r/>", "1:1: <r> ends too early; expected <Supplier>, or before that " + strings.TrimSuffix(chain(12, "<o#>, "), ", ") + " or others",
		},
		{
			"the end of a namespace", `<xs:element name="r"/>`, `<r xmlns="` + long + `:12"/>`,
			`1:1: <r> is in the namespace "` + long + `:12"; expected it in no namespace`,
		},
	})
}

func TestAnXSITypeMustHoldTheElementsValue(t *testing.T) {
	const (
		types = `<xs:complexType name="children"><xs:sequence><xs:element name="c" minOccurs="0"/></xs:sequence></xs:complexType>`
		tag   = `<r xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns:xs="http://www.w3.org/2001/XMLSchema" i:type=`
		lost  = `<r> has the value "x y" from the schema, which its xsi:type cannot hold`
	)
	fixed, byDefault := types+`<xs:element name="r" fixed="x y"/>`, types+`<xs:element name="r" default="x y"/>`
	checkMessages(t, []messageCase{
		{"fixed, with a child", fixed, tag + `"children"><c/></r>`, "1:122: " + lost},
		{"a default, with a child", byDefault, tag + `"children"><c/></r>`, ""},
		{"a default, and empty", byDefault, tag + `"children"/>`, "1:1: " + lost},
		{"a default that is no name", byDefault, tag + `"xs:QName"/>`, `1:1: <r> is "x y"; expected a name whose prefix is declared`},
	})
}

func TestKeysComeUpFromElementsInsideEachOther(t *testing.T) {
	body := `<xs:element name="s"><xs:complexType><xs:sequence>
		<xs:element name="i" type="xs:int" minOccurs="0"/><xs:element ref="s" minOccurs="0" maxOccurs="2"/></xs:sequence></xs:complexType>
		<xs:key name="k"><xs:selector xpath="i"/><xs:field xpath="."/></xs:key></xs:element>` +
		root(`<xs:sequence><xs:element name="f" type="xs:int"/><xs:element ref="s" maxOccurs="2"/></xs:sequence>`,
			`<xs:keyref name="kr" refer="k"><xs:selector xpath="f"/><xs:field xpath="."/></xs:keyref>`)
	const one = "<s><i>1</i></s>"
	checkMessages(t, []messageCase{
		{"from below", body, "<r><f>1</f><s>" + one + "</s></r>", ""},
		{"an element's own key wins", body, "<r><f>1</f><s><i>1</i>" + one + "</s></r>", ""},
		{"a conflict ends where it is", body, "<r><f>1</f><s>" + one + one + "</s>" + one + "</r>", ""},
		{"two siblings", body, "<r><f>1</f>" + one + one + "</r>", `1:4: "1" stands in more than one element as a key of "k", which the constraint "kr" refers to`},
		{"none", body, "<r><f>2</f>" + one + "</r>", `1:4: "2" is no key of "k", which the constraint "kr" refers to`},
	})
}
