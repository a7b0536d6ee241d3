package main

import (
	"compress/bzip2"
	"errors"
	"io"
	"os/exec"
	"sync"
)

func unpackBzip2(r io.Reader) (io.ReadCloser, error) {
	ends := &streamEnds{from: r}
	if _, err := exec.LookPath("lbzip2"); err != nil {
		return readAhead(&bzip2Streams{bzip2.NewReader(ends), ends}), nil
	}
	program, err := runUnpacker("lbzip2", ends)
	if err != nil {
		return nil, err
	}
	return struct {
		io.Reader
		io.Closer
	}{&bzip2Streams{program, ends}, program}, nil
}

// bzip2Streams tells padding from a stream that is cut off. lbzip2 may say nothing of either, and
// compress/bzip2 refuses both.
type bzip2Streams struct {
	unpacked io.Reader
	packed   *streamEnds
}

func (z *bzip2Streams) Read(b []byte) (int, error) {
	n, err := z.unpacked.Read(b)
	if err == nil {
		return n, nil
	}
	ended := errors.Is(err, io.EOF) || isBadHeader(err)
	switch padded, matched := z.packed.state(); {
	case padded && (ended || errors.Is(err, io.ErrUnexpectedEOF)):
		return n, errPadding
	case ended && matched > 0:
		return n, io.ErrUnexpectedEOF
	}
	return n, err
}

// isBadHeader reports whether compress/bzip2 has failed at a stream's first four bytes.
func isBadHeader(err error) bool {
	fault, _ := errors.AsType[bzip2.StructuralError](err)
	return fault == "bad magic value in continuation file" || fault == "non-Huffman entropy encoding" || fault == "invalid compression level"
}

// A stream starts with bzip2Magic. It ends with endNumber, 48 bits at any place in a byte, and a
// checksum of 32, and then fills its last byte.
const (
	bzip2Magic   = "BZh"
	endNumber    = 0x177245385090
	checksumSize = 4
)

// mayEndNumber is true for what the last byte but one can be when endNumber has just been read.
var mayEndNumber = func() (table [256]bool) {
	for shift := range 8 {
		table[byte(uint64(endNumber)<<shift>>8)] = true
	}
	return table
}()

// streamEnds looks at what follows the end of each stream that is read through it.
type streamEnds struct {
	from io.Reader

	lock    sync.Mutex
	latest  uint64 // the last eight bytes
	due     int    // how many more must come, of a checksum and of the next stream's magic
	matched int    // how much of that magic has come, if nothing has followed
	padded  bool   // something else has come instead
}

func (s *streamEnds) Read(b []byte) (int, error) {
	n, err := s.from.Read(b)
	s.lock.Lock()
	defer s.lock.Unlock()
	for _, c := range b[:n] {
		s.latest = s.latest<<8 | uint64(c)
		if s.due > 0 {
			s.expect(c)
		} else if mayEndNumber[byte(s.latest>>8)] {
			s.lookForEnd()
		}
	}
	return n, err
}

func (s *streamEnds) lookForEnd() {
	for shift := range 8 {
		if s.latest>>shift&(1<<48-1) == endNumber {
			s.due = checksumSize + len(bzip2Magic) + 1
		}
	}
}

func (s *streamEnds) expect(c byte) {
	s.due--
	switch {
	case s.due > len(bzip2Magic):
	case s.due == 0:
		s.matched = 0
		s.padded = s.padded || c < '1' || c > '9' // the block size
	case c == bzip2Magic[s.matched]:
		s.matched++
	default:
		s.padded = true
		s.due, s.matched = 0, 0
	}
}

func (s *streamEnds) state() (padded bool, matched int) {
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.padded, s.matched
}
