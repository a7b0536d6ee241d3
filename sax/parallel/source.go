package parallel

import (
	"io"
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

// A source reads the input, and takes back what is to be read again.
type source struct {
	from   io.Reader
	err    error    // why from has ended, io.EOF too
	unread [][]byte // they come before from's bytes, the last one first
}

// A huge piece size must not be allocated unread.
const largestRead = 4 << 20

func (s *source) hasEnded() bool { return s.err != nil && len(s.unread) == 0 }

// putBack keeps b, which must not change.
func (s *source) putBack(b []byte) {
	if len(b) > 0 {
		s.unread = append(s.unread, b)
	}
}

// appendTo adds n bytes to b, or as many as the input has left.
func (s *source) appendTo(b []byte, n int) []byte {
	for n > 0 && len(s.unread) > 0 {
		last := len(s.unread) - 1
		next := s.unread[last]
		s.unread = slices.Delete(s.unread, last, last+1)
		size := min(n, len(next))
		b = append(b, next[:size]...)
		s.putBack(next[size:])
		n -= size
	}

	const maxEmptyReads = 100
	for empty := 0; n > 0 && s.err == nil; {
		want := min(n, largestRead)
		b = slices.Grow(b, want)
		got, err := s.from.Read(b[len(b):][:want])
		if got < 0 || got > want {
			got, err = 0, window.ErrBadCount
		}
		b, s.err = b[:len(b)+got], err
		n -= got
		empty++
		if got > 0 {
			empty = 0
		} else if err == nil && empty == maxEmptyReads {
			s.err = io.ErrNoProgress
		}
	}
	return b
}
