package parallel

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/engine"
)

// A workerPool gives tasks their workers.
type workerPool[T any] struct {
	*shared[T]
	running int              // how many have yet to report, with those that are leaving
	leaving []*worker[T]     // dismissed while running
	idle    []idleWorker[T]  // the last is the one whose memory is most likely in this core's cache
	readers []*engine.Reader // of workers that have ended
}

// An idleWorker has arrived in a context. It can jump to any piece that starts in the same.
type idleWorker[T any] struct {
	worker  *worker[T]
	context *engine.Context
}

func (c *workerPool[T]) hasRoom() bool { return c.running < c.options.Workers }

// run sends t's order, to a worker that it finds if t has none.
func (c *workerPool[T]) run(t *task[T]) {
	if t.worker == nil && t.order.jump {
		t.worker = c.idleIn(t.entry.context)
	}
	if t.worker == nil {
		t.worker = startWorker(c.shared, c.spareReader(), t.order)
	} else {
		t.worker.orders <- t.order
	}
	t.order, t.running = order{}, true
	c.running++
}

// take files the answer to t's order.
func (c *workerPool[T]) take(t *task[T], r *report[T]) {
	t.report, t.running = r, false
	c.running--
	if r.reason == arrived {
		c.idle = append(c.idle, idleWorker[T]{t.worker, t.exit.context})
		t.worker = nil
	}
}

// abandon throws away a guess, if one was made. It does not wait for one that is running, since that
// may be waiting for a lock of the user's.
func (c *workerPool[T]) abandon(t *task[T]) {
	switch {
	case t.running:
		t.worker.dismiss()
		c.leaving = append(c.leaving, t.worker)
		t.stillRead = true
	case t.worker != nil:
		c.retire(t.worker)
	}
	*t = task[T]{piece: t.piece}
}

// takeLeave follows the last report of a worker that was dismissed while running.
func (c *workerPool[T]) takeLeave(w *worker[T]) {
	c.leaving = slices.DeleteFunc(c.leaving, func(other *worker[T]) bool { return other == w })
	c.running--
	c.retire(w)
}

// idleIn returns a worker that has arrived in context, or nil.
func (c *workerPool[T]) idleIn(context *engine.Context) *worker[T] {
	last := len(c.idle) - 1
	if last < 0 {
		return nil
	}
	found := c.idle[last]
	c.idle = c.idle[:last]
	if !found.context.Equal(context) {
		c.retire(found.worker)
		return nil
	}
	return found.worker
}

func (c *workerPool[T]) retire(w *worker[T]) {
	w.dismiss()
	<-w.done
	c.readers = append(c.readers, w.reader)
}

func (c *workerPool[T]) spareReader() (r *engine.Reader) {
	if last := len(c.readers) - 1; last >= 0 {
		r, c.readers = c.readers[last], c.readers[:last]
		return r
	}
	return engine.NewReader(c.options, engine.OnePart) // a part that starts elsewhere is thrown away
}
