package parallel_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/parallel"
)

// compareRows returns how many workers have had a record.
func compareRows(t *testing.T, doc, path string, column records.Column, size int) (workers int64) {
	t.Helper()
	var busy atomic.Int64
	newFunc := func() func(*records.Record) (string, error) {
		row, rowErr := records.NewRow(column)
		counted := false
		return func(r *records.Record) (string, error) {
			if rowErr != nil {
				return "", rowErr
			}
			if !counted {
				counted = true
				busy.Add(1)
			}
			err := r.Fill(row)
			return fmt.Sprintf("%v %d %q", r.Start, row.Matches(0), slices.Collect(row.Values(0))), err
		}
	}
	var got, want lines
	columns, fill := []records.Column{column}, newFunc()
	for record, err := range records.EachWithColumns(filter.Problems(sax.NewReader(strings.NewReader(doc)), want.problem), columns, path) {
		is.New(t).NoErr(err)
		want.add(fill(record))
	}
	busy.Store(0)
	opts := []sax.Option{parallel.PieceSize(size), parallel.Workers(3), parallel.Problems(got.problem)}
	for text, err := range parallel.MapWithColumns(strings.NewReader(doc), columns, []string{path}, newFunc, opts...) {
		got.add(text, err)
	}
	if difference := xmltest.Diff(got, want); difference != "" {
		t.Fatalf("%s %v in pieces of %d: %s\nin %.2000q", path, column, size, difference, doc)
	}
	return busy.Load()
}

// Each round makes up to 60 records, and picks a path, a column that takes from an ancestor, and a piece size.
func TestAncestorContentIsOneCores(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 22))
	paths := []string{"row", "group/row", "b", "group/row[2]", "group/row[b]"}
	fields := []string{"../row/@id", "../group/@id", "../row[2]", "../../group/@id|../@id", "../row/b", "../../row", "../group", "b|../row/b"}
	for range 600 {
		column := records.Column{Path: fields[random.IntN(len(fields))], All: random.IntN(2) == 0}
		compareRows(t, xmltest.RandomRecords(random, "UTF-8", random.IntN(60)), paths[random.IntN(len(paths))], column, 1+random.IntN(300))
	}
}

func TestStateInsideAPageLeavesThePagesToManyWorkers(t *testing.T) {
	doc := "<w><site>s</site>" + strings.Repeat("<page><title>t</title><rev>1</rev><rev>2</rev></page>", 500) + "</w>"
	for _, c := range []struct {
		path, field string
		divides     bool
	}{
		{"/w/page/rev[2]", ".", true},
		{"rev", "../title", true},
		{"page[title='t']", "rev[last()]", true},
		{"/w/page[7]", ".", false},
		{"rev", "../../site", false},
	} {
		if workers := compareRows(t, doc, c.path, records.Column{Path: c.field}, 1000); workers > 1 != c.divides {
			t.Errorf("%s %s is read by %d workers", c.path, c.field, workers)
		}
	}
}
