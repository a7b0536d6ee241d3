package records_test

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func source(doc string, opts ...sax.Option) *sax.Reader {
	return sax.NewReader(strings.NewReader(doc), opts...)
}

func TestPaths(t *testing.T) {
	const doc = `<a n="1" xmlns:p="u/v"><b n="2"><b n="3"/></b><c n="4"><p:b n="5"/><d n="6"><b n="7"/></d></c></a>`
	for path, want := range map[string]string{
		"/a": "1", "*": "1", "/b": "", "/a/b": "2", "//b": "257", "b": "257", "/a/*": "24", "/*/*/b": "35", "c//b": "57", "c/b": "5",
		"{u/v}b": "5", "{}b": "27", "//{u/v}*": "5", "p:b": "5", "q:b": "", "/a//d/b": "7",
	} {
		t.Run(path, func(t *testing.T) {
			got := ""
			for record, err := range records.Trees(source(doc), path) {
				is.New(t).NoErr(err)
				n, _ := record.Attr("", "n")
				got += string(n)
			}
			is.New(t).Equal(got, want)
		})
	}
}

func lastError[R any](all func(func(R, error) bool)) (count int, last error) {
	for _, last = range all {
		count++
	}
	return count, last
}

func TestBadPaths(t *testing.T) {
	for _, path := range []string{"", "/", "/a/", "///a", "a[0]", "@id", "{u", "/a/..", strings.Repeat("/a", 64)} {
		_, err := lastError(records.Trees(source("<a/>"), path))
		is.New(t).True(errors.Is(err, records.ErrPath))
	}
}

func TestXMLIsSelfContained(t *testing.T) {
	for doc, want := range map[string]string{
		`<a xmlns="d" xmlns:p="1"><x xmlns:p="2" xmlns=""><b t="p:v"><!--c--></b></x><b xmlns:p="3"/><b/></a>`: `<b xmlns:p="2" t="p:v"><!--c--></b>|<b xmlns="d" xmlns:p="3"/>|<b xmlns="d" xmlns:p="1"/>|`,
		`<!DOCTYPE a [<!ENTITY e "<b>&f;</b>"><!ENTITY f "1"><!ATTLIST b k CDATA "d">]><a>&e;</a>`:             `<b k="d">1</b>|`,
		`<?xml version="1.1"?><a><b>&#1;</b></a>`:                                                              `<?xml version="1.1"?><b>&#1;</b>|`,
	} {
		got := ""
		for record, err := range records.XML(source(doc), "b") {
			is.New(t).NoErr(err)
			got += string(record) + "|"
		}
		is.New(t).Equal(got, want)
	}
}

func TestWhatLiesBetweenIsNotKept(t *testing.T) {
	count, err := lastError(records.Trees(source("<a>"+strings.Repeat("x", 999)+"<b>1</b></a>", sax.MaxTokenSize(100)), "b"))
	is.New(t).NoErr(err)
	is.New(t).Equal(count, 1)
}

type item struct {
	ID   int    `xml:"id,attr"`
	Name string `xml:"urn:p name"`
}

type rawItem struct {
	Parts []struct {
		Inner string `xml:",innerxml"`
	} `xml:"name"`
}

func TestDecode(t *testing.T) {
	is := is.New(t)
	const doc = `<a xmlns:p="urn:p"><b id="1"><p:name>x<i/>&lt;</p:name></b>between<b id="2"/></a>`
	got := ""
	for record, err := range records.Decode[item](source(doc), "b") {
		got += fmt.Sprint(record, err)
	}
	for record, err := range records.Decode[*rawItem](source(doc), "b") {
		got += fmt.Sprint(*record, err)
	}
	is.Equal(got, "{1 x<} <nil>{2 } <nil>{[{x<i/>&lt;}]} <nil>{[]} <nil>")

	_, err := lastError(records.Decode[item](source("<a>\n<b id='x'/></a>"), "b"))
	is.True(strings.HasPrefix(err.Error(), "2:1: strconv"))
}

func TestErrorsComeLast(t *testing.T) {
	for _, head := range []string{"<a><b/>", "<a><b/><b>", "<a><b/></a>"} {
		failing := func() *sax.Reader {
			return sax.NewReader(io.MultiReader(strings.NewReader(head), iotest.ErrReader(fmt.Errorf("cut: %w", io.EOF))))
		}
		check := func(count int, err error) {
			_, fromParser := errors.AsType[*sax.Error](err)
			is.New(t).Equal(count, 2)
			is.New(t).True(fromParser)
		}
		check(lastError(records.Trees(failing(), "b")))
		check(lastError(records.XML(failing(), "b")))
		check(lastError(records.Decode[item](failing(), "b")))
		check(lastError(records.Decode[rawItem](failing(), "b")))
	}
}

// FuzzRecords holds that each line is a well-formed document by itself.
func FuzzRecords(f *testing.F) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, path := range []string{"/r/*", "//b", "{urn:p}a//item", "p:a"} {
		for range 5 {
			f.Add(xmltest.RandomDocument(random, 600), path)
		}
	}
	f.Fuzz(func(t *testing.T, doc, path string) {
		is := is.New(t)
		for line, err := range records.XML(source(doc, sax.AmplificationStart(100_000)), path, writer.SingleLine()) {
			is.True(!errors.Is(err, writer.ErrMalformed))
			if err == nil {
				is.True(!strings.ContainsAny(string(line), "\r\n"))
				is.NoErr(xmltest.Parse(string(line), 0).Err)
			}
		}
	})
}

func TestLoopGoesOn(t *testing.T) {
	const doc = `<a><b id="1"/><b id="x"><c>rest</c></b><b id="y"/><b id="4"/></a>`
	type raw struct {
		ID    int    `xml:"id,attr"`
		Inner string `xml:",innerxml"`
	}
	got := ""
	for items, round := records.Decode[item](source(doc), "/a/b"), 0; round < 5; round++ {
		for record, err := range items {
			got += fmt.Sprint(record.ID, err != nil, ";")
			break
		}
	}
	for record, err := range records.Decode[raw](source(doc), "/a/b") {
		got += fmt.Sprint(record.ID, err != nil, ";")
	}
	is.New(t).Equal(got, strings.Repeat("1 false;0 true;0 true;4 false;", 2))
}
