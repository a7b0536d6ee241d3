package parallel_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/parallel"
)

// describe gives all that can be known of a record.
func describe(r *records.Record) (string, error) {
	text := fmt.Sprint(r.Path, r.Start, r.Start.Offset)
	for _, e := range r.Ancestors() {
		text += fmt.Sprint(*e)
	}
	log := xmltest.NewLog(xmltest.Markup)
	err := r.Send(log)
	return text + fmt.Sprint(log.Full), err
}

type lines []string

func (l *lines) add(text string, err error) {
	if fault, ok := errors.AsType[*sax.Error](err); ok {
		before, _ := fault.Excerpt() // how much follows depends on how the input has arrived
		text += before
	}
	*l = append(*l, text+xmltest.Describe(err))
}

func (l *lines) problem(e *handler.Event) error {
	l.add(e.Kind.String(), e.Problem)
	return nil
}

func onOneCore(doc string, paths []string, opts ...sax.Option) (all lines) {
	reader := sax.NewReader(strings.NewReader(doc), opts...)
	for record, err := range records.Each(filter.Problems(reader, all.problem), paths...) {
		if err != nil {
			all.add("", err)
		} else if text, err := describe(record); err == nil {
			all.add(text, nil)
		}
	}
	return all
}

func compare(t *testing.T, doc string, paths []string, size, workers int, opts ...sax.Option) lines {
	t.Helper()
	want := onOneCore(doc, paths, opts...)
	var got lines
	opts = append(opts, parallel.PieceSize(size), parallel.Workers(workers), parallel.Problems(got.problem))
	for text, err := range parallel.Map(strings.NewReader(doc), paths, describe, opts...) {
		got.add(text, err)
	}
	if difference := xmltest.Diff(got, want); difference != "" {
		t.Fatalf("%v in pieces of %d: %s\nin %q", paths, size, difference, doc)
	}
	return got
}

var pathSets = [][]string{
	{"row"}, {"/r/row"}, {"/r/group", "/r/row"}, {"group/row"}, {"b"}, {"/r"}, {"/r/*"},
	{"row[2]"}, {"group/row[2]"}, {"/r/group[2]/row"}, {"row[b]"}, {"/r/*[.='']", "b"}, {"group/row[b][2]"}, {"/r[1]/row"},
}

func optionsFrom(bits uint8) (opts []sax.Option) {
	for i, option := range []sax.Option{
		sax.Repair(sax.AllRepairs), sax.MultipleDocuments(), sax.Fragment(), sax.NoNamespaces(), sax.StreamText(), sax.StopAfterRoot(),
		sax.MaxTokenSize(200), sax.AmplificationStart(300),
	} {
		if bits>>i&1 != 0 {
			opts = append(opts, option)
		}
	}
	return append(opts, sax.MaxAmplification(1))
}

// Each round makes up to 40 records in some encoding, and picks paths, a piece size and up to four workers.
// Every second document is damaged and gets random options. Every seventh has another document after it.
func TestResultsAreOneCores(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 15))
	for round := range 1500 {
		encoding := xmltest.Encodings[random.IntN(len(xmltest.Encodings))]
		doc, bits := xmltest.RandomRecords(random, encoding, random.IntN(40)), uint8(0)
		if round%2 == 0 {
			doc, bits = xmltest.Damage(random, doc), uint8(random.Uint32()&random.Uint32())
		}
		if round%7 == 0 {
			doc += xmltest.RandomRecords(random, encoding, 9)
			bits |= 2
		}
		compare(t, xmltest.Encode(encoding, doc), pathSets[random.IntN(len(pathSets))], 1+random.IntN(1<<random.IntN(9)), 1+random.IntN(4), optionsFrom(bits)...)
	}
}

// FuzzParallel varies the document, the paths, the piece size and the options. Its seeds are records in each encoding.
func FuzzParallel(f *testing.F) {
	random := rand.New(rand.NewPCG(2, 15))
	for i, encoding := range xmltest.Encodings {
		f.Add(xmltest.Encode(encoding, xmltest.RandomRecords(random, encoding, 8)), uint8(i), uint8(9*i), uint8(i))
	}
	f.Fuzz(func(t *testing.T, doc string, paths, size, bits uint8) {
		compare(t, doc, pathSets[int(paths)%len(pathSets)], 1+int(size), 3, optionsFrom(bits)...)
	})
}

func rows(n int) string { return strings.Repeat("<row id='1'>text</row>\n", n) }

func TestWhatCannotBeDivided(t *testing.T) {
	files := sax.Resolver(entities.ResolverFunc(func(entities.Request) (*entities.Resource, error) {
		return &entities.Resource{Body: io.NopCloser(strings.NewReader(rows(2)))}, nil
	}))
	for name, c := range map[string]struct {
		doc     string
		option  sax.Option
		results int
	}{
		"validation":        {"<!DOCTYPE r [<!ELEMENT r ANY><!ELEMENT row ANY><!ATTLIST row id CDATA #IMPLIED>]><r>" + rows(50) + "<x/></r>", sax.Validate(), 51},
		"shift states":      {`<?xml version="1.0" encoding="ISO-2022-JP"?><r>` + strings.Repeat("<row>\x1b$B$\"\x1b(B</row>", 50) + "</r>", nil, 50},
		"one record":        {"<r><row>" + rows(50) + "</row></r>", nil, 1},
		"only decoys":       {"<r>" + rows(5) + "<!--" + rows(50) + "--></r>", nil, 5},
		"external entities": {`<!DOCTYPE r [<!ENTITY e SYSTEM "e">]><r>` + strings.Repeat(rows(3)+"&e;", 10) + "</r>", files, 50},
	} {
		t.Run(name, func(t *testing.T) {
			is.New(t).Equal(len(compare(t, c.doc, []string{"row"}, 40, 3, c.option)), c.results)
		})
	}
}

func TestBudgetHoldsForTheWholeDocument(t *testing.T) {
	// With the larger piece, a guess ends before it has heard of the budget.
	doc := `<!DOCTYPE r [<!ENTITY e "` + strings.Repeat("x", 500) + `">]><r>` + strings.Repeat("<row>&e;</row>"+strings.Repeat(" ", 100), 400) + "</r>"
	for _, size := range []int{50, 2000} {
		got := compare(t, doc, []string{"row"}, size, 4, sax.AmplificationStart(60_000), sax.MaxAmplification(2))
		is.New(t).True(strings.Contains(got[len(got)-1], lexer.Limit.String()))
	}
}

// The first call that comes after the start waits until a later record has been reached. One parse could not get there.
func TestRecordsAreReadAtOnce(t *testing.T) {
	for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
		doc := "<r>" + strings.ReplaceAll(rows(300), "\n", lineEnd) + "</r>"
		synctest.Test(t, func(t *testing.T) {
			later := make(chan struct{})
			waitForLater := func(r *records.Record) (int64, error) {
				switch r.Start.Line {
				case 200:
					<-later
				case 220:
					close(later)
				}
				return r.Start.Line, nil
			}
			want := int64(0)
			for line, err := range parallel.Map(strings.NewReader(doc), []string{"row"}, waitForLater, parallel.Workers(4), parallel.PieceSize(230)) {
				want++
				is.New(t).NoErr(err)
				is.New(t).Equal(line, want)
			}
			is.New(t).Equal(want, int64(300))
		})
	}
}

type row struct {
	ID int `xml:"id,attr"`
}

func TestLoopGoesOnAfterABadRecord(t *testing.T) {
	sum, bad := 0, 0
	for r, err := range parallel.Decode[row](strings.NewReader("<r>"+rows(30)+"<row id='x'/>"+rows(30)+"</r>"), "row", parallel.PieceSize(30), parallel.Workers(3)) {
		if fault, ok := errors.AsType[*sax.DecodeError](err); ok {
			bad = int(fault.Line)
		}
		sum += r.ID
	}
	is.New(t).Equal([]int{sum, bad}, []int{60, 31})
}

// synctest fails a test that leaves a goroutine behind.
func TestEveryEndLeavesNoGoroutine(t *testing.T) {
	errRead := errors.New("the disk is gone")
	for _, how := range []string{"break", "cancel", "panic", "read error"} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			input := io.MultiReader(strings.NewReader("<r>"+rows(9000)), iotest.ErrReader(errRead))
			read := func(r *records.Record) (int64, error) {
				if how == "panic" && r.Start.Line == 100 {
					panic(how)
				}
				return r.Start.Line, nil
			}
			var last error
			defer func() {
				is := is.New(t)
				is.Equal(recover() == how, how == "panic")
				is.Equal(errors.Is(last, context.Canceled), how == "cancel")
				is.Equal(errors.Is(last, errRead), how == "read error")
			}()
			for line, err := range parallel.Map(input, []string{"row"}, read, parallel.Workers(4), parallel.PieceSize(100), sax.Context(ctx)) {
				last = err
				if line == 100 && how == "break" {
					break
				}
				if line == 100 && how == "cancel" {
					cancel()
				}
			}
		})
	}
}

func TestPanicOnADecoyNeverShows(t *testing.T) {
	var decoys atomic.Int64
	read := func(r *records.Record) (int, error) {
		if len(r.Attrs) == 0 {
			decoys.Add(1)
			panic("a decoy")
		}
		return 1, nil
	}
	doc, sum := "<r>"+strings.Repeat(rows(3)+"<!--"+strings.Repeat("<row></row>", 30)+"-->", 300)+"</r>", 0
	for n, err := range parallel.Map(strings.NewReader(doc), []string{"row"}, read, parallel.Workers(4), parallel.PieceSize(61)) {
		is.New(t).NoErr(err)
		sum += n
	}
	is.New(t).Equal(sum, 900)
	is.New(t).True(decoys.Load() > 0)
}

// With a buffer that two workers shared, the texts would be mixed, and the race detector would say so.
func TestEachWorkerHasItsOwnFunction(t *testing.T) {
	is := is.New(t)
	var made atomic.Int64
	newFunc := func() func(*records.Record) (string, error) {
		made.Add(1)
		var buffer []byte
		return func(r *records.Record) (string, error) {
			buffer = fmt.Append(buffer[:0], r.Start.Line)
			runtime.Gosched()
			return string(buffer), nil
		}
	}
	const count = 9000
	line := 0
	for text, err := range parallel.MapWith(strings.NewReader("<r>"+rows(count)+"</r>"), []string{"row"}, newFunc, parallel.Workers(4), parallel.PieceSize(1000)) {
		line++
		is.NoErr(err)
		is.Equal(text, fmt.Sprint(line))
	}
	is.Equal(line, count)
	is.True(made.Load() > 1)         // one for each worker
	is.True(made.Load() < count/100) // not one for each piece or record
}

// Some records are longer than a piece, so that the function is running when its piece ends.
func TestFunctionAndLoopMayShareALock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const workers = 3
		lock := make(chan struct{}, 1) // synctest sees a deadlock on a channel, but not on a mutex
		var calls atomic.Int64
		read := func(r *records.Record) (string, error) {
			defer calls.Add(-1)
			if calls.Add(1) > workers {
				return "", errors.New("too many calls at once")
			}
			lock <- struct{}{}
			defer func() { <-lock }()
			return r.Text()
		}
		doc := "<r>" + strings.Repeat(rows(50)+"<row>"+strings.Repeat("x", 10_000)+"</row><row>"+rows(20)+"</row>", 10) + "</r>"
		count := 0
		for _, err := range parallel.Map(strings.NewReader(doc), []string{"row"}, read, parallel.Workers(workers), parallel.PieceSize(200)) {
			is.New(t).NoErr(err)
			lock <- struct{}{}
			count++
			<-lock
		}
		is.New(t).Equal(count, 520)
	})
}

func TestResultsThatEntitiesMakeLargeDoNotPileUp(t *testing.T) {
	doc := `<!DOCTYPE r [<!ENTITY e "` + strings.Repeat("x", 10_000) + `">]><r>` + strings.Repeat("<row>&e;</row>", 500) + "</r>"
	var made atomic.Int64
	read := func(r *records.Record) (text struct{ string }, err error) {
		made.Add(1)
		text.string, err = r.Text()
		return text, err
	}
	yielded := int64(0)
	for _, err := range parallel.Map(strings.NewReader(doc), []string{"row"}, read, parallel.Workers(1), parallel.PieceSize(4000)) {
		yielded++
		is.New(t).NoErr(err)
		is.New(t).True(made.Load()-yielded < 10)
	}
	is.New(t).Equal(yielded, int64(500))
}

func TestBreakAmongWarningsWithKeepSource(t *testing.T) {
	doc := "<r>" + strings.Repeat("<row a='&'/>", 1000) + "</r>"
	for last := range 40 {
		heard := 0
		hear := func(*handler.Event) error { heard++; return nil }
		for _, err := range parallel.Decode[row](strings.NewReader(doc), "row",
			sax.KeepSource(), sax.Repair(sax.BareAmpersand), parallel.Problems(hear), parallel.Workers(2), parallel.PieceSize(50)) {
			is.New(t).NoErr(err)
			if heard > last {
				break
			}
		}
		is.New(t).Equal(heard, last+1)
	}
}

func TestBadCalls(t *testing.T) {
	used := parallel.Decode[row](strings.NewReader("<r/>"), "row")
	is.New(t).NoErr(xmltest.Drain(used))
	for name, all := range map[string]func(func(row, error) bool){
		"nil reader": parallel.Decode[row](nil, "row"),
		"path":       parallel.Decode[row](strings.NewReader("<r/>"), "a["),
		"workers":    parallel.Decode[row](strings.NewReader("<r/>"), "row", parallel.Workers(-1)),
		"piece size": parallel.Decode[row](strings.NewReader("<r/>"), "row", parallel.PieceSize(0)),
		"again":      used,
	} {
		var errs []error
		for _, err := range all {
			errs = append(errs, err)
		}
		if len(errs) != 1 || errs[0] == nil {
			t.Errorf("%s: %v", name, errs)
		}
	}
}
