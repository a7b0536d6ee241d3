package output

import (
	"bufio"
	"fmt"
	"io"
)

const bufferSize = 64 << 10

// A Writer is standard output, buffered and under a limit. It keeps its first error, and returns it
// from then on.
type Writer struct {
	*bufio.Writer
	Limit *Limit

	to     io.Writer
	queue  *Queue // nil if it prints at once
	admits bool   // Admit weighs each line, so that the limit cuts none in half
}

// New returns a writer to stdout that prints at most factor times the input.
func New(stdout io.Writer, factor int64) *Writer {
	return newWriter(stdout, &Limit{factor: factor, earlier: new(sizes)}, nil)
}

func newWriter(to io.Writer, limit *Limit, queue *Queue) *Writer {
	w := &Writer{Limit: limit, to: to, queue: queue}
	w.Writer = bufio.NewWriterSize((*unbuffered)(w), bufferSize)
	return w
}

// An unbuffered is a Writer as its own buffer sees it.
type unbuffered Writer

func (u *unbuffered) Write(b []byte) (int, error) {
	if err := u.Limit.CheckMore(len(b)); err != nil && !u.admits {
		return 0, err
	}
	u.Limit.AddOutput(len(b))
	if u.queue != nil {
		return len(b), u.queue.addBytes(b)
	}
	return len(b), write(u.to, b)
}

func write(to io.Writer, b []byte) error {
	if _, err := to.Write(b); err != nil {
		return fmt.Errorf("writing the output: %w", err)
	}
	return nil
}

// Admit returns an error if a line of size bytes would pass the limit. A verb that calls it must do
// so before each line.
func (w *Writer) Admit(size int) error {
	w.admits = true
	return w.Limit.CheckMore(w.Buffered() + size)
}

// EndDocument follows a document's last output. A queue ends its document once that is printed.
func (w *Writer) EndDocument() {
	if w.queue == nil {
		w.Limit.EndDocument()
	}
}

// PrintLine prints line and a line end.
func (w *Writer) PrintLine(line []byte) error {
	_, _ = w.Write(line) // the next write has its error
	return w.WriteByte('\n')
}

// InOrder has do called once all that has been written is printed. Whatever it changes is seen in
// the order of the documents, and by one goroutine.
func (w *Writer) InOrder(do func()) {
	_ = w.Flush() // an error stays in the buffer
	if w.queue == nil {
		do()
	} else {
		_ = w.queue.add(queueItem{do: do}) // if it is cancelled, so is the next read
	}
}

// BeforeRead prints what is buffered, since a live stream's output should not wait for more input.
// Its error means that reading on is of no use.
func (w *Writer) BeforeRead() error {
	if w.queue != nil {
		return w.queue.ctx.Err()
	}
	return w.Flush()
}
