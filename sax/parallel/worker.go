package parallel

import (
	"errors"
	"sync"
	"sync/atomic"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

// A readFunc passes each result of src to w.add, until that returns false.
type readFunc[T any] func(src handler.Source, w *worker[T])

// A worker is one parse, on a goroutine of its own. It answers each order with one report, and then
// waits for the next order.
type worker[T any] struct {
	*shared[T]
	reader *engine.Reader

	orders    chan order
	quit      chan struct{}
	dismissed atomic.Bool // quit is closed
	done      chan struct{}

	piece   *piece
	results *batch[T]
}

// shared is what all the workers of a loop have.
type shared[T any] struct {
	options    engine.Options
	read       readFunc[T]
	reports    chan *report[T]
	batches    sync.Pool
	weigh      func(*T) int
	mostWeight int // of one batch
}

type order struct {
	piece *piece // nil to go on with the one in hand
	leap  bool   // start at the piece's entry, and not where the last piece has ended

	// If spent is not nil, the worker is known to be right from now on, and this is what the
	// document has spent of its budget. A leap without it is a guess.
	spent *config.Spending
}

type report[T any] struct {
	from    *worker[T]
	reason  reason
	results *batch[T]
	panic   any

	sound bool            // the parse has met neither an error nor its end
	spent config.Spending // by a guess, since its leap; else by the document

	// For a piece that is used up.
	lead *engine.Lead // where later pieces might start, if anywhere
	end  *window.Cut  // nil if it is inside a character, or far inside a token
}

type reason uint8

const (
	full     reason = iota // it has as many results as may wait
	arrived                // its piece is used up, and it stands at the next one's entry
	hungry                 // its piece is used up, and only this worker can go on from there
	finished               // the document has ended, well or not
	panicked
)

var (
	errQuit   = errors.New("parallel: the loop has ended")
	errGoexit = errors.New("parallel: the function has called runtime.Goexit")

	// A guess may not read external entities: whether a reading counts as input depends on all before it.
	refuseAll = entities.ResolverFunc(func(entities.Request) (*entities.Resource, error) { return nil, errQuit })
)

func startWorker[T any](s *shared[T], reader *engine.Reader, first order) *worker[T] {
	w := &worker[T]{shared: s, reader: reader, orders: make(chan order, 1), quit: make(chan struct{}), done: make(chan struct{})}
	go w.run(first)
	return w
}

func (w *worker[T]) run(first order) {
	last := &report[T]{reason: panicked, panic: errGoexit}
	defer func() {
		if cause := recover(); cause != nil {
			last.panic = cause
		}
		w.reader.Close()
		w.send(last)
		close(w.done)
	}()
	w.takeBatch()
	w.parse(first)
	last = &report[T]{reason: finished}
}

func (w *worker[T]) parse(first order) {
	r := w.reader
	r.Options, r.Starved = w.options, nil
	r.Reset(nil)
	r.Listen(0)
	if first.leap {
		r.Fork(first.piece.entry.context, first.piece.entry.Place, nil)
	} else {
		r.Open(w.options.SystemID)
	}
	r.Starved = func(in *window.Window) {
		r.Starved = w.awaitPiece
		w.obey(first)
		first.piece.pushInto(in)
	}
	var src handler.Source = r
	if w.options.Problems != nil {
		src = filter.Problems(src, w.addProblem)
	}
	w.read(src, w)
}

// add takes a result, and reports whether the worker is still wanted.
func (w *worker[T]) add(value T, err error) (goOn bool) {
	b := w.results
	if err != nil {
		b.addNote(err, nil)
	}
	b.values = append(b.values, value)
	b.weight += w.weigh(&b.values[len(b.values)-1])
	if b.weight > w.mostWeight {
		w.pause(&report[T]{reason: full})
	}
	return !w.dismissed.Load()
}

func (w *worker[T]) addProblem(problem *handler.Event) error {
	w.results.addNote(nil, problem.Clone())
	if w.results.weight > w.mostWeight {
		w.pause(&report[T]{reason: full})
	}
	if w.dismissed.Load() {
		return errQuit
	}
	return nil
}

// awaitPiece reports on the piece that is used up, and gives the window the next.
func (w *worker[T]) awaitPiece(in *window.Window) {
	r := &report[T]{reason: hungry}
	if w.options.Workers > 1 {
		r.lead = w.reader.Lead(w.piece.offset)
	}
	if end, ok := w.reader.InputEnd(); ok {
		r.end = &end
		if exit := w.piece.exit; exit != nil && end.Place == exit.Place && w.reader.StandsIn(exit.context) {
			r.reason = arrived
		}
	}
	w.pause(r)
	w.piece.pushInto(in)
}

// pause sends r, and obeys the answer.
func (w *worker[T]) pause(r *report[T]) {
	r.sound = !w.reader.Over()
	r.spent = w.reader.Spending()
	w.send(r)
	select {
	case next := <-w.orders:
		w.obey(next)
	case <-w.quit:
		w.piece = &piece{err: errQuit}
	}
	w.takeBatch()
}

func (w *worker[T]) send(r *report[T]) {
	r.from, r.results = w, w.results
	if w.dismissed.Load() {
		return
	}
	select {
	case w.reports <- r:
	case <-w.quit:
	}
}

func (w *worker[T]) obey(o order) {
	if o.piece != nil {
		w.piece = o.piece
	}
	if o.leap {
		w.reader.Leap(o.piece.entry.Cut)
	}
	switch {
	case o.spent != nil:
		w.reader.TakeOver(*o.spent, w.options.Resolver)
	case o.leap && w.options.Resolver != nil:
		w.reader.TakeOver(config.Spending{}, refuseAll)
	case o.leap:
		w.reader.TakeOver(config.Spending{}, nil)
	}
}

func (w *worker[T]) takeBatch() { w.results = w.batches.Get().(*batch[T]) }

// dismiss asks the worker to end.
func (w *worker[T]) dismiss() {
	if !w.dismissed.Swap(true) {
		close(w.quit)
	}
}
