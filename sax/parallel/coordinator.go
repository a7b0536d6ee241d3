package parallel

import (
	"cmp"
	"io"
	"math"
	"runtime"
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/engine"
)

// A coordinator reads the input, hands out its pieces, proves the guesses and yields the results.
// It runs on the loop's goroutine, so no read is left waiting when the loop ends.
type coordinator[T any] struct {
	shared[T]
	splitter splitter
	workers  int

	// The one worker that is known to be right. It parses each piece whose guess has failed.
	leader *worker[T]
	ahead  []guess[T] // the pieces after the leader's
	end    error      // the input's, once it has been met

	idle          []spare[T]
	itemsPerPiece int // a guess, since a list that grows leaves much garbage
}

type guess[T any] struct {
	piece  *piece
	worker *worker[T] // nil if no guess was made
}

// A spare is the memory of a worker that has ended.
type spare[T any] struct {
	reader *engine.Reader
	items  []item[T]
}

func newCoordinator[T any](r io.Reader, options engine.Options, read readFunc[T]) *coordinator[T] {
	const defaultPieceSize, weightPerByte, mostWorkers = 256 << 10, 16, 1 << 12
	c := &coordinator[T]{workers: min(cmp.Or(options.Workers, runtime.GOMAXPROCS(0)), mostWorkers)}
	c.splitter.from = r
	c.splitter.size = min(cmp.Or(options.PieceSize, defaultPieceSize), math.MaxInt32/weightPerByte)
	c.shared = shared[T]{options: options, read: read, turns: make(chan struct{}, c.workers), mostWeight: weightPerByte * c.splitter.size}
	return c
}

func (c *coordinator[T]) yieldAll(yield func(T, error) bool) {
	current := c.nextPiece()
	c.leader = c.start(current)
	for r := <-c.leader.reports; ; {
		if !c.deliver(r.items, yield) {
			return
		}
		switch r.reason {
		case finished:
			return
		case panicked:
			panic(r.panic)
		case full:
			c.leader.orders <- nil
			r = <-c.leader.reports
		case hungry:
			c.itemsPerPiece = c.expectedItems(len(r.items), current)
			c.learn(current)
			c.splitter.recycle(current)
			current, r = c.advance()
		}
	}
}

// expectedItems returns how many items a whole piece may give, if p, which may be short, has given so many.
func (c *coordinator[T]) expectedItems(given int, p *piece) int {
	const mostUnseen = 1 << 12 // one short piece must not make every list large
	timesLonger := c.splitter.size / max(len(p.bytes), 1)
	return max(given, min(given*timesLonger, mostUnseen))
}

func (c *coordinator[T]) deliver(items []item[T], yield func(T, error) bool) (goOn bool) {
	for i := range items {
		next := &items[i]
		if next.problem == nil {
			if !yield(next.value, next.err) {
				return false
			}
		} else if err := c.options.Problems(next.problem); err != nil {
			yield(next.value, err)
			return false
		}
	}
	return true
}

// learn takes a new lead from the leader, which has used up the piece p.
func (c *coordinator[T]) learn(p *piece) {
	s, reader := &c.splitter, c.leader.reader
	if c.workers == 1 {
		return
	}
	switch lead := reader.Lead(p.offset); {
	case lead == nil:
	case s.lead != nil && lead.Context.SameDocument(s.lead.Context):
		s.follow(lead, s.next.start)
	case s.lead != nil:
		s.loseTrack()
	case len(c.ahead) == 0 && len(s.next.bytes) == 0:
		if at, ok := reader.InputEnd(); ok {
			s.follow(lead, at)
		}
	}
}

// advance has the next piece parsed, by its guess if that proves right, and returns the first report on it.
func (c *coordinator[T]) advance() (*piece, report[T]) {
	c.readAhead()
	next := c.ahead[0]
	if next.worker != nil {
		if r, proved := c.prove(next); proved {
			c.retire(c.leader)
			c.leader, c.ahead = next.worker, c.ahead[1:]
			return next.piece, r
		}
		c.retire(next.worker)
	}
	c.ahead = c.ahead[1:]
	c.leader.orders <- next.piece
	return next.piece, <-c.leader.reports
}

// readAhead keeps the workers busy. Without a lead no guess can be made, so one piece is enough.
func (c *coordinator[T]) readAhead() {
	const piecesPerWorker = 3 // so that one core goes on while another is held up
	for len(c.ahead) == 0 || c.end == nil && c.splitter.lead != nil && len(c.ahead) < piecesPerWorker*c.workers {
		next := guess[T]{piece: c.nextPiece()}
		if next.piece.lead != nil {
			next.worker = c.start(next.piece)
		}
		c.ahead = append(c.ahead, next)
	}
}

func (c *coordinator[T]) nextPiece() *piece {
	if c.end != nil {
		return &piece{offset: c.splitter.next.offset, err: c.end}
	}
	// The input's end is a piece of its own, so that a guess is proved before it has finished.
	p := c.splitter.cut()
	c.end, p.err = p.err, nil
	return p
}

// prove returns the guess's first report, if the leader stands just where that has started.
func (c *coordinator[T]) prove(g guess[T]) (r report[T], proved bool) {
	leader := c.leader.reader
	if ctx := c.options.Context; ctx != nil && ctx.Err() != nil || !leader.StandsIn(g.piece.lead.Context) {
		return r, false
	}
	if at, ok := leader.InputEnd(); !ok || at != g.piece.start {
		c.splitter.loseTrack()
		return r, false
	}
	// A guess that has met an error or a panic fails here. The leader then finds the same, with all
	// that has gone before in mind.
	r = <-g.worker.reports
	return r, g.worker.reader.Succeed(&leader.Engine)
}

func (c *coordinator[T]) start(first *piece) *worker[T] {
	var s spare[T]
	if last := len(c.idle) - 1; last >= 0 {
		s, c.idle = c.idle[last], c.idle[:last]
	} else {
		s.reader = new(engine.Reader)
		s.reader.Init()
		s.reader.TracksTags = true
		s.items = make([]item[T], 0, c.itemsPerPiece+c.itemsPerPiece/8)
	}
	return startWorker(&c.shared, s.reader, s.items, first)
}

func (c *coordinator[T]) retire(w *worker[T]) {
	w.dismiss()
	<-w.done
	clear(w.items)
	c.idle = append(c.idle, spare[T]{w.reader, w.items[:0]})
}

// stop ends all the workers, and waits for them.
func (c *coordinator[T]) stop() {
	all := []*worker[T]{c.leader}
	for _, g := range c.ahead {
		all = append(all, g.worker)
	}
	all = slices.DeleteFunc(all, func(w *worker[T]) bool { return w == nil })
	for _, w := range all {
		w.dismiss()
	}
	for _, w := range all {
		<-w.done
	}
}
