package input

import (
	"fmt"
	"io"
	"sync/atomic"
)

// ratioStart is how much output is allowed whatever the ratio. Tests lower it.
var ratioStart int64 = 256 << 20

// A ratioLimit compares what is read from one file with all that is made of it.
type ratioLimit struct {
	max           int64
	size          int64 // of a file that is read out of order, whose bytes must not count twice; else 0
	input, output atomic.Int64
	exceeded      atomic.Bool
}

// add counts n bytes of output. Once it has failed, it always does.
func (l *ratioLimit) add(n int) error {
	output := l.output.Add(int64(n))
	input := l.input.Load()
	if l.size > 0 {
		input = min(input, l.size)
	}
	if output > ratioStart && (output-1)/l.max >= input {
		l.exceeded.Store(true)
	}
	if !l.exceeded.Load() {
		return nil
	}
	return &LimitError{fmt.Sprintf("the data decompresses to more than %d times its size", l.max), "input.MaxRatio"}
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
