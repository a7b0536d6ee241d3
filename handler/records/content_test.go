package records_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func sendLog(kinds handler.Kind) func(*records.Record) string {
	return func(r *records.Record) string {
		log := xmltest.NewLog(kinds)
		err := r.Send(log)
		return fmt.Sprint(log.Full, xmltest.Describe(err))
	}
}

var waysToRead = []func(*records.Record) string{
	sendLog(xmltest.Content),
	sendLog(xmltest.All &^ handler.KindWarning),
	func(*records.Record) string { return "" },
	func(r *records.Record) string {
		raw, err := r.Raw()
		return fmt.Sprint(string(raw), xmltest.Describe(err))
	},
	func(r *records.Record) string {
		var v struct {
			Inner   string `xml:",innerxml"`
			Comment string `xml:",comment"`
			B       struct {
				Inner string `xml:",innerxml"`
			} `xml:"b"`
			Row int `xml:"row"` // it never fits, so the error has a position
		}
		err := r.Decode(&v)
		return fmt.Sprint(v, err)
	},
}

// Each round makes up to 20 records in some encoding, and picks a way to read them and the size of each read.
// Of four documents, one is read without namespaces, and one is damaged and repaired.
func TestAHeldRecordReadsAsAnyOther(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 22))
	options := [][]sax.Option{nil, nil, {sax.NoNamespaces()}, {sax.Repair(sax.AllRepairs)}}
	for round := range 2000 {
		encoding := xmltest.Encodings[random.IntN(len(xmltest.Encodings))]
		doc, opts := xmltest.RandomRecords(random, encoding, random.IntN(20)), options[round%len(options)]
		if round%len(options) == 3 {
			doc = xmltest.Damage(random, doc)
		}
		doc = xmltest.Encode(encoding, doc)
		read, size := waysToRead[random.IntN(len(waysToRead))], 1+random.IntN(500)
		readAll := func(path string) (all []string, err error) {
			for r, err := range records.Each(sax.NewReader(xmltest.InPieces([]byte(doc), size), opts...), path) {
				if err != nil {
					return nil, err
				}
				all = append(all, fmt.Sprint(r.Start, r.Element, len(r.Ancestors()), read(r)))
			}
			return all, nil
		}
		name := []string{"row", "group"}[random.IntN(2)]
		want, wantErr := readAll(name)
		for _, path := range []string{name + "[.]", name + "|*[never]"} { // the second holds the root, and finds all in that
			got, err := readAll(path)
			is.New(t).Equal(xmltest.Describe(err), xmltest.Describe(wantErr))
			if difference := xmltest.Diff(got, want); difference != "" {
				t.Fatalf("%s: %s\nin %q", path, difference, doc)
			}
		}
	}
}

func TestValidationReachesAHeldRecord(t *testing.T) {
	const doc = "<!DOCTYPE r [<!ELEMENT r (a*)><!ELEMENT a (b)><!ELEMENT b EMPTY>]><r><a> <b/> </a><a><b k='1'/></a></r>"
	for _, read := range waysToRead {
		readAll := func(path string) (all []string) {
			for r, err := range records.Each(source(doc, sax.Validate()), path) {
				if err != nil {
					return append(all, err.Error())
				}
				all = append(all, read(r))
			}
			return all
		}
		is.New(t).Equal(readAll("a[b]"), readAll("a"))
	}
}

const pages = "<w><page><t>A</t><rev>1</rev><rev>2</rev><rev>3</rev></page><page><t>B</t><rev>4</rev><rev>5</rev></page></w>"

// table returns the first values of one column, and in their place the errors.
func table(src handler.Source, path, field string) string {
	column := records.Column{Path: field}
	row, _ := records.NewRow(column)
	var all []string
	for record, err := range records.EachWithColumns(src, []records.Column{column}, path) {
		if err == nil {
			err = record.Fill(row)
		}
		if err != nil {
			all = append(all, "error")
			continue
		}
		all = append(all, string(slices.Concat(slices.Collect(row.Values(0))...)))
	}
	return strings.Join(all, " ")
}

func TestWhatCameBeforeTheLoopIsNeverGuessed(t *testing.T) {
	const inFirstPage, betweenPages = 6, 11 // tags
	for _, c := range []struct {
		tags              int
		path, field, want string
	}{
		{inFirstPage, "rev[2]", ".", "error"},
		{inFirstPage, "/w[1]/page/rev", ".", "2 3 4 5"},
		{inFirstPage, "rev", "../t", "error error B B"},
		{inFirstPage, "rev", "../name()", "page page page page"},
		{inFirstPage, "rev[.!='3']", ".", "2 4 5"},
		{betweenPages, "rev[2]", "../t", "B"},
		{betweenPages, "page[1]/rev", ".", "error"},
		{betweenPages, "page[t='B']", "rev[last()]", "5"},
		{1, "page[2]", "t", "B"},
	} {
		is := is.New(t)
		reader := source(pages)
		reader.Listen(0)
		for range c.tags {
			_, err := reader.Next()
			is.NoErr(err)
		}
		at, err := reader.Checkpoint()
		is.NoErr(err)
		for _, src := range []*sax.Reader{reader, sax.Resume(strings.NewReader(pages), at), sax.ResumeRead(strings.NewReader(pages), at)} {
			if got := table(src, c.path, c.field); got != c.want {
				t.Errorf("%v gives %q", c, got)
			}
		}
	}
}

func TestResumingInsideARecordOrAFragment(t *testing.T) {
	for _, c := range []struct{ doc, after, path, field, want string }{
		{pages, "rev", "page[t='A']", ".", "error"},
		{pages, "rev", "page", "rev[1]", "error 4"},
		{"<a>1</a><a>2</a><a>3</a>", "a", "a[2]", ".", "error"},
		{"<t>1</t><a/><a/>", "a", "a", "../t", "error"},
	} {
		is, reader := is.New(t), source(c.doc, sax.Fragment())
		for record, err := range records.Each(reader, c.after) {
			is.NoErr(errors.Join(err, record.Send(handler.Base{})))
			break
		}
		at, err := reader.Checkpoint()
		is.NoErr(err)
		is.Equal(table(sax.Resume(strings.NewReader(c.doc), at, sax.Fragment()), c.path, c.field), c.want)
	}
}

func TestEachDocumentStartsAfresh(t *testing.T) {
	is := is.New(t)
	is.Equal(table(source(pages+pages, sax.MultipleDocuments()), "/w[1]/page[2]/rev[1]", "../../../w/page/t"), "A A")
	is.Equal(table(source("<t>x</t><a/><a/>", sax.Fragment()), "/a[2]", "../t"), "x")
}

func TestNoCheckpointLosesAHeldRecord(t *testing.T) {
	is, reader := is.New(t), source("<r><a><a><b/></a><a><b/></a></a><a><b/></a></r>")
	var possible []bool
	for record, err := range records.Each(reader, "a[b]") {
		is.NoErr(err)
		_, before := reader.Checkpoint()
		is.NoErr(record.Send(handler.Base{}))
		_, after := reader.Checkpoint()
		possible = append(possible, before == nil, after == nil)
	}
	is.Equal(possible, []bool{false, false, false, false, false, true})
}

func TestALoopGoesOnInsideAHeldElement(t *testing.T) {
	is, reader := is.New(t), source("<r><a><a>1</a><a>2</a></a><x/><a>3</a></r>")
	all := records.XML(reader, "a[.!='12']")
	var got []string
	for round := range 4 {
		for xml, err := range all {
			is.NoErr(err)
			got = append(got, string(xml))
			break
		}
		if round == 0 {
			e, err := reader.Next()
			is.NoErr(err)
			is.Equal(e.Name.Local, "x")
		}
	}
	is.Equal(got, []string{"<a>1</a>", "<a>2</a>", "<a>3</a>"})
}

func TestFillSaysThatAncestorContentMustBeNamedFirst(t *testing.T) {
	is := is.New(t)
	row, err := records.NewRow(records.Column{Path: "../t"})
	is.NoErr(err)
	for record, sourceErr := range records.Each(source(pages), "rev") {
		is.NoErr(sourceErr)
		err = record.Fill(row)
	}
	is.True(errors.Is(err, records.ErrPath))
	is.True(strings.Contains(err.Error(), "EachWithColumns"))
}

func TestNestedMatchesShareTheirText(t *testing.T) {
	const depth = 2000
	doc := "<r>" + strings.Repeat("<a>0123456789", depth) + strings.Repeat("</a>", depth) + "</r>"
	for _, c := range []struct{ path, field string }{{"/r", ".//a[last()]"}, {"b", "../a"}, {"a[.='']", "."}} {
		columns := []records.Column{{Path: c.field, All: true}}
		row, err := records.NewRow(columns...)
		is.New(t).NoErr(err)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for record, err := range records.EachWithColumns(source(doc), columns, c.path) {
			is.New(t).NoErr(errors.Join(err, record.Fill(row)))
		}
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > 10*depth*depth/4 { // half of what copies would take
			t.Errorf("%v takes %d bytes", c, used)
		}
	}
}

func TestAnEarlierMatchThatHadNotEndedGetsAWarning(t *testing.T) {
	for _, c := range []struct {
		doc, column string
		warns       bool
	}{
		{`<r><x>A<b i="1"/></x></r>`, "b/@i|../*", true},             // the record itself
		{`<r><g><x><b i="1"/></x></g></r>`, "b/@i|../../*", true},    // an open ancestor
		{`<r><x><b i="1"/></x><t>late</t></r>`, "b/@i|../t", false},  // it comes after the first match
		{`<r><t>early</t><x><b i="1"/></x></r>`, "b/@i|../*", false}, // the first match had ended
	} {
		is, warned := is.New(t), false
		columns := []records.Column{{Path: c.column}}
		row, err := records.NewRow(columns...)
		is.NoErr(err)
		src := filter.Problems(sax.NewReader(strings.NewReader(c.doc)), func(e *handler.Event) error {
			warned = e.Problem.Code == records.LateContent
			return nil
		})
		for record, err := range records.EachWithColumns(src, columns, "x") {
			is.NoErr(err)
			is.NoErr(record.Fill(row))
		}
		is.Equal(warned, c.warns)
	}
}
