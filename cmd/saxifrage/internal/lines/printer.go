// Package lines prints a line for each record of a document, on one core or on many.
package lines

import (
	"errors"
	"iter"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/batch"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/parallel"
)

// A Printer prints the records at one path, for all the documents of a run.
type Printer struct {
	Columns []records.Column // that the encoders fill, if any

	path       string
	newEncoder func(*Line) Encoder
	innerMatch Note
	anyRecord  bool
}

// NewPrinter returns a printer that calls newEncoder for each goroutine. The error is for a bad path.
func NewPrinter(path string, newEncoder func(*Line) Encoder) (*Printer, error) {
	p := &Printer{path: path, newEncoder: newEncoder}
	p.innerMatch.Warning = "an element inside this record matches the path too; it is part of the record, and gets no line of its own"
	return p, CheckPath(path)
}

// CheckPath tries path before anything is printed.
func CheckPath(path string) error {
	for _, err := range records.Each(sax.NewReader(strings.NewReader("")), path) {
		if errors.Is(err, records.ErrPath) {
			return err
		}
	}
	return nil
}

// AnyRecord reports, after the last document, whether there has been one.
func (p *Printer) AnyRecord() bool { return p.anyRecord }

// Print prints the lines of d. A record that fails prints nothing.
func (p *Printer) Print(d *batch.Document) error {
	out := &lineWriter{Streams: d.Streams, counts: map[*Note]int{}}
	found := false
	defer d.Out.InOrder(func() {
		p.anyRecord = p.anyRecord || found
		for note, count := range out.counts {
			note.Count += count
		}
	})
	printAll := func(lines iter.Seq2[result, error]) error {
		for line, err := range lines {
			if err == nil {
				err = out.print(line)
			}
			if err != nil {
				return err
			}
			found = true
		}
		return nil
	}

	var err error
	options := d.Options(sax.StreamText(), sax.KeepUnreadReferences())
	if d.Workers > 1 && !d.SkipsBroken() {
		var stats parallel.Stats
		err = printAll(p.linesOnManyCores(d, append(options, parallel.CollectStats(&stats))))
		warnIfUndivided(d, stats)
	} else {
		reader := sax.NewReader(d, options...)
		src := d.ValidatingSource(reader)
		defer reader.Close() //nolint:errcheck // it cannot fail here
		err = d.ReadOn(func() error { return printAll(p.linesOnOneCore(d, src)) }, reader.NextDocument)
	}
	if err == nil && !found {
		d.WarnOfNoMatch(p.path)
	}
	return err
}

func warnIfUndivided(d *batch.Document, stats parallel.Stats) {
	const worthDividing = 1 << 20
	if stats.Bytes >= worthDividing && stats.ParallelBytes < stats.Bytes/2 {
		percent := 100 - 100*stats.ParallelBytes/stats.Bytes
		d.Report.Printf("%s: warning: %d%% was parsed on one core, despite --jobs: %s", d.Name(), percent, stats.Reason)
	}
}

func (p *Printer) newWorker(d *batch.Document) *worker {
	w := &worker{innerMatch: &p.innerMatch}
	w.line.Check = d.Out.Limit.Check
	w.encode = p.newEncoder(&w.line)
	w.noteInner = func(lexer.Position) {
		if !slices.Contains(w.line.notes, w.innerMatch) {
			w.line.Note(w.innerMatch)
		}
	}
	return w
}

func (p *Printer) linesOnManyCores(d *batch.Document, options []sax.Option) iter.Seq2[result, error] {
	newFunc := func() func(*records.Record) (result, error) { return p.newWorker(d).lastingLineOf }
	options = append(options, parallel.Workers(d.Workers), parallel.Problems(d.Report.Problem))
	return parallel.MapWithColumns(d.ValidatingReader(), p.Columns, []string{p.path}, newFunc, options...)
}

func (p *Printer) linesOnOneCore(d *batch.Document, src handler.Source) iter.Seq2[result, error] {
	return func(yield func(result, error) bool) {
		w := p.newWorker(d)
		for record, err := range records.EachWithColumns(filter.Problems(src, d.Report.Problem), p.Columns, p.path) {
			var line result
			if err == nil {
				line, err = w.lineOf(record)
			}
			if !yield(line, err) {
				return
			}
		}
	}
}
