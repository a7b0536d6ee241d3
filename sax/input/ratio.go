package input

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"
)

// ratioStart is how much output is allowed whatever the ratio. Tests lower it.
var ratioStart int64 = 256 << 20

// Compressed data can take time and give nothing, as empty blocks do. A file holds no more of that than
// its own size, unless members overlap or layers multiply it. So its limit is far below that of output.
const (
	idleStartDivisor = 16
	idleRatioDivisor = 1000
	minIdleRatio     = 4 // once for each layer that is read
)

// A ratioLimit compares what is read from one file with all that is made of it.
type ratioLimit struct {
	max           int64
	size          int64 // of a file that is read out of order, whose bytes must not count twice; else 0
	input, output atomic.Int64
	idle          atomic.Int64               // what decompressors have taken beyond what they have given
	err           atomic.Pointer[LimitError] // the first
}

// add counts n bytes of output. Once it has failed, it always does.
func (l *ratioLimit) add(n int) error {
	output := l.output.Add(int64(n))
	input := l.input.Load()
	if l.size > 0 {
		input = min(input, l.size)
	}
	maxIdle := max(l.max/idleRatioDivisor, minIdleRatio)
	switch idle := l.idle.Load(); {
	case output > ratioStart && (output-1)/l.max >= input:
		l.fail("the data decompresses to more than %d times its size", l.max)
	case idle > ratioStart/idleStartDivisor && (idle-1)/maxIdle >= input:
		l.fail("compressed data that gives no output, as in members that overlap, is past the limit of %d times the file's size", maxIdle)
	}
	if err := l.err.Load(); err != nil {
		return err
	}
	return nil
}

func (l *ratioLimit) fail(format string, ratio int64) {
	l.err.CompareAndSwap(nil, &LimitError{fmt.Sprintf(format, ratio), "input.MaxRatio"})
}

// A meter is the input of one decompressor. It counts as idle what that takes beyond what it gives.
// The limit is checked here, since a decoder does not return until it has output.
type meter struct {
	from  io.Reader
	limit *ratioLimit

	mu      sync.Mutex // bzip2 reads on another goroutine
	balance int64      // input less output
}

func (m *meter) Read(p []byte) (int, error) {
	if err := m.limit.add(0); err != nil {
		return 0, err
	}
	n, err := m.from.Read(p)
	m.add(n)
	return n, err
}

// add counts n bytes of input, or of output if n is negative.
func (m *meter) add(n int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	before := max(m.balance, 0)
	m.balance += int64(n)
	m.limit.idle.Add(max(m.balance, 0) - before)
}

// A ratioReader counts what it reads as output.
type ratioReader struct {
	from  io.Reader
	limit *ratioLimit
}

func (r *ratioReader) Read(p []byte) (int, error) {
	n, err := r.from.Read(p)
	if err := r.limit.add(n); err != nil {
		return 0, err
	}
	return n, err
}
