package parallel

import (
	"cmp"
	"io"
	"math"
	"reflect"
	"runtime"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A coordinator reads the input, hands out its pieces, proves the guesses and yields the results.
// It runs on the loop's goroutine, so no read is left waiting when the loop ends.
//
// PIECES. The splitter cuts the input just before what looks like a record's start tag, and guesses which
// elements are open there. That place is the EXIT of one piece and the ENTRY of the next.
//
// WORKERS. A worker is a parse on a goroutine of its own. The coordinator sends it an order, and it
// answers with one report: its results are due, or it has used up its piece. It has ARRIVED if it then
// stands exactly at the piece's exit, with the guessed elements open.
//
// WHAT HOLDS. The tasks are the pieces in order. Only the first task's results are yielded, and only once
// it is PROVED: the parse before it has arrived at its entry. If a worker does not arrive, the guess
// after it was wrong. That task's work is thrown away, and the same worker parses on into its piece.
//
// WHY IT READS SO LITTLE AHEAD. It reads a piece only when a worker is free for it. Go wakes the
// coordinator on the core of the worker that has reported, and then that worker on the same core again. So
// a piece is read, parsed and yielded in one core's cache. Reading further ahead costs a fifth of the speed.
type coordinator[T any] struct {
	workerPool[T]
	splitter splitter

	// All that stands before tasks[0] has been yielded. That task is proved, or else the parse before
	// it has arrived at its entry, having spent so much of the budget.
	tasks []*task[T]
	spent config.Spending

	maxTasks        int  // it is small after guesses were thrown away, and grows with each that is right
	missed          bool // the latest piece with an exit has not arrived there
	tally           tally
	encodingDoubted bool
}

// A task is a piece whose results have not all been yielded. It is in one of three states:
//   - running: its worker has an order, and has yet to report;
//   - reported: its report waits for the coordinator. A worker that has arrived is free for another task by
//     then; any other waits for its next order;
//   - neither: its order waits for a free core. Or the splitter had no guess for its entry, and the worker
//     of the task before will parse it.
type task[T any] struct {
	*piece
	worker  *worker[T] // nil before one has started, and after it has left
	proved  bool       // the worker is known to be right
	running bool
	report  *report[T]
	order   order
	waited  string // why the piece could not be parsed before its turn, if so
}

const (
	tasksPerWorker = 3 // so that one core goes on while another is held up
	fewestTasks    = 2 // the proved one, and one guess
)

func newCoordinator[T any](r io.Reader, options engine.Options, read readFunc[T]) *coordinator[T] {
	const defaultPieceSize, weightPerByte, maxWorkers = 256 << 10, 16, 1 << 12
	options.Workers = min(cmp.Or(options.Workers, runtime.GOMAXPROCS(0)), maxWorkers)
	options.KeepSource = false // records need it not, and a parse that jumps cannot do it
	size := min(cmp.Or(options.PieceSize, defaultPieceSize), math.MaxInt32/weightPerByte)
	c := &coordinator[T]{splitter: splitter{source: source{from: r}, size: size}, maxTasks: tasksPerWorker * options.Workers}
	c.shared = &shared[T]{
		options:   options,
		read:      read,
		reports:   make(chan *report[T], options.Workers),
		valueSize: int(reflect.TypeFor[T]().Size()),
		maxWeight: weightPerByte * int64(size),
	}
	if options.Resolver != nil {
		c.guessResolver = refuseAll
	}
	c.batches.New = func() any { return new(batch[T]) }
	return c
}

func (c *coordinator[T]) yieldAll(yield func(T, error) bool) {
	first := c.addTask()
	first.proved, first.order = true, order{piece: first.piece}
	first.waited = firstPiece
	for {
		t := c.tasks[0]
		r := c.awaitProved(t)
		var obstacle string
		switch r.reason {
		case arrived:
			c.finish(t)
			c.missed = false
			c.maxTasks = min(c.maxTasks+1, tasksPerWorker*c.options.Workers)
			c.guessAhead() // so that the workers are busy while the loop's body runs
		case needsInput:
			c.finish(t)
			obstacle = whyNotArrived(t, r)
			c.learn(t, r)
		}
		if r.results != nil {
			if !r.results.deliver(yield, c.takeProblem) {
				return
			}
			r.results.empty()
			c.batches.Put(r.results)
		}

		switch r.reason {
		case finished:
			return
		case panicked:
			panic(r.panic)
		case arrived, needsInput:
			c.advance(obstacle)
		}
	}
}

// takeProblem passes on all but the repeats of a warning that one parse gives once, and each worker again.
func (c *coordinator[T]) takeProblem(problem *handler.Event) error {
	if problem.Problem.Code == lexer.DoubtfulEncoding {
		if c.encodingDoubted {
			return nil
		}
		c.encodingDoubted = true
	}
	return c.options.Problems(problem)
}

// awaitProved returns the next report on t, the first task, from a worker that is right.
func (c *coordinator[T]) awaitProved(t *task[T]) *report[T] {
	for {
		switch r := t.report; {
		case r != nil && !t.proved:
			c.prove(t)
		case r != nil:
			t.report = nil
			if r.reason == arrived {
				c.spent = r.spent
			}
			return r
		case !t.running && c.hasRoom():
			c.run(t)
		case t.running && c.mayGuess():
			c.guess()
		default:
			c.receive(<-c.reports)
		}
	}
}

// prove accepts the guess at t, which has started in the right place, or has t parsed again. That
// is needed if it has met an error or a panic, or might have met the budget's limit: what one core
// would report then depends on all that has gone before.
func (c *coordinator[T]) prove(t *task[T]) {
	total, affordable := engine.AddSpending(&c.options.Limits, c.spent, t.report.spent)
	cancelled := c.options.Context != nil && c.options.Context.Err() != nil
	if t.report.sound && affordable && !cancelled {
		t.report.spent = total
		t.order = order{spent: &total}
	} else {
		c.abandon(t)
		t.order = order{piece: t.piece, jump: true, spent: new(c.spent)}
		t.waited = wrongGuess
		if !affordable || c.options.Resolver != nil {
			t.waited = sharedBudget
		}
	}
	t.proved = true
}

func (c *coordinator[T]) finish(t *task[T]) {
	c.tally.add(t.piece, t.waited)
	c.splitter.recycle(t.piece)
}

// advance goes on from the first task, whose piece is used up, to the next. The obstacle says why its worker has not arrived.
func (c *coordinator[T]) advance(obstacle string) {
	last := c.tasks[0]
	if len(c.tasks) == 1 {
		c.addTask()
	}
	c.tasks = slices.Delete(c.tasks, 0, 1)
	switch next := c.tasks[0]; {
	case last.worker != nil: // it has not arrived, so any guess was wrong
		c.abandon(next)
		next.worker, next.proved = last.worker, true
		next.waited = obstacle
		next.order = last.order // if the worker has only just been proved, this has its budget
		next.order.piece = next.piece
	case !next.running && next.report == nil:
		next.proved = true
		next.order = order{piece: next.piece, jump: true, spent: new(c.spent)}
	}
}

// isMisplaced reports whether the splitter has counted the lines up to t's exit otherwise than the parser.
func isMisplaced[T any](t *task[T], r *report[T]) bool {
	return t.exit != nil && r.end != nil && r.end.Place != t.exit.Place
}

// learn corrects the splitter by what the worker has found at the end of t, where it has not arrived.
func (c *coordinator[T]) learn(t *task[T], r *report[T]) {
	s, truth, guessed := &c.splitter, r.hint.Context, t.endContext
	missedTwice := c.missed && t.exit != nil
	c.missed = c.missed || t.exit != nil
	if isMisplaced(t, r) {
		s.cutter.Thorough = true
		guessed = nil
	}

	switch {
	case truth == nil:
		s.loseTrack()
	case r.end == nil: // the splitter cannot start from here
	// One cut that has fallen into a comment, or too deep, says nothing against the later ones.
	case s.outline.learn(&r.hint) || missedTwice || guessed == nil || !truth.IsWithin(guessed):
		c.dropGuesses()
		s.follow(&r.hint, *r.end)
	}
}

func whyNotArrived[T any](t *task[T], r *report[T]) (obstacle string) {
	switch truth, guessed := r.hint.Context, t.endContext; {
	case truth == nil:
	case t.offset == 0:
		return firstPiece
	case guessed != nil && !isMisplaced(t, r) && !truth.SameDocument(guessed):
		return newDocument
	case t.exit != nil:
		return wrongGuess
	}
	return cmp.Or(r.hint.Obstacle, wrongGuess)
}

// dropGuesses gives all the pieces but the first back to the splitter.
func (c *coordinator[T]) dropGuesses() {
	var pieces []*piece
	for _, t := range c.tasks[1:] {
		c.abandon(t)
		pieces = append(pieces, t.piece)
		c.maxTasks = fewestTasks // so that the work that is lost stays in step with the work that counts
	}
	c.tasks = slices.Delete(c.tasks, 1, len(c.tasks))
	c.splitter.takeBack(pieces)
}

// guessAhead gives a piece to each worker that is free.
func (c *coordinator[T]) guessAhead() {
	for len(c.reports) > 0 {
		c.receive(<-c.reports)
	}
	for c.mayGuess() {
		c.guess()
	}
}

func (c *coordinator[T]) mayGuess() bool {
	return c.hasRoom() && c.splitter.context != nil && !c.splitter.source.hasEnded() && len(c.tasks) < c.maxTasks
}

func (c *coordinator[T]) guess() {
	if t := c.addTask(); t.entry != nil {
		t.order = order{piece: t.piece, jump: true}
		c.run(t)
	}
}

func (c *coordinator[T]) addTask() *task[T] {
	t := &task[T]{piece: c.splitter.cut()}
	c.tasks = append(c.tasks, t)
	return t
}

func (c *coordinator[T]) receive(r *report[T]) {
	if i := slices.IndexFunc(c.tasks, func(t *task[T]) bool { return t.worker == r.from }); i >= 0 {
		c.take(c.tasks[i], r)
	} else {
		c.takeLeave(r.from)
	}
}

// stop ends all the workers, and waits for them.
func (c *coordinator[T]) stop() {
	all := slices.Clone(c.leaving)
	for _, t := range c.tasks {
		if t.worker != nil {
			all = append(all, t.worker)
		}
	}
	for _, idle := range c.idle {
		all = append(all, idle.worker)
	}
	for _, w := range all {
		w.dismiss()
	}
	for _, w := range all {
		<-w.done
	}
	if take := c.options.TakeStats; take != nil {
		take(c.tally.Bytes, c.tally.ParallelBytes, c.tally.Reason)
	}
}
