package input

import (
	"bufio"
	"io"
)

// A partReader passes on exactly one zstd frame or xz stream, by following the sizes in its headers.
// The libraries do not say where one ends, so they cannot tell padding from damage.
type partReader struct {
	from   *bufio.Reader
	left   int   // of the current part
	offset int64 // how much has been passed on

	// measure peeks at the next part, returns its size, and sets measure for the part after it.
	// It is nil after the last.
	measure func() (int, error)
}

func (r *partReader) Read(p []byte) (int, error) {
	for r.left == 0 {
		if r.measure == nil {
			return 0, io.EOF
		}
		size, err := r.measure()
		if err != nil {
			return 0, unexpectedEOF(err)
		}
		r.left = size
	}
	n, err := r.from.Read(p[:min(len(p), r.left)])
	r.left -= n
	r.offset += int64(n)
	if n > 0 && isEOF(err) {
		return n, nil
	}
	return n, unexpectedEOF(err)
}
