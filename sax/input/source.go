package input

import (
	"io"
	"io/fs"
	"sync"
	"time"
)

// maxCloseWait is how long Close waits for a read of the source that is under way.
const maxCloseWait = 100 * time.Millisecond

// A source is the file or stream as it is stored. It counts the bytes read, and knows whether a read
// is under way, since nothing can interrupt one.
type source struct {
	from   io.Reader
	fromAt io.ReaderAt // for a zip archive
	ratio  *ratioLimit
	err    error // for the next Read

	mu      sync.Mutex
	reads   int           // under way
	stopped chan struct{} // made by stop, and closed when no read is under way
}

// Read never returns both bytes and an error, so a bufio.Reader over it holds no error back.
// Only io.EOF is sticky: a terminal would wait again.
func (s *source) Read(p []byte) (int, error) {
	if s.err != nil {
		return 0, s.takeError()
	}
	if !s.begin() {
		return 0, fs.ErrClosed
	}
	defer s.end()
	var n int
	n, s.err = s.from.Read(p)
	s.ratio.input.Add(int64(n))
	if n > 0 {
		return n, nil
	}
	return 0, s.takeError()
}

func (s *source) takeError() error {
	err := s.err
	if !isEOF(err) {
		s.err = nil
	}
	return err
}

func (s *source) ReadAt(p []byte, offset int64) (int, error) {
	if !s.begin() {
		return 0, fs.ErrClosed
	}
	defer s.end()
	n, err := s.fromAt.ReadAt(p, offset)
	s.ratio.input.Add(int64(n))
	return n, err
}

func (s *source) begin() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stopped != nil {
		return false
	}
	s.reads++
	return true
}

func (s *source) end() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.reads--
	if s.reads == 0 && s.stopped != nil {
		close(s.stopped)
	}
}

// stop makes further reads fail, and returns false if one stays blocked. It must be called only once.
func (s *source) stop() (idle bool) {
	s.mu.Lock()
	s.stopped = make(chan struct{})
	idle = s.reads == 0
	s.mu.Unlock()
	if idle {
		return true
	}
	select {
	case <-s.stopped:
		return true
	case <-time.After(maxCloseWait):
		return false
	}
}
