package beamio_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/local"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/memfs"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/textio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	_ "github.com/apache/beam/sdks/v2/go/pkg/beam/runners/prism"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"
	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/beamio"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

type element struct {
	ID   string  `xml:"id,attr"`
	Lat  float64 `xml:"lat,attr"`
	Text string  `xml:",chardata"`
	Tags []tag   `xml:"tag"`
}

type tag struct {
	Key   string `xml:"k,attr"`
	Value string `xml:"v,attr"`
}

func describe(e element) string { return fmt.Sprintf("%q", fmt.Sprint(e)) }
func describeFailure(f beamio.Failure) string {
	return fmt.Sprint(filepath.Base(f.File), " ", f.Line, f.Column, f.Offset)
}

var repairs = beamio.ParserOptions("repairs", sax.Repair(sax.BareAmpersand))

func TestMain(m *testing.M) {
	beam.RegisterType(reflect.TypeFor[element]())
	register.Function1x1(describe)
	register.Function1x1(describeFailure)
	registerUserTypes()

	flag.Parse()
	beam.Init()
	if os.Getenv(workerVariable) != "" {
		serveAsWorker()
		return
	}
	os.Exit(m.Run())
}

// run returns the pipeline's counters.
func run(build func(s beam.Scope)) (counters map[string]int64, err error) {
	pipeline, s := beam.NewPipelineWithRoot()
	build(s)
	result, err := beam.Run(context.Background(), "prism", pipeline)
	if err != nil {
		return nil, err
	}
	counters = map[string]int64{}
	for _, c := range result.Metrics().AllMetrics().Counters() {
		counters[c.Name()] += c.Result()
	}
	return counters, nil
}

func write(t *testing.T, doc []byte) string {
	t.Helper()
	name := filepath.Join(t.TempDir(), "doc.xml")
	is.New(t).NoErr(os.WriteFile(name, doc, 0o600))
	return name
}

// compare holds that the files of glob give the records of one pass over doc.
func compare(t *testing.T, glob string, doc []byte, path string, size int) (counters map[string]int64) {
	t.Helper()
	var want []string
	for e, err := range records.Decode[element](sax.NewReader(bytes.NewReader(doc)), path) {
		is.New(t).NoErr(err)
		want = append(want, describe(e))
	}
	is.New(t).True(len(want) > 0)
	wanted := write(t, []byte(strings.Join(want, "\n")+"\n"))
	counters, err := run(func(s beam.Scope) {
		got := beamio.Read[element](s, glob, path, beamio.RangeSize(int64(size)))
		passert.Equals(s, beam.ParDo(s, describe, got), textio.Read(s, wanted))
	})
	is.New(t).NoErr(err)
	return counters
}

func TestMapInManyRanges(t *testing.T) {
	doc := xmltest.CorpusFile(t, "osm")
	counters := compare(t, write(t, doc), doc, "/osm/node", len(doc)/16+1)
	is.New(t).True(counters["ranges"] >= 8)
	is.New(t).Equal(counters["shares-checked-again"], int64(0))
}

func TestDecoys(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 15))
	for _, encoding := range xmltest.Encodings[1:] {
		doc := []byte(xmltest.Encode(encoding, xmltest.RandomRecords(random, encoding, 3000)))
		is.New(t).True(compare(t, write(t, doc), doc, "row", len(doc)/12)["ranges"] >= 8)
	}
}

func rows(n int) string { return strings.Repeat("<row id='1'>text</row>\n", n) }

func TestFileSystemThatCannotSeek(t *testing.T) {
	doc := []byte("<r>" + rows(70_000) + "</r>")
	memfs.Write("memfs://unseekable.xml", doc)
	counters := compare(t, "memfs://unseekable.xml", doc, "row", len(doc)/4+1)
	is.New(t).Equal([]int64{counters["ranges"], counters["shares-checked-again"]}, []int64{4, 0})
}

func gzipped(t *testing.T, doc string) []byte {
	t.Helper()
	var compressed bytes.Buffer
	w := gzip.NewWriter(&compressed)
	_, err := io.WriteString(w, doc)
	is.New(t).NoErr(errors.Join(err, w.Close()))
	return compressed.Bytes()
}

func TestGzipFileIsOnePiece(t *testing.T) {
	doc := "<r>" + rows(1000) + "</r>"
	memfs.Write("memfs://both/1.xml.gz", gzipped(t, doc))
	memfs.Write("memfs://both/2.xml", []byte("<r><row/></r>"))
	is.New(t).Equal(compare(t, "memfs://both/*", []byte("<r>"+rows(1000)+"<row/></r>"), "row", 50)["files-in-one-piece"], int64(2))
}

func TestLaterParentsAreCheckedInParallel(t *testing.T) {
	doc := []byte("<r><a>" + rows(4000) + "</a><b><c>" + rows(4000) + "</c></b><d xmlns='urn:d'>" + rows(8000) + "</d></r>")
	counters := compare(t, write(t, doc), doc, "row", len(doc)/16+1)
	is.New(t).Equal([]int64{counters["ranges"], counters["shares-probed-again"], counters["shares-checked-again"]}, []int64{16, 12, 0})
}

func TestEachWarningIsCountedOnce(t *testing.T) {
	doc := "<r k='&'>" + strings.Repeat("<row>&</row>", 300) + strings.Repeat("<other>&</other>", 300) + "</r>"
	name := write(t, []byte(doc))
	for _, size := range []int64{1000, 1 << 20} {
		counters, err := run(func(s beam.Scope) { beamio.Read[element](s, name, "row", beamio.RangeSize(size), repairs) })
		is.New(t).NoErr(err)
		is.New(t).Equal(counters["warnings"], int64(601))
	}
}

func TestEntityThatIsNotReadFailsAFileInOnePiece(t *testing.T) {
	name := write(t, []byte("<!DOCTYPE r [<!ENTITY e SYSTEM 'e.xml'>]><r>&e;<row/></r>"))
	_, err := run(func(s beam.Scope) { beamio.Read[element](s, name, "row") })
	is.New(t).True(strings.Contains(fmt.Sprint(err), "doc.xml:1:45"))
}

func TestFailuresGoToASecondOutput(t *testing.T) {
	name := write(t, []byte("<r>"+rows(500)+" <row lat='north'/><row>&</row>"+rows(500)+"</r>"))
	_, err := run(func(s beam.Scope) {
		good, bad := beamio.ReadWithFailures[element](s, name, "row", beamio.RangeSize(2000), repairs)
		passert.Count(s, good, "records", 1001)
		passert.Equals(s, beam.ParDo(s, describeFailure, bad), "doc.xml 501 2 11504")
	})
	is.New(t).NoErr(err)
}

func TestJobFailsWithThePosition(t *testing.T) {
	for fault, want := range map[string]string{" <row></wor>": "doc.xml:501:7", " <row lat='north'/>": "doc.xml:501:2"} {
		name := write(t, []byte("<r>"+rows(500)+fault+rows(500)+"</r>"))
		_, err := run(func(s beam.Scope) { beamio.Read[element](s, name, "row", beamio.RangeSize(2000)) })
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want an error at %s", err, want)
		}
	}
}
