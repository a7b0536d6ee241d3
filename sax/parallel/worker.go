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
	dismissed atomic.Bool // orders is closed
	done      chan struct{}

	piece    *piece
	guessing bool
	answered bool // it has reported on its latest order

	results     *batch[T]
	spentBefore int64 // of the budget, when results was empty
	overdue     bool  // they have been held back at a piece's end

	weighed T
	weigh   func() int // weighed; see weigherFor
}

// shared is what all the workers of a loop have.
type shared[T any] struct {
	options       engine.Options
	guessResolver entities.Resolver // refuseAll, if the options have a resolver
	read          readFunc[T]
	reports       chan *report[T]
	batches       sync.Pool
	valueSize     int
	maxWeight     int64 // of one batch
}

var (
	errQuit   = errors.New("parallel: this reading is no longer wanted")
	errGoexit = errors.New("parallel: the function has called runtime.Goexit")

	quitting = &piece{err: errQuit}

	// A guess may not read external entities: whether a reading counts as input depends on all before it.
	refuseAll = entities.ResolverFunc(func(entities.Request) (*entities.Resource, error) { return nil, errQuit })
)

func startWorker[T any](s *shared[T], reader *engine.Reader, first order) *worker[T] {
	w := &worker[T]{shared: s, reader: reader, orders: make(chan order, 1), done: make(chan struct{})}
	w.weigh = weigherFor(&w.weighed)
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
		last.results = w.results
		w.send(last)
		close(w.done)
	}()
	w.parse(first)
	last = &report[T]{reason: finished}
}

func (w *worker[T]) parse(first order) {
	r := w.reader
	r.Options = w.options
	r.NeedInput = quitting.pushInto // a fork asks for input at once only if a guessed start tag is none
	r.Reset(nil)
	r.Listen(0)
	if first.jump {
		r.Fork(first.piece.entry.context, first.piece.entry.Place, nil)
	} else {
		r.Open(w.options.SystemID)
	}
	w.takeBatch()
	// A fork is ready for its piece only when it first asks for input.
	r.NeedInput = func(in *window.Window) {
		r.NeedInput = w.awaitPiece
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
	b.weight += w.valueSize
	if w.weigh != nil && err == nil {
		w.weighed = value
		b.weight += w.weigh()
	}
	if w.overdue || w.weight() > w.maxWeight {
		w.pause(&report[T]{reason: full, results: b})
	}
	return w.isWanted()
}

func (w *worker[T]) addProblem(problem *handler.Event) error {
	w.results.addNote(nil, problem.Clone())
	limit := w.maxWeight
	if w.reader.InRecord() {
		limit *= 2 // its end is a better place to pause
	}
	if w.weight() > limit {
		w.pauseWhileReading(&report[T]{reason: full, results: w.results})
	}
	if !w.isWanted() {
		return errQuit
	}
	return nil
}

// weight returns about how much memory the results hold. What entities and defaults have added to the
// records may be in them too.
func (w *worker[T]) weight() int64 {
	return int64(w.results.weight) + spentBy(w.reader) - w.spentBefore
}

// Generic code is compiled in the user's package, where Go inlines the engine's methods only through
// plain functions like these two. Both run for each record.

func spentBy(r *engine.Reader) int64 { return r.Spent() }

func hasFailed(r *engine.Reader) bool { return r.Failed() }

func (w *worker[T]) isWanted() bool { return w.piece != quitting && !w.dismissed.Load() }

// awaitPiece reports on the piece that is used up, and gives the window the next.
func (w *worker[T]) awaitPiece(in *window.Window) {
	r := &report[T]{reason: needsInput, results: w.results}
	if w.reader.InRecord() {
		r.results, w.overdue = nil, true // the loop's body may need a lock that the function holds
	}
	if end, ok := w.reader.InputEnd(); ok {
		r.end = &end
		if exit := w.piece.exit; exit != nil && end.Place == exit.Place && w.reader.StandsIn(exit.context) {
			r.reason = arrived
		}
	}
	switch {
	case w.options.Workers == 1:
		r.hint.Obstacle = oneWorker
	case r.reason != arrived:
		r.hint = w.reader.DivisionHint()
	}
	w.pauseWhileReading(r)
	w.piece.pushInto(in)
}

// pauseWhileReading is pause, but a guess gives up inside a record. The user's function may hold a
// lock there; the guess would wait for the earlier pieces, and they for the lock.
func (w *worker[T]) pauseWhileReading(r *report[T]) {
	if w.guessing && w.reader.InRecord() {
		w.piece = quitting
	}
	w.pause(r)
}

// pause sends r, and obeys the answer.
func (w *worker[T]) pause(r *report[T]) {
	if !w.isWanted() {
		w.piece = quitting
		return
	}
	r.sound = !w.reader.Over()
	r.spent = w.reader.Spending()
	w.send(r)
	if next, open := <-w.orders; open {
		w.obey(next)
	} else {
		w.piece = quitting
	}
	if r.results != nil {
		w.takeBatch()
	}
}

// send answers the latest order, unless that has been done. The channel has room for all who run.
func (w *worker[T]) send(r *report[T]) {
	if !w.answered {
		w.answered, r.from = true, w
		w.reports <- r
	}
}

func (w *worker[T]) obey(o order) {
	w.answered = false
	if o.piece != nil {
		w.piece = o.piece
	}
	if o.jump {
		w.reader.JumpTo(o.piece.entry.Cut)
	}
	switch {
	case o.spent != nil:
		w.guessing = false
		w.takeOver(*o.spent, w.options.Resolver)
	case o.jump:
		w.guessing = true
		w.takeOver(config.Spending{}, w.guessResolver)
	}
}

// takeOver never finds an external entity open: a guess reads none, and no other worker takes over
// anywhere but at an entry.
func (w *worker[T]) takeOver(spent config.Spending, resolver entities.Resolver) {
	w.reader.TakeOver(spent, resolver)
	w.spentBefore = spent.Spent
}

func (w *worker[T]) takeBatch() {
	w.results = w.batches.Get().(*batch[T])
	w.spentBefore, w.overdue = w.reader.Spent(), false
}

// dismiss asks the worker to end. It still answers an order that it has been sent.
func (w *worker[T]) dismiss() {
	if !w.dismissed.Swap(true) {
		close(w.orders)
	}
}
