package input

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

var (
	// errTrailingData is how a decoder says that the next bytes start no stream.
	errTrailingData = errors.New("other bytes follow the compressed data")

	errDamagedStream = errors.New("what follows a complete stream is neither a stream nor padding; the next one may be damaged")
)

// trailingData describes the bytes after complete data. It learns of them as an io.Writer.
type trailingData struct {
	size       int64
	hasNonZero bool
	onlyBlank  bool // Write refuses all but zeros and white space
}

func (t *trailingData) Write(p []byte) (int, error) {
	if !allZero(p) {
		t.hasNonZero = true
		if t.onlyBlank && len(bytes.Trim(p, "\x00 \t\r\n")) > 0 {
			return 0, errDamagedStream
		}
	}
	t.size += int64(len(p))
	return len(p), nil
}

// readFrom takes all that is left in r. It returns io.EOF if all is well.
func (t *trailingData) readFrom(r io.Reader) error {
	if _, err := io.Copy(t, r); err != nil {
		return err
	}
	return io.EOF
}

// warning returns nil for zeros, which tar programs and tapes add to fill a block.
func (t *trailingData) warning(format, what string) error {
	if !t.hasNonZero {
		return nil
	}
	return fmt.Errorf("%s: the %s is complete; passed over %s after it", format, what, countBytes(t.size))
}

func countBytes(n int64) string {
	if n == 1 {
		return "1 byte"
	}
	return fmt.Sprintf("%d bytes", n)
}
