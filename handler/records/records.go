// Package records takes a large document apart: it picks elements by paths, and gives each in turn
// as a struct, a tree, XML or a row of a table. Memory is one record's; what lies between is not kept.
//
// A path is a list of steps, each after "/" for a child or "//" for a descendant. One that does not
// start with a slash matches anywhere, and "a|b" matches what either does. A step is one of:
//
//	name       that local name, in any namespace
//	{uri}name  that local name in that namespace; {}name is in none
//	p:name     that name as it is written, prefix and all
//	*, {uri}*  any name
//
// Any step may end with tests, which apply from left to right:
//
//	[@k], [@k='v'], [@k!='v']   of its attributes
//	[2]                         of its position among the siblings that the step has picked so far
//	[c], [c/@k='v'], [.!='v']   of its content; only on the last step
//	[price>10 and not(@lang)]   with the operators and functions that docs/paths.md lists
//
// An element whose content is tested is held in memory until its end, whether or not it passes.
// An element inside a record is part of that record, even if it matches too.
//
// Each function reads its source, such as a sax.Reader, to the end; see sax.StopAfterRoot for a live
// one. A reader may already be inside the root. An error of the source comes last. After a record
// that cannot be decoded or written, the loop may go on to the next; after a break, ranging over the
// same sequence goes on where it was. So it does after a read that has timed out, unless that
// was while a record was being read: then every later loop gives an error that is no timeout.
package records

import (
	"iter"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
)

// ErrPath is wrapped by the error for a path that cannot be read or used.
var ErrPath = xpath.ErrPath

// Each returns the elements that match any of paths. A record lasts until the next one. The loop
// may read it once, by any of its methods; if it does not, the record is skipped.
func Each(src handler.Source, paths ...string) iter.Seq2[*Record, error] {
	return EachWithColumns(src, nil, paths...)
}

// EachWithColumns is [Each] for a loop that fills a [Row] of columns. It keeps what those, such as
// "../title", take from the content of a record's ancestors.
//
// What comes only after a record is missing from its row. That gives a warning with the code
// [LateContent], once it has come; filter.Problems hears it.
func EachWithColumns(src handler.Source, columns []Column, paths ...string) iter.Seq2[*Record, error] {
	f := newFinder(src, paths, columns)
	f.ancestors.keepsTags = true
	return readEach(f, f.describe)
}

// Decode returns each record decoded into a new T, as by sax.Unmarshal.
func Decode[T any](src handler.Source, path string) iter.Seq2[T, error] {
	f := newFinder(src, []string{path}, nil)
	var scratch *T
	return readEach(f, func() (T, error) {
		// Unless a method may keep its address, one variable can serve all the records.
		if scratch == nil || !f.tools.decoder.WasMovable() {
			scratch = new(T)
		}
		err := f.record.Decode(scratch)
		record := *scratch
		if f.tools.decoder.WasMovable() {
			var zero T
			*scratch = zero
		}
		return record, err
	})
}

// Trees returns each record as a tree, as by [Record.Tree].
func Trees(src handler.Source, path string) iter.Seq2[*tree.Node, error] {
	f := newFinder(src, []string{path}, nil)
	return readEach(f, f.record.Tree)
}

// XML returns each record as a document of its own, as by [Record.XML].
func XML(src handler.Source, path string, opts ...writer.Option) iter.Seq2[[]byte, error] {
	f := newFinder(src, []string{path}, nil)
	w := writer.New(nil, opts...)
	return readEach(f, func() ([]byte, error) { return f.record.writeWith(w) })
}

// readEach yields what read makes of each record. The state lives in f, so that a second loop goes on
// where the first broke off.
func readEach[R any](f *finder, read func() (R, error)) iter.Seq2[R, error] {
	return func(yield func(R, error) bool) {
		if f.ended {
			return
		}
		var none R
		if err := f.cursor.Busy(); err != nil {
			yield(none, err)
			return
		}
		defer f.cursor.ListenToSource(f.begin())
		for f.next() {
			record, err := read()
			if f.cursor.Err != nil {
				break
			}
			if !yield(record, err) {
				f.breakAt = f.cursor.Start()
				return
			}
		}
		if err := f.end(); err != nil {
			yield(none, err)
		}
	}
}
