package parallel

import (
	"errors"
	"iter"
	"reflect"
	"sync/atomic"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

// A readFunc makes the results of a source. Failed reports whether the source has given its error.
type readFunc[T any] func(src handler.Source, failed func() bool) iter.Seq2[T, error]

// A worker is one parse, on a goroutine of its own. It takes turns with the coordinator: after each
// report it waits, and only then may the coordinator touch its reader.
type worker[T any] struct {
	reader *engine.Reader
	*shared[T]

	reports chan report[T]
	orders  chan *piece // nil to go on with the piece in hand
	quit    chan struct{}
	left    atomic.Bool // quit is closed
	done    chan struct{}

	hasTurn bool
	items   []item[T]
	weight  int
}

// shared is what all the workers of a loop have.
type shared[T any] struct {
	options    engine.Options
	read       readFunc[T]
	turns      chan struct{} // holds a token for each worker that is parsing
	mostWeight int           // of the items in one report
}

// An item is a result or a problem.
type item[T any] struct {
	value   T
	err     error
	problem *handler.Event
}

type report[T any] struct {
	items  []item[T]
	reason reason
	panic  any
}

type reason uint8

const (
	full     reason = iota // it has as many items as may wait
	hungry                 // its piece is used up
	finished               // the document has ended, well or not
	panicked
)

var (
	errQuit   = errors.New("parallel: the loop has ended")
	errGoexit = errors.New("parallel: the function has called runtime.Goexit")

	// A guess may not read external entities: whether a reading counts as input depends on all before it.
	refuseAll = entities.ResolverFunc(func(entities.Request) (*entities.Resource, error) { return nil, errQuit })
)

func startWorker[T any](s *shared[T], reader *engine.Reader, items []item[T], first *piece) *worker[T] {
	w := &worker[T]{
		reader: reader, shared: s, items: items,
		reports: make(chan report[T], 1), orders: make(chan *piece, 1), quit: make(chan struct{}), done: make(chan struct{}),
	}
	go w.run(first)
	return w
}

func (w *worker[T]) run(first *piece) {
	last := report[T]{reason: panicked, panic: errGoexit}
	defer func() {
		if cause := recover(); cause != nil {
			last.panic = cause
		}
		w.reader.Close()
		w.giveUpTurn()
		last.items = w.items
		select {
		case w.reports <- last:
		case <-w.quit:
		}
		close(w.done)
	}()
	if w.awaitTurn() {
		w.parse(first)
	}
	last = report[T]{reason: finished}
}

func (w *worker[T]) parse(first *piece) {
	w.open(first)
	w.reader.Starved = func(in *window.Window) {
		next := first
		first = nil
		if next == nil {
			next = w.pause(hungry)
		}
		next.pushInto(in)
	}
	var src handler.Source = w.reader
	if w.options.Problems != nil {
		src = filter.Problems(src, w.addProblem)
	}
	size := int(reflect.TypeFor[item[T]]().Size())
	for value, err := range w.read(src, w.reader.Failed) {
		w.items = append(w.items, item[T]{value: value, err: err})
		added := &w.items[len(w.items)-1]
		if !w.weigh(size + sizeOf(&added.value, err)) {
			return
		}
	}
}

func (w *worker[T]) open(first *piece) {
	r := w.reader
	r.Options = w.options
	r.Reset(nil)
	r.Listen(0)
	if first.lead == nil {
		r.Open(w.options.SystemID)
		return
	}
	r.Fork(first.lead.Context, first.start, nil)
	if w.options.Resolver != nil {
		r.SetResolver(refuseAll)
	}
}

// errorWeight is about what an error or a problem holds in memory.
const errorWeight = 1 << 10

func sizeOf[T any](value *T, err error) int {
	if err != nil {
		return errorWeight
	}
	switch v := any(value).(type) {
	case *string:
		return len(*v)
	case *[]byte:
		return len(*v)
	case **tree.Node:
		return sizeOfTree(*v)
	case interface{ Len() int }:
		return v.Len()
	}
	return 0
}

func sizeOfTree(root *tree.Node) (size int) {
	const nodeSize, partSize = 300, 80
	for n := range root.All() {
		size += nodeSize + len(n.Data) + partSize*(len(n.Attrs)+len(n.Namespaces))
	}
	return size
}

func (w *worker[T]) addProblem(problem *handler.Event) error {
	w.items = append(w.items, item[T]{problem: problem.Clone()})
	if !w.weigh(errorWeight) {
		return errQuit
	}
	return nil
}

// weigh follows each item, and reports whether the worker is still wanted.
func (w *worker[T]) weigh(size int) bool {
	w.weight += size
	if w.weight > w.mostWeight {
		w.pause(full)
	}
	return !w.left.Load()
}

// pause reports, and returns the coordinator's answer.
func (w *worker[T]) pause(why reason) *piece {
	if w.left.Load() {
		return &piece{err: errQuit}
	}
	w.giveUpTurn()
	w.reports <- report[T]{items: w.items, reason: why}
	select {
	case next := <-w.orders:
		clear(w.items) // the coordinator has yielded them
		w.items, w.weight = w.items[:0], 0
		if w.awaitTurn() {
			return next
		}
	case <-w.quit:
	}
	return &piece{err: errQuit}
}

func (w *worker[T]) awaitTurn() bool {
	select {
	case w.turns <- struct{}{}:
		w.hasTurn = true
	case <-w.quit:
	}
	return w.hasTurn
}

func (w *worker[T]) giveUpTurn() {
	if w.hasTurn {
		w.hasTurn = false
		<-w.turns
	}
}

// dismiss asks the worker to end.
func (w *worker[T]) dismiss() {
	if !w.left.Swap(true) {
		close(w.quit)
	}
}
