package ranges_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/ranges"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func describe(all func(func(*records.Record, error) bool)) (lines []string, err error) {
	for r, err := range all {
		if err != nil {
			return lines, err
		}
		if xml, err := r.XML(); err == nil {
			lines = append(lines, fmt.Sprint(r.Start, r.Start.Offset, len(r.Ancestors()), string(xml)))
		}
	}
	return lines, nil
}

// compare returns how many ranges there were, and how many shares had to be checked again.
func compare(t *testing.T, doc, path string, share int, opts ...sax.Option) (count, again int) {
	t.Helper()
	f := ranges.File{Source: strings.NewReader(doc), Size: int64(len(doc)), Share: int64(share), Path: path}
	engine.Set(&f.Options, opts)
	hint := f.SplitHint()
	var probes []ranges.Probe
	for i := range f.Shares() {
		probes = append(probes, f.Probe(hint, i))
	}
	all, again, err := f.Prove(probes)
	var got, lines []string
	for i := 0; i < len(all) && err == nil; i++ {
		lines, err = describe(f.Records(all[i]))
		got = append(got, lines...)
	}
	want, wantErr := describe(records.Each(sax.NewReader(strings.NewReader(doc), opts...), path))
	if wantErr != nil || err != nil {
		got, want = []string{xmltest.Describe(err)}, []string{xmltest.Describe(wantErr)}
	}
	if difference := xmltest.Diff(got, want); difference != "" {
		t.Fatalf("%s in shares of %d: %s\nin %.2000q", path, share, difference, doc)
	}
	return len(all), again
}

func TestRangesGiveOnePassesRecords(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 15))
	for round := range 1500 {
		encoding := xmltest.Encodings[random.IntN(len(xmltest.Encodings))]
		doc := xmltest.RandomRecords(random, encoding, random.IntN(80))
		var opts []sax.Option
		switch round % 6 {
		case 0:
			doc = xmltest.Damage(random, doc)
		case 1:
			doc, opts = xmltest.Damage(random, doc), []sax.Option{sax.Repair(sax.AllRepairs)}
		case 2:
			doc, opts = doc+xmltest.RandomRecords(random, encoding, 20), []sax.Option{sax.MultipleDocuments()}
		case 3:
			opts = []sax.Option{sax.AmplificationStart(500), sax.MaxAmplification(1)}
		}
		paths := []string{"row", "/r/row", "group", "b", "/r", "row[2]", "group/row[2]", "/r/group[2]/row", "row[b]", "/r/*[row][2]", "/r[1]/row"}
		path := paths[random.IntN(len(paths))]
		compare(t, xmltest.Encode(encoding, doc), path, 20+random.IntN(900), opts...)
	}
}

func TestGuessesHoldAmongDecoysAndOtherNames(t *testing.T) {
	row := "<row id='1'><row><b/></row>" + strings.Join(xmltest.Decoys[:3], "") + "</row>" + xmltest.Decoys[0] + "\n"
	doc := "<r><head><title/></head>" + strings.Repeat(row, 2000) + strings.Repeat("<other><b/><b/></other>", 9000) + "</r>"
	for _, encoding := range xmltest.Encodings {
		encoded := xmltest.Encode(encoding, `<?xml version="1.0" encoding="`+encoding+`"?>`+doc)
		count, again := compare(t, encoded, "/r/*", len(encoded)/20+1)
		is.New(t).Equal([]int{count, again}, []int{20, 0})
	}
}

func TestBudgetHoldsForExternalEntities(t *testing.T) {
	files := sax.Resolver(entities.ResolverFunc(func(entities.Request) (*entities.Resource, error) {
		return &entities.Resource{Body: io.NopCloser(strings.NewReader(strings.Repeat("x", 5000)))}, nil
	}))
	rows := strings.Repeat("<row/>", 100)
	doc := `<!DOCTYPE r [<!ENTITY e SYSTEM "e">]><r>` + rows + rows + strings.Repeat("<row>&e;</row>"+rows, 40) + "</r>"
	for _, factor := range []int64{2, 100} {
		compare(t, doc, "row", 300, files, sax.AmplificationStart(10_000), sax.MaxAmplification(factor))
	}
}

func TestStopAfterRootHoldsWhereARangeEndsWithTheRoot(t *testing.T) {
	count, _ := compare(t, "<r>"+strings.Repeat("<row/>", 100)+"</r>junk", "/r", 200, sax.StopAfterRoot())
	is.New(t).Equal(count, 1)
}

func TestPositionsDivideOnlyOutsideTheElementThatCounts(t *testing.T) {
	is := is.New(t)
	doc := "<w>" + strings.Repeat("<page><rev/><rev/><rev/></page>", 1000) + "</w>"
	count, again := compare(t, doc, "/w/page/rev[2]", len(doc)/10+1)
	is.Equal([]int{count, again}, []int{10, 0})
	count, _ = compare(t, doc, "/w/page[700]", len(doc)/10+1)
	is.Equal(count, 1)
}
