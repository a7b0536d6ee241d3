package schema_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/schema"
)

func TestABadSchemaIsRefusedWithTheReason(t *testing.T) {
	const group = `<xs:group name="g#"><xs:sequence><xs:group ref="g@"/><xs:group ref="g@"/></xs:sequence></xs:group>`
	const union = `<xs:simpleType name="u#"><xs:union memberTypes="u@ u@"/></xs:simpleType>`
	const derived = `<xs:simpleType name="d@"><xs:restriction base="d#"/></xs:simpleType>`
	const substitute = `<xs:element name="e#" substitutionGroup="h"/><xs:complexType name="c#"><xs:all><xs:element ref="h"/></xs:all></xs:complexType>`
	text := func(name, derivation string) string {
		return `<xs:complexType name="` + name + `"><xs:simpleContent>` + derivation + `</xs:simpleContent></xs:complexType>`
	}
	withPattern := func(p string) string {
		return `<xs:simpleType name="p"><xs:restriction base="xs:string"><xs:pattern value="` + p + `"/></xs:restriction></xs:simpleType>`
	}
	for want, body := range map[string]string{
		`s.xsd:2:1: XML Schema has no type "xs:strng"`: "\n" + `<xs:element name="r" type="xs:strng"/>`,
		"XML Schema 1.1": `<xs:complexType name="c"><xs:assert test="1"/></xs:complexType>`,
		"https://example.com/t.xsd could not be read": `<xs:import namespace="urn:t" schemaLocation="https://example.com/t.xsd"/><xs:element name="r" type="t:T"/>`,
		"its <import> names no file":                  `<xs:import namespace="urn:t"/><xs:element name="r" type="t:T"/>`,
		"s.xsd:2:1: <include> cannot stand here":      `<xs:element name="r"/>` + "\n" + `<xs:include schemaLocation="x"/>`,
		"not derived from the content": text("a", `<xs:extension base="xs:string"/>`) +
			text("b", `<xs:restriction base="a"><xs:maxLength value="3"/></xs:restriction>`) +
			text("c", `<xs:restriction base="b"><xs:simpleType><xs:restriction base="xs:string"/></xs:simpleType></xs:restriction>`),
		"in terms of itself":        `<xs:group name="g"><xs:sequence><xs:group ref="g"/></xs:sequence></xs:group>`,
		"ambiguous":                 `<xs:complexType name="c"><xs:choice><xs:element name="a"/><xs:any/></xs:choice></xs:complexType>`,
		"limit of 100000 particles": chain(60, group) + `<xs:group name="g60"><xs:sequence/></xs:group>`,
		"limit of 10000 types":      chain(60, union) + `<xs:simpleType name="u60"><xs:restriction base="xs:int"/></xs:simpleType>`,
		"limit of 500 definitions":  chain(600, group),
		"limit of 500 types":        `<xs:simpleType name="d0"><xs:restriction base="xs:int"/></xs:simpleType>` + chain(600, derived),
		"limit of 12 particles":     `<xs:complexType name="c">` + chain(13, `<xs:sequence maxOccurs="3">`) + `<xs:any/>` + chain(13, `</xs:sequence>`) + `</xs:complexType>`,
		"limit of 30000000 steps":   `<xs:element name="h"/>` + chain(2000, substitute),
		"limit of 200000 steps":     withPattern("((a{1000}){1000}){1000}"),
	} {
		_, err := load(body)
		if _, isFault := errors.AsType[*sax.Error](err); !isFault || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in that", err, want)
		}
	}
}

func TestEndlessIncludesMeetALimit(t *testing.T) {
	_, err := schema.Load(entities.ResolverFunc(func(r entities.Request) (*entities.Resource, error) {
		doc := `<schema xmlns="http://www.w3.org/2001/XMLSchema"><include schemaLocation="x"/></schema>`
		return &entities.Resource{Body: io.NopCloser(strings.NewReader(doc)), SystemID: r.Base + "x"}, nil
	}), "x")
	fault, _ := errors.AsType[*sax.Error](err)
	is.New(t).Equal(fault.Class, lexer.Limit)
}

func FuzzLoad(f *testing.F) {
	f.Add(`<xs:element name="r"><xs:complexType><xs:choice maxOccurs="3"><xs:element ref="r"/><xs:element name="a" type="xs:ID"/></xs:choice>`+
		`<xs:attribute name="k" type="xs:duration"/></xs:complexType><xs:key name="k"><xs:selector xpath=".//r"/><xs:field xpath="@k|a"/></xs:key></xs:element>`,
		`<r k="P1D"><r k="PT24H"><a>x</a></r></r>`)
	f.Fuzz(func(t *testing.T, body, doc string) {
		s, err := load(body)
		if err == nil {
			err = sax.ParseBytes([]byte(doc), s.Filter(&handler.Funcs{OnInvalid: func(*sax.Error) error { return nil }}))
		}
		if _, isFault := errors.AsType[*sax.Error](err); err != nil && !isFault {
			t.Errorf("%v is no *sax.Error", err)
		}
	})
}

func TestWhatIsForAnotherVersionIsLeftOut(t *testing.T) {
	for condition, isLeftOut := range map[string]bool{
		`minVersion="1.1"`:                     true,
		`minVersion="1.0"`:                     false,
		`minVersion="new"`:                     false,
		`maxVersion="1.0"`:                     true,
		`maxVersion="1.1"`:                     false,
		`typeAvailable="xs:int xs:error"`:      true,
		`typeUnavailable="xs:int xs:error"`:    false,
		`facetAvailable="xs:pattern"`:          false,
		`facetUnavailable="xs:pattern"`:        true,
		`facetUnavailable="xs:assertion"`:      false,
		`minVersion="1.0" vc:maxVersion="0.9"`: true,
	} {
		t.Run(condition, func(t *testing.T) {
			attribute := `<xs:attribute name="a" xmlns:vc="http://www.w3.org/2007/XMLSchema-versioning" vc:` + condition + `><xs:annotation/></xs:attribute>`
			err := mustLoad(t, root(attribute, "")).Validate(strings.NewReader(`<r a="1"/>`))
			is.New(t).Equal(err != nil, isLeftOut)
		})
	}
}

func document(attrs, body string) *fstest.MapFile {
	return &fstest.MapFile{Data: []byte(`<schema xmlns="http://www.w3.org/2001/XMLSchema" ` + attrs + ">" + body + "</schema>")}
}

func TestOnlyWhatADocumentHasCanBeRedefined(t *testing.T) {
	const group = `<group name="g"><sequence/></group>`
	for redefined, isSound := range map[string]bool{"has.xsd": true, "includes.xsd": true, "empty.xsd": false} {
		files := fstest.MapFS{
			"main.xsd":     document("", `<include schemaLocation="has.xsd"/><redefine schemaLocation="`+redefined+`">`+group+`</redefine>`),
			"has.xsd":      document("", group),
			"includes.xsd": document("", `<include schemaLocation="has.xsd"/>`),
			"empty.xsd":    document("", ""),
		}
		_, err := schema.Load(entities.FS(files), "main.xsd")
		is.New(t).Equal(err == nil, isSound)
	}
}

func TestTwoImportsMayBringCopiesOfOneDocument(t *testing.T) {
	const (
		inT     = `targetNamespace="urn:t" xmlns:x="http://www.w3.org/2001/XMLSchema"`
		element = `<element name="e" type="x:int"/>`
		differs = `b.xsd:1:117: the element "e" is defined otherwise at a.xsd:1:117`
	)
	for _, c := range []struct{ name, attrs, body, want string }{
		{"the same", inT, `<element name="e" type="x:int"><annotation/></element>`, ""},
		{"another type", inT, `<element name="e" type="x:long"/>`, differs},
		{"another prefix", `targetNamespace="urn:t" xmlns:x="http://www.w3.org/2001/XMLSchemb"`, element, differs},
		{"other defaults", inT + ` blockDefault="#all"`, element, "is defined otherwise"},
	} {
		t.Run(c.name, func(t *testing.T) {
			files := fstest.MapFS{
				"main.xsd": document("", `<import namespace="urn:t" schemaLocation="a.xsd"/><import namespace="urn:t" schemaLocation="b.xsd"/>`),
				"a.xsd":    document(inT, element),
				"b.xsd":    document(c.attrs, c.body),
			}
			_, err := schema.Load(entities.FS(files), "main.xsd")
			if c.want == "" {
				is.New(t).NoErr(err)
			} else if !strings.Contains(fmt.Sprint(err), c.want) {
				t.Errorf("got %v, want %q in that", err, c.want)
			}
		})
	}
}

func TestAMalformedDocumentIsNamed(t *testing.T) {
	_, err := load("\n<xs:element")
	fault, isFault := errors.AsType[*sax.Error](err)
	is.New(t).True(isFault)
	is.New(t).Equal(fault.SystemID, "s.xsd")
	is.New(t).Equal(fault.Line, int64(2))
}
