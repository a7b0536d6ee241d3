package bzip2

import (
	"io"
	"slices"
	"sync"
)

const (
	readSize = 64 << 10

	// maxSegmentSize bounds what is held of input without markers. Encoders write smaller blocks; a
	// larger one is still read, though not by a worker.
	maxSegmentSize = 2 << 20
)

// A segment is the input from one marker to the next. Either marker may be there by chance.
type segment struct {
	start, end int64  // bit offsets; end is the next segment's start
	data       []byte // from the byte that holds start, through the marker at end
	atBlock    bool   // it starts with a block marker
	err        error  // why no segment follows

	decoding sync.WaitGroup
	block    *block // after decoding: nil unless a worker has found a whole block at start
}

var segmentPool = sync.Pool{New: func() any { return new(segment) }}

// base returns the byte offset at which data starts.
func (s *segment) base() int64 { return s.start / 8 }

// takeBlock waits for the segment's worker, if it has one, and hands over its result.
func (s *segment) takeBlock() *block {
	s.decoding.Wait()
	b := s.block
	s.block = nil
	return b
}

// free returns s, which may be nil, to the pool.
func (s *segment) free() {
	if s != nil {
		s.takeBlock().free()
		segmentPool.Put(s)
	}
}

// A scanner cuts its input into segments.
type scanner struct {
	from io.Reader
	err  error // of from

	buffer   []byte
	base     int64 // the byte offset of buffer in the input
	start    int   // the bit in buffer at which the next segment starts
	searched int   // the first bit in buffer at which its end may be
	atBlock  bool  // a block marker is at start
}

var scannerPool = sync.Pool{New: func() any { return new(scanner) }}

func newScanner(from io.Reader) *scanner {
	s := scannerPool.Get().(*scanner)
	s.from = from
	return s
}

func (s *scanner) free() {
	*s = scanner{buffer: s.buffer[:0]}
	scannerPool.Put(s)
}

// next returns the next segment. It must not be called after one that has an error.
func (s *scanner) next() *segment {
	for {
		if marker, at := findMarker(s.buffer, s.searched); marker != 0 {
			found := s.cut(at, (at+markerBits+7)/8)
			s.atBlock = marker == blockMarker
			s.searched = at + 1
			return found
		}
		s.searched = max(s.searched, 8*len(s.buffer)-markerBits+1)
		if s.err != nil {
			last := s.cut(8*len(s.buffer), len(s.buffer))
			last.err = s.err
			return last
		}
		if len(s.buffer)-s.start/8 > maxSegmentSize {
			return s.cut(s.searched, len(s.buffer))
		}
		s.read()
	}
}

// cut returns the segment that ends at a bit in the buffer, with the data before the byte dataEnd.
func (s *scanner) cut(end, dataEnd int) *segment {
	cut := segmentPool.Get().(*segment)
	cut.start = 8*s.base + int64(s.start)
	cut.end = 8*s.base + int64(end)
	cut.data = append(cut.data[:0], s.buffer[s.start/8:dataEnd]...)
	cut.atBlock = s.atBlock
	cut.err = nil
	s.start = end
	s.atBlock = false
	return cut
}

// read drops what has been cut off, and reads once.
func (s *scanner) read() {
	if done := s.start / 8; done > 0 {
		s.buffer = s.buffer[:copy(s.buffer, s.buffer[done:])]
		s.base += int64(done)
		s.start -= 8 * done
		s.searched -= 8 * done
	}
	size := len(s.buffer)
	s.buffer = slices.Grow(s.buffer, readSize)
	n, err := s.from.Read(s.buffer[size : size+readSize])
	s.buffer = s.buffer[:size+n]
	s.err = err
}
