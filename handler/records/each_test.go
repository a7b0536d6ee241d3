package records_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

const shop = `<shop id="s" xmlns:p="u"><head>h</head>
<shelf id="1"><item k="a">x<i>y</i></item><p:item k="b" /></shelf><shelf id="2"><item>z</item></shelf></shop>`

// describe reads each record before it looks at the tags, which must last.
func describe(t *testing.T, src handler.Source, paths ...string) string {
	t.Helper()
	var lines []string
	for r, err := range records.Each(src, paths...) {
		is.New(t).NoErr(err)
		text, err := r.Text()
		is.New(t).NoErr(err)
		line := fmt.Sprint(r.Path, " ", r.Start, " ")
		for _, e := range r.Ancestors() {
			id, _ := e.Attr("", "id")
			line += string(id) + "/"
		}
		k, _ := r.Attr("", "k")
		lines = append(lines, line+string(k)+"="+text)
	}
	return strings.Join(lines, ", ")
}

// A wrapped source hides that it is a parser.
type wrapped struct{ handler.Source }

func TestEach(t *testing.T) {
	for paths, want := range map[string]string{
		"item head":              "1 1:26 s/=h, 0 2:15 s/1/a=xy, 0 2:43 s/1/b=, 0 2:81 s/2/=z",
		"head|p:item":            "0 1:26 s/=h, 0 2:43 s/1/b=",
		"item[@k]":               "0 2:15 s/1/a=xy, 0 2:43 s/1/b=",
		"shelf[@id='2']/item":    "0 2:81 s/2/=z",
		"item[@k='b'] *[@k='b']": "0 2:43 s/1/b=",
	} {
		for _, src := range []handler.Source{source(shop), wrapped{source(shop)}, sax.NewReader(iotest.OneByteReader(strings.NewReader(shop)))} {
			is.New(t).Equal(describe(t, src, strings.Fields(paths)...), want)
		}
	}
}

func TestEachStartsInsideTheRoot(t *testing.T) {
	is := is.New(t)
	inside := func() *sax.Reader {
		src := source(shop)
		for e, err := range src.All() {
			is.NoErr(err)
			if e.Name.Local == "shelf" {
				break
			}
		}
		return src
	}
	is.Equal(describe(t, inside(), "/shop/shelf[@id='1']/{u}item"), "0 2:43 s/1/b=")
	_, err := lastError(records.Each(wrapped{inside()}, "item"))
	is.True(strings.Contains(err.Error(), "cannot give the start tags"))
}

func TestEachEndsAtTheRootOfALiveStream(t *testing.T) {
	src := sax.NewReader(io.MultiReader(strings.NewReader(shop), iotest.ErrReader(io.ErrNoProgress)), sax.StopAfterRoot())
	is.New(t).Equal(describe(t, src, "head"), "0 1:26 s/=h")
}

func TestRecordIsReadOnce(t *testing.T) {
	var got []string
	for r, err := range records.Each(source(shop), "item") {
		is.New(t).NoErr(err)
		raw, err := r.Raw()
		is.New(t).NoErr(err)
		got = append(got, string(raw))
		_, err = r.Tree()
		is.New(t).True(err != nil)
	}
	is.New(t).Equal(got, []string{`<item k="a">x<i>y</i></item>`, `<p:item k="b" />`, "<item>z</item>"})
}

func TestInheritedDeclarationsAreNoAttributes(t *testing.T) {
	type link struct {
		Media string     `xml:"media,attr"`
		Rest  []xml.Attr `xml:",any,attr"`
	}
	const doc = `<r xmlns:media="urn:m"><link/></r>`
	var got []link
	for l, err := range records.Decode[link](source(doc), "link") {
		is.New(t).NoErr(err)
		got = append(got, l)
	}
	for node, err := range records.Trees(source(doc), "link") {
		got = append(got, link{})
		is.New(t).NoErr(errors.Join(err, node.Decode(&got[1])))
	}
	for r, err := range records.Each(source(doc), "link") {
		is.New(t).NoErr(errors.Join(err, r.Send(records.Into(func(l link) error {
			got = append(got, l)
			return nil
		}))))
	}
	is.New(t).Equal(got, make([]link, 3))
}

func TestWithoutNamespaces(t *testing.T) {
	const doc = `<r><a><dc:b>1</dc:b></a></r>`
	var got []string
	for a, err := range records.Decode[struct {
		B string `xml:"b"`
	}](source(doc, sax.NoNamespaces()), "a") {
		is.New(t).NoErr(err)
		got = append(got, a.B)
	}
	is.New(t).Equal(got, []string{"1"})
	_, err := lastError(records.Trees(source(doc, sax.NoNamespaces()), "{u}a"))
	is.New(t).True(errors.Is(err, records.ErrPath))
}

func TestDecodeIntoAnyIsAnError(t *testing.T) {
	_, err := lastError(records.Decode[any](source(shop), "head"))
	is.New(t).True(err != nil)
}

func TestTextMeansTheSameToEncodingXML(t *testing.T) {
	var ours, theirs struct {
		Items []records.Text `xml:"shelf>item"`
	}
	is.New(t).NoErr(errors.Join(sax.Unmarshal([]byte(shop), &ours), xml.Unmarshal([]byte(shop), &theirs)))
	is.New(t).Equal(ours.Items, []records.Text{"xy", "", "z"})
	is.New(t).Equal(ours, theirs)
}

func TestRow(t *testing.T) {
	const doc = `<r id="r"><a k="1" p:l="2" xmlns:p="u">t<b k="3">x<b k="4">y</b></b><c><b>z</b></c></a><a/></r>`
	for path, want := range map[string]string{
		".": "[txyz] []", "@k": "[1] []", "@l": "[2] []", "b": "[xy] []", ".//b": "[xy y z] []", "c/b": "[z] []", ".//b/@k": "[3 4] []",
		"../@id": "[r] [r]", "../../@id": "[] []", "b|c|b": "[xy z] []", "b[@k='4']": "[] []",
	} {
		is := is.New(t)
		row, err := records.NewRow(records.Column{Path: path, All: true}, records.Column{Path: path})
		is.NoErr(err)
		var got []string
		for r, err := range records.Each(source(doc), "a") {
			is.NoErr(errors.Join(err, r.Fill(row)))
			all, first := slices.Collect(row.Values(0)), slices.Collect(row.Values(1))
			is.Equal(row.Matches(1), len(all))
			is.Equal(fmt.Sprint(first), fmt.Sprint(all[:min(1, len(all))]))
			got = append(got, fmt.Sprintf("%s", all))
		}
		is.Equal(strings.Join(got, " "), want)
	}
}

func TestRowFollowsTheAncestors(t *testing.T) {
	row, err := records.NewRow(records.Column{Path: "../@id"})
	is.New(t).NoErr(err)
	got := ""
	for r, err := range records.Each(source(shop), "item") {
		is.New(t).NoErr(errors.Join(err, r.Fill(row)))
		got += fmt.Sprintf("%s", slices.Collect(row.Values(0)))
	}
	is.New(t).Equal(got, "[1][1][2]")
}

// FuzzPath tries any text as a path to records and as a column. Each error must wrap ErrPath.
func FuzzPath(f *testing.F) {
	f.Add("/shop/{u}*[@k='b']|//head")
	f.Add(".//a/@{u}k")
	f.Fuzz(func(t *testing.T, path string) {
		_, err := lastError(records.Each(source(shop), path))
		_, columnErr := records.NewRow(records.Column{Path: path})
		for _, err := range []error{err, columnErr} {
			if err != nil && !errors.Is(err, records.ErrPath) {
				t.Fatal(xmltest.Describe(err))
			}
		}
	})
}
