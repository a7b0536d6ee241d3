package main

import (
	"cmp"
	"fmt"
	"io"
	"iter"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/parallel"
)

// A form writes records in one of the output formats. Each goroutine has its own.
type form interface {
	// write adds the record to d, with no line end. The remarks last until the next call.
	write(record *records.Record, d *draft) (remarks []remark, err error)
}

// A remark is something about a record that may call for a warning. It goes with the record's line,
// since with --jobs a form also runs on what only looked like a record.
type remark struct {
	kind   remarkKind
	column int // for manyDeclarations, their number
}

type remarkKind uint8

const (
	lostOrder remarkKind = iota
	firstMatch
	moreMatches
	guardedFormula
	barInValue
	manyDeclarations
	innerMatch
)

func (c *command) newScribe() *scribe {
	s := &scribe{draft: draft{meter: c.out.meter}}
	s.noteInner = func(lexer.Position) { s.hasInner = true }
	s.innerReported = &c.innerReported
	switch {
	case c.verb == "table":
		s.form = c.table.newForm()
	case c.raw:
		s.form = rawForm{}
	case c.compact:
		s.form = &compactForm{lists: c.lists}
	case c.json:
		s.form = new(jsonForm)
	default:
		s.form = xmlForm{writer.New(nil, writer.SingleLine())}
	}
	return s
}

func (c *command) lines(in io.Reader, options []sax.Option) iter.Seq2[line, error] {
	if c.jobs == 1 {
		return c.linesInTurn(in, options)
	}
	putOffFirstCollection()
	newFunc := func() func(*records.Record) (line, error) { return c.newScribe().lastingLineOf }
	report := func(problem *handler.Event) error { return cmp.Or(c.printer.flush(), c.report.take(problem)) }
	return parallel.MapWith(in, []string{c.path}, newFunc, append(options, parallel.Workers(c.jobs), parallel.Problems(report))...)
}

func (c *command) linesInTurn(in io.Reader, options []sax.Option) iter.Seq2[line, error] {
	return func(yield func(line, error) bool) {
		reader, s := sax.NewReader(in, options...), c.newScribe()
		defer reader.Close() //nolint:errcheck // it cannot fail
		for record, err := range records.Each(filter.Problems(reader, c.report.take), c.path) {
			var l line
			if err == nil {
				l, err = s.lineOf(record)
			}
			if !yield(l, err) {
				return
			}
		}
	}
}

func (c *command) printRecords(in io.Reader, options []sax.Option) error {
	found := false
	for l, err := range c.lines(in, options) {
		if err == nil && !c.printer.extend(l) {
			err = c.print(l)
		}
		if err != nil {
			return cmp.Or(c.printer.flush(), err)
		}
		found = true
	}
	if !found {
		c.report.note("saxifrage: warning: no element matches " + c.path)
	}
	c.anyRecord = c.anyRecord || found
	return c.printer.flush()
}

func (c *command) print(l line) error {
	if err := c.printer.print(l); err != nil {
		return err
	}
	for _, r := range l.remarks {
		switch r.kind {
		case firstMatch:
			c.table.matched[r.column].Store(true)
		case innerMatch:
			c.innerReported.Store(true)
		case manyDeclarations:
			c.out.meter.charged += declarationSize * int64(r.column)
			continue
		}
		c.remarked[r]++
		if c.remarked[r] > 1 {
			continue
		}
		if warning := c.warningFor(r); warning != "" {
			if err := c.printer.flush(); err != nil {
				return err
			}
			c.report.note(fmt.Sprintf("%v: warning: %s", named(l.at), warning))
		}
	}
	return nil
}

// warningFor returns what to say when r first comes up, if anything.
func (c *command) warningFor(r remark) string {
	switch r.kind {
	case lostOrder:
		return "this record has text among its elements, and --compact loses their order; --json alone keeps it"
	case innerMatch:
		return "an element inside this record matches the path too; it is part of the record, and gets no line of its own"
	case moreMatches:
		return fmt.Sprintf("column %s matches more than once here, and takes the first; write %[1]s+= to take all", c.table.names[r.column])
	case barInValue:
		return fmt.Sprintf(`a value of column %s has a "|", which also joins the values; --json keeps them apart`, c.table.names[r.column])
	}
	return ""
}

type xmlForm struct{ writer *writer.Writer }

func (f xmlForm) write(record *records.Record, d *draft) ([]remark, error) {
	f.writer.Reset(d)
	return nil, record.Send(f.writer)
}

type rawForm struct{}

func (rawForm) write(record *records.Record, d *draft) ([]remark, error) {
	raw, err := record.Raw()
	if err == nil {
		_, err = d.Write(raw)
	}
	return nil, err
}
