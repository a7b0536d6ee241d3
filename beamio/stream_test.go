package beamio

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/matryer/is"
)

func TestFailureThatWrapsEOFIsNotTheEnd(t *testing.T) {
	lost := fmt.Errorf("connection lost: %w", io.EOF)
	file := newCache(&stream{open: func() (io.ReadCloser, error) {
		return io.NopCloser(io.MultiReader(strings.NewReader("<row/>"), iotest.ErrReader(lost))), nil
	}}, 100, 100)
	_, err := file.ReadAt(make([]byte, 100), 0)
	is.New(t).True(errors.Is(err, lost))
}
