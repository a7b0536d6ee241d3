package ranges_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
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

// A twice has a file at its own offsets, and again from an offset on.
type twice struct {
	file  io.ReaderAt
	again int64
}

func (t twice) ReadAt(b []byte, offset int64) (int, error) { return t.file.ReadAt(b, offset%t.again) }

// probeElsewhere probes a share without knowing its offset, or the file's size.
func probeElsewhere(f ranges.File, hint ranges.Assumption, from int64) ranges.Probe {
	const distance = 1<<40 + 1
	f.Source, f.Size = twice{f.Source, distance}, 2*distance
	p := f.Probe(hint, distance+from, distance+from+f.Share)
	p.Move(from)
	return p
}

// compare returns how many ranges there were, and how many shares had to be checked again.
func compare(t *testing.T, doc, path string, share int, opts ...sax.Option) (count, again int) {
	t.Helper()
	f := ranges.File{Source: strings.NewReader(doc), Size: int64(len(doc)), Share: int64(share), Path: path}
	engine.Set(&f.Options, opts)
	hint := f.Assume()
	var probes []ranges.Probe
	for from := int64(0); from < f.Size; from += f.Share {
		probes = append(probes, f.Probe(hint, from, from+f.Share))
		if number := len(probes); number%2 == 0 {
			probes[number-1] = probeElsewhere(f, hint, from)
		}
	}
	ranges.Correct(probes)
	for i := range probes {
		probes[i] = f.Repeat(probes[i])
	}
	proof, err := f.Prove(probes)
	all := proof.Ranges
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
	if err == nil {
		is.New(t).Equal(proof.Warnings, countWarnings(doc, opts))
	}
	return len(all), proof.CheckedAgain
}

func countWarnings(doc string, opts []sax.Option) (count int64) {
	r := sax.NewReader(strings.NewReader(doc), opts...)
	r.Listen(handler.KindWarning)
	for e, err := r.Next(); err == nil; e, err = r.Next() {
		if e.Kind == handler.KindWarning {
			count++
		}
	}
	return count
}

// Each round makes up to 80 records in some encoding, and picks a path and a share size. Of six documents, one
// is damaged, one is damaged and repaired, one has a second after it, and one has a tight budget.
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

func TestNoShareIsCheckedAgainUnderALaterParent(t *testing.T) {
	rows := func(n int) string { return strings.Repeat("<row id='1'><row>a</row><b>&</b></row>\n", n) }
	parents := func(count, size int, format string) (doc string) {
		for i := range count {
			doc += fmt.Sprintf(format, i, rows(size))
		}
		return doc
	}
	cases := []struct{ name, path, content string }{
		{"one name", "/r/g/row", parents(5, 4000, "<g n='%d&'>%s</g>")},
		{"many names", "/r/*/row", parents(5, 4000, "<g%[1]d>%[2]s</g%[1]d>")},
		{"several parents in a share", "/r/*/*", parents(70, 300, "<g%[1]d>%[2]s</g%[1]d>")},
		{"the path picks one parent", "/r/g[@n='3']/row", parents(5, 4000, "<g n='%d'>%s</g>")},
		{"ever deeper", "row", parents(5, 4000, "<g n='%d'>%s") + strings.Repeat("</g>"+rows(500), 5)},
		{"parents named as the root", "row", rows(3000) + parents(4, 4000, "<r n='%d'>%s</r>")},
		{"a deep head", "row", "<a><b><c>" + rows(5000) + "</c></b></a>" + rows(15000)},
		{"a later prefix", "item", "<a>" + rows(3000) + "</a><p:g xmlns:p='urn:p'>" + strings.Repeat("<p:item><p:b/><p:b/></p:item>", 20000) + "</p:g>"},
	}
	for _, c := range cases {
		for _, encoding := range xmltest.Encodings[1:3] {
			t.Run(c.name+" in "+encoding, func(t *testing.T) {
				doc := xmltest.Encode(encoding, "<r>"+c.content+"</r>")
				count, again := compare(t, doc, c.path, len(doc)/16+1, sax.Repair(sax.BareAmpersand))
				is.New(t).True(count > 2)
				is.New(t).Equal(again, 0)
			})
		}
	}
}

func TestALongRecordCostsOnlyItsOwnShares(t *testing.T) {
	const share = 20_000
	rows := func(shares int) string { return strings.Repeat("<row><b>1</b></row>\n", shares*share/20) }
	long := "<row><b><c>" + strings.Repeat("x", 4*share) + "</c></b></row>"
	for name, content := range map[string]string{
		"in the first share":   rows(1)[:share*9/10] + long + rows(20),
		"under a later parent": "<a>" + rows(2) + "</a><g>" + rows(2) + long + rows(20) + "</g>",
		"again and again":      strings.Repeat(rows(10)+long, 2) + rows(10),
	} {
		if _, again := compare(t, "<r>"+content+"</r>", "row", share); again > 4 {
			t.Errorf("%s: %d shares are checked again", name, again)
		}
	}
}

func TestAPrologThatEachShareWouldSpendLongOnIsNotDivided(t *testing.T) {
	doc := "<!--" + strings.Repeat("x", 100_000) + "--><r>" + strings.Repeat("<row/>", 50_000) + "</r>"
	count, _ := compare(t, doc, "row", 50_000)
	is.New(t).Equal(count, 1)
}

func TestAPathThatNeedsNamespacesFailsAtAnyShareSize(t *testing.T) {
	doc := "<r>" + strings.Repeat("<row/>", 100) + "</r>"
	for share := 100; share < len(doc); share += 10 {
		compare(t, doc, "{u}row", share, sax.NoNamespaces())
	}
}
