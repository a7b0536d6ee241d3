// Package parallel reads the records of one document on many cores, with exactly one core's results.
// The records, their order, positions, problems and the first error are those of package records on
// one reader, and the limits hold for the document as a whole.
//
// The input is cut into pieces. A quick search guesses a place for each cut, and which start tags are
// open there. A worker parses the piece after the cut as if the guess were true. Its results count
// only once the piece before has ended at that very byte, with those very tags open. If the guess was
// wrong, the results are dropped, and the worker that knows the true state parses the piece too.
// So the caller's function runs on several goroutines, and may run on something that is no record.
//
// What cannot be divided is read by one worker, in linear time. That includes a huge record, a document
// that is being validated, an encoding with shift states, and an element in which a path counts positions
// or whose content a column takes. [CollectStats] tells how much was divided, and why the rest was not.
//
// Memory is a few pieces and their results for each worker, and the largest record. A piece is read
// whole before it is parsed, so this package does not suit a live connection.
package parallel

import (
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/sax"
)

var errUsed = errors.New("parallel: the sequence has been ranged over before; its input is gone")

// Decode is records.Decode on many cores. The methods of T, such as UnmarshalXML, run as [Map]'s function does.
func Decode[T any](r io.Reader, path string, opts ...sax.Option) iter.Seq2[T, error] {
	return sequence(r, opts, func(src handler.Source, w *worker[T]) {
		records.Decode[T](src, path)(w.add)
	})
}

// Map returns what f makes of each record at any of paths, in document order. After an error of f's
// the loop may go on; an error of the document comes last. The sequence can be ranged over once.
//
// f runs on several goroutines at once, and ahead of the loop. It may be run on what a wrong guess
// has taken for a record, and twice on a true one. Such results never show, but side effects would,
// so it should have none. If it panics on a true record, so does the loop. No goroutine outlives the loop.
//
// While f reads its record, it should hold no lock that the loop needs. With [Problems], a record
// that has very many warnings makes f wait until the loop has taken them.
//
// A result that is a string, bytes or a tree, or has a method Len() int, counts with that size towards the
// memory that may wait for the loop. Others are taken to be no larger than their records, with
// the entities expanded.
func Map[T any](r io.Reader, paths []string, f func(*records.Record) (T, error), opts ...sax.Option) iter.Seq2[T, error] {
	return MapWith(r, paths, func() func(*records.Record) (T, error) { return f }, opts...)
}

// MapWith is [Map] for a function with memory of its own, such as a buffer. Each worker calls
// newFunc when it starts, and runs what it returns on one record at a time, so that needs no lock.
// Results wait for the loop while the function goes on, so they must not point into that memory.
//
// A worker sees only some of the records, and wrong guesses too, so a result must not depend on the
// records before it. Workers are replaced after wrong guesses, so newFunc may be called more often
// than there are workers, and by several at once. Nothing tells a function that its worker has
// ended, so it should hold nothing that needs closing.
func MapWith[T any](r io.Reader, paths []string, newFunc func() func(*records.Record) (T, error), opts ...sax.Option) iter.Seq2[T, error] {
	return MapWithColumns(r, nil, paths, newFunc, opts...)
}

// MapWithColumns is [MapWith] for a function that fills a records.Row of columns, as
// records.EachWithColumns is for a loop. Its warnings go to [Problems].
func MapWithColumns[T any](r io.Reader, columns []records.Column, paths []string, newFunc func() func(*records.Record) (T, error), opts ...sax.Option) iter.Seq2[T, error] {
	return sequence(r, opts, func(src handler.Source, w *worker[T]) {
		f := newFunc()
		for record, err := range records.EachWithColumns(src, columns, paths...) {
			var result T
			if err == nil {
				result, err = f(record)
				if hasFailed(w.reader) {
					continue // its error comes next
				}
			}
			if !w.add(result, err) {
				return
			}
		}
	})
}

func sequence[T any](r io.Reader, opts []sax.Option, read readFunc[T]) iter.Seq2[T, error] {
	options := engine.NewOptions(opts)
	if r == nil {
		options.Err = errors.New("parallel: the reader is nil")
	}
	return func(yield func(T, error) bool) {
		if options.Err != nil {
			var none T
			yield(none, options.Err)
			return
		}
		c := newCoordinator(r, options, read)
		options.Err = errUsed
		defer c.stop()
		c.yieldAll(yield)
	}
}

// Workers sets how many pieces are parsed at once. The default, 0, is GOMAXPROCS.
// Package sax ignores this option, [PieceSize] and [Problems].
func Workers(n int) sax.Option {
	return func(o *engine.Options) {
		o.Workers = n
		if n < 0 {
			o.Err = fmt.Errorf("parallel: Workers(%d): the number cannot be negative", n)
		}
	}
}

// PieceSize sets about how many bytes a piece has. The default is 256 KiB. Records of more than
// four times that are read one at a time.
func PieceSize(n int) sax.Option {
	return func(o *engine.Options) {
		o.PieceSize = n
		if n < 1 {
			o.Err = fmt.Errorf("parallel: PieceSize(%d): it must be at least 1", n)
		}
	}
}

// Problems gives take the warnings, validity errors and skipped entities, as filter.Problems would:
// in order, between the records, and on the loop's own goroutine. Its error ends the loop.
// It works in edit.Copy too.
func Problems(take func(problem *handler.Event) error) sax.Option {
	return func(o *engine.Options) { o.Problems = take }
}
