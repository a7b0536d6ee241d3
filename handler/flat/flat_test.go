package flat_test

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/flat"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func source(doc string, opts ...sax.Option) *sax.Reader {
	return sax.NewReader(strings.NewReader(doc), opts...)
}

// replayed returns all that the events carry but their positions.
func replayed(replay func(handler.Content) error) (all []string) {
	var locator handler.Locator
	err := replay(handler.NewRelay(func(e *handler.Event) error {
		line := xmltest.Brief(e)
		switch e.Kind {
		case handler.KindLocator:
			locator = e.Locator
		case handler.KindStartElement:
			line += fmt.Sprint(e.Element)
		case handler.KindStartDocument:
			line += fmt.Sprint(e.Document)
		}
		if locator != nil {
			line += fmt.Sprint(locator.Depth())
		}
		all = append(all, line)
		return nil
	}))
	return append(all, fmt.Sprint(err))
}

type anything struct {
	Inner string `xml:",innerxml"`
	Text  string `xml:",chardata"`
	B     []struct {
		K string `xml:"k,attr"`
	} `xml:"urn:p b"`
}

// compare holds a flat tree, and some of its elements, to the ready-made tree.
func compare(t *testing.T, doc string, opts ...sax.Option) {
	t.Helper()
	is := is.New(t)
	want, wantErr := tree.Read(source(doc, opts...))
	got, err := flat.Read(source(doc, opts...))
	is.Equal(xmltest.Describe(err), xmltest.Describe(wantErr))
	wantAll, _ := want.FindAll(".|.//*")
	gotAll, _ := got.FindAll(".|.//*")
	is.Equal(len(gotAll), len(wantAll))
	for i := 0; i < len(gotAll); i += 1 + i/4 {
		got, want := gotAll[i], wantAll[i]
		if difference := xmltest.Diff(replayed(got.Replay), replayed(want.Replay)); difference != "" {
			t.Fatalf("%.2000s\nin %.2000q", difference, doc)
		}
		is.Equal(got.Name(), want.Name)
		is.Equal(got.Text(), want.Text())
		for _, a := range want.Attrs {
			value, _ := got.Attr(a.Name.Space, a.Name.Local)
			is.Equal(value, string(a.Value))
		}
		for _, prefix := range []string{"", "p", "xml"} {
			is.Equal(fmt.Sprint(got.LookupPrefix(prefix)), fmt.Sprint(want.LookupPrefix(prefix)))
		}
		for child := range got.Elements() {
			is.Equal(child.Parent(), got)
		}
		var gotValue, wantValue anything
		is.Equal(got.Decode(&gotValue) == nil, want.Decode(&wantValue) == nil)
		is.Equal(gotValue, wantValue)
	}
}

func TestItKeepsWhatTheReadyMadeTreeKeeps(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 22))
	options := [][]sax.Option{nil, {sax.NoNamespaces()}, {sax.StreamText()}, {sax.Fragment()}, {sax.Repair(sax.AllRepairs)}}
	for round := range 600 {
		doc := xmltest.RandomDocument(random, 40)
		if round%2 == 0 {
			doc = xmltest.RandomRecords(random, "UTF-8", 10)
		}
		if round%7 == 0 {
			doc = xmltest.Damage(random, doc)
		}
		compare(t, doc, options[round%len(options)]...)
	}
	compare(t, `<!DOCTYPE r [<!ENTITY % p "<!--c--><?i d?>">%p;<!ENTITY % u SYSTEM "u">%u;]><r/>`)
	compare(t, `<!DOCTYPE r SYSTEM "r"><r>&unread;</r>`)
	compare(t, `<!DOCTYPE r [<!ELEMENT r (r?)>]><r> <r/> </r>`, sax.Validate())
}

func TestLongTextsAndManyNames(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 22))
	var doc strings.Builder
	for i := range 3000 {
		size := random.IntN(100)
		if i%100 == 0 {
			size = random.IntN(1 << (12 + i/100%7))
		}
		space := fmt.Sprint(i%3, strings.Repeat("u", 70))
		fmt.Fprintf(&doc, "<e%d xmlns='%s' k='%d'>%s</e%[1]d>", i%500, space, i, strings.Repeat(string(rune('a'+i%26)), size))
	}
	compare(t, "<r>"+doc.String()+"</r>")
	compare(t, "<r>"+doc.String()+"</r>", sax.StreamText())
}

func TestLookupPrefix(t *testing.T) {
	is := is.New(t)
	doc, err := flat.Read(source(`<a xmlns="d" xmlns:p="1" xmlns:q="2"><b xmlns="" xmlns:p="3"><c/></b></a>`))
	is.NoErr(err)
	c, _ := doc.Find("//c")
	for prefix, want := range map[string]string{"": "", "p": "3", "q": "2", "r": "", "xml": handler.XMLNamespace} {
		uri, ok := c.LookupPrefix(prefix)
		is.Equal(uri, want)
		is.Equal(ok, want != "")
	}
}

func TestReadGivesTheNextDocumentOrElement(t *testing.T) {
	is, src := is.New(t), source("<a>1</a><b>x<c>2</c></b>", sax.MultipleDocuments())
	first, err := flat.Read(src)
	is.NoErr(err)
	for e, _ := src.Next(); e.Kind != handler.KindStartElement; {
		e, _ = src.Next()
	}
	c, err := flat.Read(src)
	is.NoErr(err)
	top, err := c.FindAll("/c[.='2']|/c/..")
	is.NoErr(err)
	is.Equal(top, []flat.Node{c})
	is.Equal(first.Text()+c.Text(), "12")
	_, err = flat.Read(src)
	is.True(err != nil) // b ends
	_ = xmltest.Drain(src.All())
	_, err = flat.Read(src)
	is.True(errors.Is(err, io.EOF))
}

func TestTheZeroNodeHasNothing(t *testing.T) {
	is := is.New(t)
	var none flat.Node
	found, err := none.Find("a")
	is.NoErr(errors.Join(err, none.Replay(handler.Base{})))
	_, hasAttr := none.Attr("", "k")
	_, hasPrefix := none.LookupPrefix("xml")
	is.True(found == none && none.Parent() == none && !hasAttr && !hasPrefix)
	is.Equal(none.Text()+none.Name().Local, "")
	is.True(none.Decode(new(string)) != nil)
	for range none.Elements() {
		is.Fail()
	}
}

func TestATreePastTheLimitIsAnError(t *testing.T) {
	for _, content := range []string{"<a/>", "<!---->"} {
		_, err := flat.ReadAtMost(source("<r>"+strings.Repeat(content, 100)+"</r>"), 100)
		is.New(t).True(err != nil && strings.Contains(err.Error(), "at most 100 nodes"))
	}
}

func TestDepthCostsNoStack(t *testing.T) {
	const depth = 50_000
	defer debug.SetMaxStack(debug.SetMaxStack(256 << 10))
	is := is.New(t)
	doc, err := flat.Read(source(strings.Repeat("<a>", depth)+"x"+strings.Repeat("</a>", depth), sax.MaxDepth(depth)))
	is.NoErr(err)
	all, err := doc.FindAll("//a[.='x']")
	is.NoErr(errors.Join(err, doc.Replay(handler.Base{}), doc.Decode(new(string)), all[depth-1].Replay(handler.Base{})))
	is.Equal(len(all), depth)
}

func TestMemoryIsInStepWithTheDocument(t *testing.T) {
	const row = "<row id='12345'>some text</row>"
	for rows, limit := range map[int]uint64{1: 6 << 10, 100_000: 100_000 * 55} {
		doc := "<r>" + strings.Repeat(row, rows) + "</r>"
		src := source(doc)
		is.New(t).NoErr(xmltest.Drain(src.All())) // so that the reader has its buffers
		src.Reset(strings.NewReader(doc))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := flat.Read(src)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; err != nil || used > limit {
			t.Errorf("%d rows take %d bytes: %v", rows, used, err)
		}
	}
}

func TestLongNamespacesThatDifferLateAreNumberedOnce(t *testing.T) {
	is := is.New(t)
	long, tail := strings.Repeat("u", 1000), strings.Repeat("t", 100)
	var doc strings.Builder
	doc.WriteString("<r>")
	for i := range 20 {
		fmt.Fprintf(&doc, "<other%d/>", i)
	}
	for range 100 {
		for _, middle := range []string{"1", "2"} {
			doc.WriteString(`<a xmlns="` + long + middle + tail + `"><a/></a>`)
		}
	}
	root, err := flat.Read(sax.NewReader(strings.NewReader(doc.String() + "</r>")))
	is.NoErr(err)
	found, err := root.FindAll("//{" + long + "2" + tail + "}a")
	is.NoErr(err)
	is.Equal(len(found), 200)
	is.True(flat.NameCount(root) < 30)
}
