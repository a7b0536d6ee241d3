package batch

import (
	"context"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/output"
)

// jobsPerWorker is how many documents may be waiting, in work or done, so that one long document
// does not leave the other workers idle at once.
const jobsPerWorker = 3

// workers read several documents at once. Each document's output waits in a queue, and the main
// goroutine prints the queues in order.
type workers struct {
	batch  *batch
	ctx    context.Context
	cancel context.CancelFunc
	todo   chan *job // taken in order, so the first job that is not printed always has a worker
	jobs   []*job    // that are not printed
}

type job struct {
	document *Document
	read     func() error
	queue    *output.Queue
	outcome  outcome // once the queue is closed
}

func startWorkers(b *batch, count int) *workers {
	const maxCount = 1 << 10
	count = min(count, maxCount)
	w := &workers{batch: b, todo: make(chan *job, jobsPerWorker*count)}
	w.ctx, w.cancel = context.WithCancel(context.Background())
	for range count {
		go w.work()
	}
	return w
}

func (w *workers) work() {
	for j := range w.todo {
		err := j.read() // after a cancellation too, so that it closes what it holds
		j.outcome = j.document.end(j.document.Name(), err)
		j.queue.Close()
	}
}

// add has a worker call read, with streams of its own for d.
func (w *workers) add(d *Document, read func() error) {
	j := &job{document: d, read: read}
	j.queue, d.Out = w.batch.Out.NewQueue(w.ctx)
	d.Report = w.batch.console.NewReporter(d.Out)
	d.queued = true
	w.jobs = append(w.jobs, j)
	w.todo <- j
	w.printUntil(cap(w.todo) - 1)
}

// printUntil prints jobs until so many are left, or the run has stopped.
func (w *workers) printUntil(left int) {
	for b := w.batch; len(w.jobs) > left && !b.stopped; {
		j := w.jobs[0]
		if err := j.queue.Print(); err != nil {
			b.take(outcome{status: b.Report.End("saxifrage", err), err: err, outputFailed: true})
			return
		}
		b.take(j.outcome)
		b.console.ShowProgress(j.document.Name(), j.document.position)
		w.jobs = w.jobs[1:]
	}
}

// stop drops the jobs that are not printed. It does not wait for the workers, since one may be
// blocked for good on a pipe that nothing writes to.
func (w *workers) stop() {
	w.cancel()
	close(w.todo)
}
