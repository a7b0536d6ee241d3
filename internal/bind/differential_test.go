package bind_test

import (
	"encoding/json"
	"encoding/xml"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// standard is xml.Unmarshal, which panics on a few types.
func standard(doc string, v any) (ok bool, err error) {
	defer func() { ok = recover() == nil }()
	return true, xml.Unmarshal([]byte(doc), v)
}

// compare holds that both packages fill a new value alike, or that both fail. It reports which it was.
func compare(t *testing.T, doc string, newValue func() any) (filled bool) {
	t.Helper()
	want := newValue()
	ok, wantErr := standard(doc, want)
	for way, unmarshal := range map[string]func(v any) error{
		"whole":         func(v any) error { return sax.Unmarshal([]byte(doc), v) },
		"byte by byte":  func(v any) error { return sax.UnmarshalRead(iotest.OneByteReader(strings.NewReader(doc)), v) },
		"no namespaces": func(v any) error { return sax.Unmarshal([]byte(doc), v, sax.NoNamespaces()) },
	} {
		got := newValue()
		err := unmarshal(got)
		if ok && ((err == nil) != (wantErr == nil) || err == nil && !reflect.DeepEqual(got, want)) {
			gotText, _ := json.Marshal(got)
			wantText, _ := json.Marshal(want)
			t.Fatalf("%s: %T\nfrom %s\n got %s, %v\nwant %s, %v", way, got, doc, gotText, err, wantText, wantErr)
		}
	}
	return ok && wantErr == nil
}

func of[T any](start T) func() any { return func() any { return new(start) } }

type recursive struct {
	Text string       `xml:",chardata"`
	Kids []*recursive `xml:"a"`
}

type hidden struct{ B string }

func TestRulesOfEncodingXML(t *testing.T) {
	const doc = `<a xmlns:p="urn:p" k=" 7 " p:l="x" xml:lang="de"> 1<b><c>2</c><c> 3 </c><c/></b><!--x--><p:a>4<a>5</a></p:a><B>6</B><![CDATA[ ]]></a>`
	for name, c := range map[string]struct {
		newValue func() any
		fits     bool
	}{
		"number":    {of(0), true},
		"bytes":     {of([]byte(nil)), true},
		"slice":     {of([]string{"kept"}), true},
		"recursive": {of(recursive{}), true},
		"method":    {of(xmltest.Tokens{}), true},
		"embedded":  {of(struct{ *xmltest.Embedded }{}), true},
		"unexported": {of(struct {
			hidden
			k string `xml:"-"`
		}{k: "kept"}), true},
		"shallower field wins": {of(struct {
			xmltest.Embedded
			K int `xml:"k,attr"`
		}{}), true},
		"every role": {of(struct {
			XMLName xml.Name
			Lang    string     `xml:"http://www.w3.org/XML/1998/namespace lang,attr"`
			Attrs   []xml.Attr `xml:",any,attr"`
			Text    []byte     `xml:",chardata"`
			Comment string     `xml:",comment"`
			Inner   string     `xml:",innerxml"`
			Others  []xml.Name `xml:",any"`
		}{}), true},
		"interface that holds a pointer": {func() any { return &struct{ B any }{new(int)} }, true},
		"wrong name": {of(struct {
			XMLName xml.Name `xml:"b"`
		}{}), false},
		"conflict": {of(struct {
			B string `xml:"b"`
			C string `xml:"b>c"`
		}{}), false},
		"map": {of(struct{ B map[string]string }{}), false},
	} {
		t.Run(name, func(t *testing.T) { is.New(t).Equal(compare(t, doc, c.newValue), c.fits) })
	}
}

func compareRandom(t *testing.T, seed uint64) (filled int) {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 12))
	typ := xmltest.RandomStruct(random)
	for range 10 {
		if compare(t, xmltest.RandomElement(random), func() any { return reflect.New(typ).Interface() }) {
			filled++
		}
	}
	return filled
}

func TestGeneratedTypes(t *testing.T) {
	filled := 0
	for seed := range uint64(2000) {
		filled += compareRandom(t, seed)
	}
	is.New(t).True(filled > 8000)
}

func FuzzUnmarshal(f *testing.F) {
	f.Add(uint64(1), "<a k='1'><b><c>2</c></b>text</a>")
	f.Fuzz(func(t *testing.T, seed uint64, doc string) {
		compareRandom(t, seed)
		// These are where the two parsers, and not the two decoders, differ.
		if strings.ContainsAny(doc, "\t\r\n?:") || strings.Contains(doc, "xmlns") || strings.Contains(doc, "<!D") || sax.Check(strings.NewReader(doc), nil) != nil {
			return
		}
		if ok, err := standard(doc, new(struct{})); ok && err == nil {
			typ := xmltest.RandomStruct(rand.New(rand.NewPCG(seed, 12)))
			compare(t, doc, func() any { return reflect.New(typ).Interface() })
		}
	})
}
