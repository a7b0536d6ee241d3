package parallel_test

import (
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/parallel"
)

func repeated(count int, format string) string {
	var b strings.Builder
	for n := range count {
		fmt.Fprintf(&b, format, n)
	}
	return b.String()
}

func items(count int) string {
	return repeated(count, "<item id='%d'><name>é</name><price/></item>\n")
}

func TestOrdinaryShapesAreDivided(t *testing.T) {
	for name, c := range map[string]struct{ path, content string }{
		"flat":                       {"item", items(8000)},
		"a child of the same name":   {"/r/item", repeated(8000, "<item id='%d'><item>x</item><name/></item>")},
		"a section that is left out": {"/r/new/item", "<old>" + items(6000) + "</old><new>" + items(2000) + "</new>"},
		"a wrapper after a header":   {"item", "<head><a>1</a></head><list>" + items(8000) + "</list>"},
		"large parents":              {"item", repeated(20, "<aisle n='%d'>"+items(400)+"</aisle>")},
		"parents of about a piece":   {"item", repeated(160, "<aisle n='%d'>"+items(50)+"</aisle>")},
		"small parents":              {"item", repeated(2000, "<aisle n='%d'>"+items(4)+"</aisle>")},
		"parents of many names":      {"item", repeated(80, "<a%[1]d xmlns:p='u%[1]d'><b>"+items(100)+"</b></a%[1]d>")},
		"records of many names":      {"/r/*", repeated(8000, "<a%[1]d><name>é</name><price/></a%[1]d>")},
		"records longer than pieces": {"aisle", repeated(120, "<aisle n='%d'>"+items(70)+"</aisle>")},
		"positions in small parents": {"aisle/item[2]", repeated(800, "<aisle n='%d'>"+items(10)+"</aisle>")},
		"tests of content":           {"item[name='é']", items(8000)},
		"a few comments":             {"item", repeated(20, items(400)+"<!-- %d <item> -->")},
	} {
		for _, encoding := range []string{"UTF-8", "UTF-16"} {
			t.Run(name+" in "+encoding, func(t *testing.T) {
				var stats parallel.Stats
				doc := xmltest.Encode(encoding, "<?xml version='1.0' encoding='"+encoding+"'?><r>"+c.content+"</r>")
				compare(t, doc, []string{c.path}, len(doc)/170, 32, parallel.CollectStats(&stats))
				is := is.New(t)
				is.Equal(stats.Bytes, int64(len(doc)))
				is.True(stats.ParallelBytes > stats.Bytes*85/100)
			})
		}
	}
}

func TestStatsGiveTheReason(t *testing.T) {
	files := sax.Resolver(entities.ResolverFunc(func(entities.Request) (*entities.Resource, error) {
		return &entities.Resource{Body: io.NopCloser(strings.NewReader("x"))}, nil
	}))
	for reason, c := range map[string]struct {
		doc, path string
		option    sax.Option
	}{
		"one worker":   {"<r>" + rows(500) + "</r>", "row", parallel.Workers(1)},
		"long record":  {"<r><a>" + rows(500) + "</a></r>", "a", nil},
		"positions":    {"<r>" + rows(500) + "</r>", "row[2]", nil},
		"validated":    {"<!DOCTYPE r [<!ELEMENT r ANY><!ELEMENT a EMPTY>]><r>" + strings.Repeat("<a/>", 2000) + "</r>", "a", sax.Validate()},
		"shift states": {`<?xml version="1.0" encoding="ISO-2022-JP"?><r>` + rows(500) + "</r>", "row", nil},
		"comments":     {"<r><!--" + rows(500) + "--></r>", "row", nil},
		"CDATA":        {"<r>" + strings.Repeat("<row><a><![CDATA[use the <row> tag]]></a></row>", 2000) + "</r>", "row", nil},
		"stream":       {strings.Repeat("<r>"+rows(8)+"</r>", 100), "row", sax.MultipleDocuments()},
		"external":     {`<!DOCTYPE r [<!ENTITY e SYSTEM "e">]><r>` + strings.Repeat(rows(2)+"&e;", 200) + "</r>", "row", files},
	} {
		t.Run(reason, func(t *testing.T) {
			var stats parallel.Stats
			all := parallel.Decode[row](strings.NewReader(c.doc), c.path, parallel.Workers(4), parallel.PieceSize(300), parallel.CollectStats(&stats), c.option)
			is := is.New(t)
			is.NoErr(xmltest.Drain(all))
			is.True(stats.ParallelBytes < stats.Bytes/2)
			is.True(strings.Contains(stats.Reason, reason))
		})
	}
}

// Each comment opens an element that never ends, so every later guess is wrong until it is corrected.
func TestWrongGuessesCostLittle(t *testing.T) {
	const count = 20_000
	doc := "<r>" + strings.Repeat("<!--"+strings.Repeat("<a>", 150)+"-->"+rows(20), count/20) + "</r>"
	var calls atomic.Int64
	read := func(*records.Record) (int64, error) { return calls.Add(1), nil }
	is := is.New(t)
	is.NoErr(xmltest.Drain(parallel.Map(strings.NewReader(doc), []string{"row"}, read, parallel.Workers(32), parallel.PieceSize(300))))
	is.True(calls.Load() < 4*count)
}
