package window

import (
	"errors"
	"io"
	"math"
	"os"
	"slices"
)

const (
	firstStore  = 4 << 10
	largestRead = 128 << 10
	cacheLine   = 64

	// maxEmptyReads is how often in a row a reader may return neither data nor an error, as in bufio.
	maxEmptyReads = 100
)

// ErrBadCount is the error for a reader that breaks its contract.
var ErrBadCount = errors.New("the reader returned an impossible count")

// A source gathers an entity's bytes.
type source struct {
	// Err is the reader's error, once the bytes before it are in.
	Err error

	survivesTimeouts bool
	timeout          error // that has yet to be reported

	raw      []byte // from the first byte of Text on; part of store unless borrowed
	store    []byte
	reader   io.Reader
	pushed   []byte
	ended    bool // raw will not grow
	lastRead int
	wanted   int // room to have for the next read: it doubles while reads fill it
}

// Attach takes the entity from r.
func (s *source) Attach(r io.Reader) { s.reader = r }

// AttachLive is Attach, but a read that times out leaves the window in need of input, not ended.
func (s *source) AttachLive(r io.Reader) { s.reader, s.survivesTimeouts = r, true }

// TakeTimeout returns the error of that read, and lets the next one be tried.
func (s *source) TakeTimeout() (err error) {
	err, s.timeout = s.timeout, nil
	return err
}

// Borrow takes the whole entity from data, without a copy. Nothing is written in it or behind it.
func (s *source) Borrow(data []byte) { s.raw, s.ended = slices.Clip(data), true }

// Push offers b, which is in use until Fill is NeedsInput.
func (s *source) Push(b []byte) { s.pushed = b }

// Unused returns how much of what was pushed has not been taken, and lets go of it.
func (s *source) Unused() int {
	n := len(s.pushed)
	s.pushed = nil
	return n
}

// EndPush says that nothing more will be pushed.
func (s *source) EndPush() { s.ended = true }

// read adds to raw or ends it. It returns false if it must wait for a push, or has timed out.
func (s *source) read(tokenLimit int) bool {
	if s.reader == nil && len(s.pushed) == 0 || s.timeout != nil {
		return false
	}
	room := s.room(tokenLimit)
	var n int
	if s.reader == nil {
		n = copy(room, s.pushed)
		s.pushed = s.pushed[n:]
	} else {
		n = s.readInto(room)
	}
	s.lastRead = n
	if n == len(room) {
		s.wanted = min(2*n, largestRead)
	}
	s.raw = s.raw[:len(s.raw)+n]
	return true
}

func (s *source) readInto(room []byte) int {
	for range maxEmptyReads {
		n, err := s.reader.Read(room)
		if n < 0 || n > len(room) {
			n, err = 0, ErrBadCount
		}
		if err != nil && s.survivesTimeouts && errors.Is(err, os.ErrDeadlineExceeded) {
			s.timeout = err
		} else if err != nil {
			s.ended = true
			if err != io.EOF { // a wrapped EOF is a failure, by io.Reader's contract
				s.Err = err
			}
		}
		if n > 0 || err != nil {
			return n
		}
	}
	s.ended, s.Err = true, io.ErrNoProgress
	return 0
}

// room returns free space after raw, moving raw to the front of a store, old or new, if it must.
func (s *source) room(tokenLimit int) []byte {
	s.wanted = max(s.wanted, firstStore, min(len(s.store)/2&^(firstStore-1), largestRead))
	// Moving a short rest is cheap beside the last read, and keeps the reads in the same cache lines.
	if cap(s.raw)-len(s.raw) < s.wanted || len(s.raw) < s.lastRead/4 {
		if need := cacheLine + len(s.raw) + s.wanted; len(s.raw) > len(s.store)/2 || need > len(s.store) {
			size := 2 * need
			if need > maxKept && need < math.MaxInt/4 {
				size = 4 * need // fewer copies of a huge token; memory that is never touched costs nothing
			}
			// A token cannot pass the limit, so a store near it need not double again.
			if need-2*largestRead < tokenLimit && size > tokenLimit/4*3 && size > maxKept {
				size = max(need, tokenLimit) + 4*largestRead
			}
			s.store = make([]byte, size)
		}
		// The system copies faster to the start of a cache line.
		front := s.store[-len(s.raw)&(cacheLine-1):]
		s.raw = front[:copy(front, s.raw)]
	}
	return s.raw[len(s.raw):][:s.wanted]
}
