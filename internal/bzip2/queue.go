package bzip2

import (
	"sync"
	"sync/atomic"
)

// minParallelBits is how much input is decoded without goroutines, which keeps tiny files cheap.
const minParallelBits = 8 * 2048

// maxGuessRatio is how many times its segment's size a block may have, for a worker to decode it
// before anything is known of the input. Nearly all real blocks are below it.
const maxGuessRatio = 32

// A queue gives a scanner's segments in order, and has workers decode the ones that are still to come.
//
// A worker cannot know whether its marker is true, and 30 bytes can spell the largest block. So each
// has an allowance, which keeps the work that may be wasted in step with the input and the output.
type queue struct {
	scanner *scanner
	workers int

	// confirmed is the size of the true blocks since the last false marker. The Reader sets it.
	confirmed atomic.Int64

	segments chan *segment // nil until the goroutines have started
	quit     chan struct{}
	stopped  bool
	running  sync.WaitGroup
}

// next returns the next segment. It must not be called after stop, or after a segment with an error.
func (q *queue) next() *segment {
	if q.segments == nil {
		first := q.scanner.next()
		if first.end < minParallelBits {
			return first
		}
		q.segments = make(chan *segment, q.workers+3)
		q.quit = make(chan struct{})
		q.running.Go(func() { q.dispatch(first) })
	}
	return <-q.segments
}

// dispatch queues s and all segments after it.
func (q *queue) dispatch(s *segment) {
	busy := make(chan struct{}, q.workers)
	for {
		if s.atBlock {
			busy <- struct{}{}
			q.startWorker(s, busy)
		}
		isLast := s.err != nil
		select {
		case q.segments <- s:
		case <-q.quit:
			s.free()
			return
		}
		if isLast {
			return
		}
		s = q.scanner.next()
	}
}

func (q *queue) startWorker(s *segment, busy <-chan struct{}) {
	s.decoding.Add(1)
	maxSize := q.allowance(s)
	q.running.Go(func() {
		// If this fails at a true marker, the Reader decodes the block itself.
		s.block, _ = decodeBlockAt(s.data, s.base(), s.start, maxSize)
		<-busy
		s.decoding.Done()
	})
}

// allowance returns the size of the largest block that a worker may decode from s.
func (q *queue) allowance(s *segment) uint32 {
	ahead := int64(cap(q.segments) + 1) // so many segments may start before a false marker is seen
	size := maxGuessRatio*int64(len(s.data)) + q.confirmed.Load()/ahead
	return uint32(min(size, maxBlockSize))
}

// stop tells the goroutines to end.
func (q *queue) stop() {
	if q.quit != nil && !q.stopped {
		close(q.quit)
	}
	q.stopped = true
}

// close waits for the goroutines to end, and returns all memory to the pools.
func (q *queue) close() {
	q.stop()
	q.running.Wait()
	for len(q.segments) > 0 {
		(<-q.segments).free()
	}
	q.scanner.free()
}
