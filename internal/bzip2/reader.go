// Package bzip2 decompresses bzip2 data on several cores.
//
// Blocks are independent of each other, but nothing says where they start. So the input is cut
// wherever a block's marker appears, and workers decode the segments. A marker can also appear by
// chance inside a block, so a worker's result is used only if the data before it ended at that very
// bit. A block that has been cut in two, or is too large for a worker to risk, is decoded by the
// Reader itself. No input is decoded more than twice.
package bzip2

import (
	"errors"
	"io"
	"io/fs"
	"math/bits"
)

// Magic is how a stream starts.
const Magic = "BZh"

// blockSizeUnit times the digit after Magic is the size of the stream's largest block.
const blockSizeUnit = 100_000

// A TrailingDataError takes the place of io.EOF if the last stream is followed by bytes that start no other.
type TrailingDataError struct {
	Size    int64
	IsZeros bool
}

func (e *TrailingDataError) Error() string { return errTrailingData.Error() }

var errTrailingData = errors.New("bzip2: other bytes follow the compressed data")

// A Reader decompresses one stream, or several in a row. It gives a block's bytes only once their
// checksum has been verified.
type Reader struct {
	queue   queue
	segment *segment  // the latest from the queue
	bits    bitReader // reads on through the segments
	block   *block    // being read, or nil
	err     error

	blockStart int64 // the bit offset of the latest marker that is known to be true
	failed     bool  // a block has been decoded in vain

	streams   int    // how many have started
	blockSize int    // the current stream's limit, or 0 between streams
	crc       uint32 // of its blocks so far
}

// NewReader returns a Reader that decodes up to workers blocks at once. It must be closed.
func NewReader(from io.Reader, workers int) *Reader {
	r := &Reader{queue: queue{scanner: newScanner(from), workers: max(workers, 1)}}
	r.bits.more = r.more
	return r
}

// Read returns io.ErrUnexpectedEOF if the input is cut short.
func (r *Reader) Read(p []byte) (int, error) {
	for r.err == nil && len(p) > 0 {
		if r.block != nil {
			if n := r.block.read(p); n > 0 {
				return n, nil
			}
			r.block.free()
			r.block = nil
		}
		r.err = r.advance()
	}
	if r.err != nil {
		r.queue.stop()
	}
	return 0, r.err
}

// Unread returns about how many bytes the Reader has decoded for Read, and not given.
func (r *Reader) Unread() int {
	switch {
	case r.failed:
		return maxBlockSize
	case r.block != nil:
		return len(r.block.unread) + len(r.block.pending)
	}
	return 0
}

// Close waits for the Reader's goroutines to end, and so for a Read of the input that is under way.
// It must be called once, and not during Read.
func (r *Reader) Close() error {
	r.queue.close()
	r.segment.free()
	r.block.free()
	*r = Reader{err: fs.ErrClosed}
	return nil
}

// advance reads a stream's header, a block, or a stream's end.
func (r *Reader) advance() error {
	if r.blockSize == 0 {
		return r.readHeader()
	}
	if b := r.takeDecoded(); b != nil {
		return r.startBlock(b)
	}
	switch r.bits.read(markerBits) {
	case blockMarker:
		b, err := decodeBlock(&r.bits, maxBlockSize)
		if err != nil {
			r.failed = true
			return err
		}
		return r.startBlock(b)
	case endMarker:
		return r.readEnd()
	}
	return r.bits.explain(errMarker)
}

func (r *Reader) readHeader() (err error) {
	start := r.bits.offset()
	first := r.bits.peekByte()
	r.blockSize, err = readHeader(&r.bits, r.streams == 0)
	r.streams++
	r.crc = 0
	if errors.Is(err, errTrailingData) {
		return r.readTrailingData((r.bits.offset()-start)/8, first == 0)
	}
	return err
}

// readTrailingData reads to the end of the input. Its arguments describe what readHeader has taken.
func (r *Reader) readTrailingData(size int64, isZeros bool) error {
	for {
		b := r.bits.read(8)
		if r.bits.err == io.EOF { //nolint:errorlint // an error that wraps it is a failure
			return &TrailingDataError{size, isZeros}
		}
		if r.bits.err != nil {
			return r.bits.err
		}
		size++
		isZeros = isZeros && b == 0
	}
}

// readHeader returns the size of a stream's largest block, or io.EOF after the last stream.
func readHeader(r *bitReader, isFirst bool) (blockSize int, err error) {
	invalid := errTrailingData
	if isFirst {
		invalid = errHeader
	}
	for i := range len(Magic) {
		b := byte(r.read(8))
		if i == 0 && !isFirst && r.err != nil {
			return 0, r.err
		}
		if b != Magic[i] {
			return 0, r.explain(invalid)
		}
	}
	digit := int(r.read(8))
	if digit < '1' || digit > '9' {
		return 0, r.explain(invalid)
	}
	return (digit - '0') * blockSizeUnit, nil
}

// addCRC returns a stream's checksum after one more block.
func addCRC(stream, block uint32) uint32 { return bits.RotateLeft32(stream, 1) ^ block }

func (r *Reader) startBlock(b *block) error {
	r.block = b
	if b.size > r.blockSize {
		return errBlockSize
	}
	r.crc = addCRC(r.crc, b.crc)
	r.queue.confirmed.Add(int64(b.size))
	return nil
}

// readEnd reads what follows a stream's end marker.
func (r *Reader) readEnd() error {
	if uint32(r.bits.read(32)) != r.crc {
		return r.bits.explain(errChecksum)
	}
	r.bits.align()
	r.blockSize = 0
	return r.bits.explain(nil)
}

// takeDecoded returns the block that starts at the next bit and skips it, if a worker has decoded it.
func (r *Reader) takeDecoded() *block {
	at := r.bits.offset()
	for r.segment.end <= at && r.segment.err == nil {
		r.nextSegment()
		r.bits.seek(r.segment.data, r.segment.base(), at)
	}
	r.blockStart = at
	if r.segment.start != at {
		return nil
	}
	b := r.segment.takeBlock()
	if b != nil {
		r.bits.seek(r.segment.data, r.segment.base(), b.end)
	}
	return b
}

// more feeds r.bits, which has used up the current segment.
func (r *Reader) more(offset int64) ([]byte, error) {
	if r.segment != nil && r.segment.err != nil {
		return nil, r.segment.err
	}
	r.nextSegment()
	return r.segment.data[offset-r.segment.base():], nil
}

func (r *Reader) nextSegment() {
	if s := r.segment; s != nil && s.atBlock && s.start != r.blockStart {
		r.queue.confirmed.Store(0) // its marker was false
	}
	r.segment.free()
	r.segment = r.queue.next()
}
