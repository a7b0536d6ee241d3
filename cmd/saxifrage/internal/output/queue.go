package output

import (
	"bytes"
	"context"
	"io"
	"slices"
)

// maxQueued is how many buffers, 8 MiB in all, a document may fill before it has to wait for its turn.
const maxQueued = 128

// A Queue holds the output and diagnostics of one document while earlier ones are still being printed.
type Queue struct {
	ctx   context.Context
	to    io.Writer
	items chan queueItem
	limit *Limit
	turn  chan struct{} // is closed when printing begins
}

type queueItem struct {
	bytes []byte
	do    func() // in place of bytes
}

// NewQueue returns an empty queue to w's output, and the writer that fills it. That fails once ctx is done.
func (w *Writer) NewQueue(ctx context.Context) (*Queue, *Writer) {
	q := &Queue{ctx: ctx, to: w.to, items: make(chan queueItem, maxQueued), turn: make(chan struct{})}
	q.limit = &Limit{factor: w.Limit.factor, earlier: w.Limit.earlier, awaitTurn: q.awaitTurn}
	return q, newWriter(nil, q.limit, q)
}

func (q *Queue) awaitTurn() error {
	select {
	case <-q.turn:
		return nil
	case <-q.ctx.Done():
		return q.ctx.Err()
	}
}

func (q *Queue) addBytes(b []byte) error {
	for part := range slices.Chunk(b, bufferSize) {
		if err := q.add(queueItem{bytes: bytes.Clone(part)}); err != nil {
			return err
		}
	}
	return nil
}

func (q *Queue) add(item queueItem) error {
	select {
	case q.items <- item:
		return nil
	case <-q.ctx.Done():
		return q.ctx.Err()
	}
}

// Close says that the document has ended.
func (q *Queue) Close() { close(q.items) }

// Print prints what is in the queue, and what comes, until it is closed.
func (q *Queue) Print() error {
	close(q.turn)
	defer q.limit.EndDocument()
	for item := range q.items {
		if item.do != nil {
			item.do()
		} else if err := write(q.to, item.bytes); err != nil {
			return err
		}
	}
	return nil
}
