package schema_test

import (
	"errors"
	"runtime"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/schema"
)

func mustLoad(t *testing.T, body string) *schema.Schema {
	t.Helper()
	s, err := load(body)
	is.New(t).NoErr(err)
	return s
}

// root declares <r> with the content of a complex type, and with identity constraints.
func root(content, constraints string) string {
	return `<xs:element name="r"><xs:complexType>` + content + `</xs:complexType>` + constraints + `</xs:element>`
}

// listOf is a content of any number of <a>.
func listOf(typ string) string {
	return `<xs:sequence><xs:element name="a" type="` + typ + `" maxOccurs="unbounded"/></xs:sequence>`
}

const uniqueA = `<xs:unique name="k#"><xs:selector xpath="a"/><xs:field xpath="."/></xs:unique>`

func TestLongNamesAreNotCopiedForEachElement(t *testing.T) {
	const count = 5000
	long := strings.Repeat("n", 2000)
	for _, c := range []struct{ name, body, doc string }{
		{"keys", root(listOf("xs:QName"), chain(1, uniqueA)), `<r xmlns:p="` + long + `">` + chain(count, "<a>p:a#</a>") + "</r>"},
		{"faults", `<xs:element name="r"/><xs:element name="a" type="xs:int"/>`, `<r xmlns:p="u"><p:` + long + ">" + chain(count, "<a/>") + "</p:" + long + "></r>"},
	} {
		t.Run(c.name, func(t *testing.T) {
			h := mustLoad(t, c.body).Filter(&handler.Funcs{OnInvalid: func(*sax.Error) error { return nil }})
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			is.New(t).NoErr(sax.ParseBytes([]byte(c.doc), h))
			runtime.ReadMemStats(&after)
			if each := int(after.TotalAlloc-before.TotalAlloc) / count; each >= len(long) {
				t.Errorf("each element has cost %d bytes", each)
			}
		})
	}
}

func TestQNamesInLongNamespacesAreToldApart(t *testing.T) {
	long := strings.Repeat("n", 200)
	doc := `<r xmlns:p="` + long + `1" xmlns:q="` + long + `2" xmlns:s="` + long + `1"><a>p:a</a><a>q:a</a><a>s:a</a></r>`
	is.New(t).Equal(len(faultsOf(t, mustLoad(t, root(listOf("xs:QName"), chain(1, uniqueA))), doc)), 1)
}

func TestManyConstraintsOnOneElementMeetNoLimit(t *testing.T) {
	elsewhere := strings.Replace(uniqueA, `xpath="a"`, `xpath=".//b"`, 1)
	for _, constraints := range []string{chain(40, uniqueA), chain(1400, elsewhere)} {
		s := mustLoad(t, root(listOf("xs:int"), constraints))
		is.New(t).NoErr(s.Validate(strings.NewReader("<r>" + chain(5000, "<a>#</a>") + "</r>")))
	}
}

func TestACostlyDocumentMeetsALimit(t *testing.T) {
	for _, c := range []struct{ want, body, doc string }{
		{"limit of 2048 bytes", `<xs:element name="r"/>`, `<r xmlns:p="` + strings.Repeat("n", 2049) + `"/>`},
		{
			"limit of 550 steps",
			root(`<xs:sequence><xs:element ref="r" minOccurs="0"/></xs:sequence>`, `<xs:unique name="k"><xs:selector xpath=".//r"/><xs:field xpath="@k"/></xs:unique>`),
			chain(1000, "<r>") + chain(1000, "</r>"),
		},
		{"limit of 2048 bytes", `<xs:element name="r"/>`, `<r xmlns="` + strings.Repeat("n", 2049) + `"/>`},
	} {
		is := is.New(t)
		h := mustLoad(t, c.body).Filter(&handler.Funcs{OnInvalid: func(*sax.Error) error { return nil }})
		fault, isFault := errors.AsType[*sax.Error](sax.ParseBytes([]byte(c.doc), h))
		is.True(isFault)
		is.Equal(fault.Class, lexer.Limit)
		is.True(strings.Contains(fault.Message, c.want))
	}
}

func TestOneTagShowsOnlySoManyFaults(t *testing.T) {
	is := is.New(t)
	faults := faultsOf(t, mustLoad(t, `<xs:element name="r" type="xs:IDREFS"/>`), "<r>"+chain(11_000, "a# ")+"</r>")
	is.Equal(len(faults), 10_001)
	is.True(strings.Contains(faults[10_000], "limit of 10000"))
}

func TestACostlySchemaMeetsALimit(t *testing.T) {
	const (
		pattern = `<xs:simpleType name="p"><xs:restriction base="xs:string"><xs:pattern value=".*a.{30000}"/></xs:restriction></xs:simpleType>`
		user    = `<xs:complexType name="c#"><xs:attributeGroup ref="g"/></xs:complexType>`
	)
	long := strings.Repeat("a", 60_000)
	for name, body := range map[string]string{
		"default":     pattern + `<xs:element name="r" type="p" default="` + long + `"/>`,
		"enumeration": pattern + `<xs:simpleType name="e"><xs:restriction base="p"><xs:enumeration value="` + long + `"/></xs:restriction></xs:simpleType>`,
		"wildcard":    `<xs:attributeGroup name="g"><xs:anyAttribute namespace="` + chain(2000, "u# ") + `"/></xs:attributeGroup>` + chain(2000, user),
		"namespace":   `<xs:element name="r" xmlns:p="` + long + `"/>`,
	} {
		t.Run(name, func(t *testing.T) {
			is := is.New(t)
			_, err := load(body)
			fault, isFault := errors.AsType[*sax.Error](err)
			is.True(isFault)
			is.Equal(fault.Class, lexer.Limit)
		})
	}
}
