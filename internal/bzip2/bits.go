package bzip2

import (
	"encoding/binary"
	"io"
)

// A bitReader reads bits, the highest of each byte first. After the end of its input it gives zeros
// and sets err, so a caller need only check once in a while.
type bitReader struct {
	word  uint64 // the next bits, from the top down
	count uint   // how many of them are valid
	data  []byte // what follows them
	end   int64  // the offset in the input at which data ends, in bytes
	err   error

	// more returns the input from a byte offset on, or some of it. If it is nil, data is all there is.
	more func(offset int64) ([]byte, error)
}

// seek moves to a bit offset in the input. data holds that bit, and starts at the byte offset base.
func (r *bitReader) seek(data []byte, base, bit int64) {
	*r = bitReader{data: data[bit/8-base:], end: base + int64(len(data)), more: r.more}
	r.read(uint(bit % 8))
}

// offset returns the bit offset of what is read next.
func (r *bitReader) offset() int64 {
	return 8*(r.end-int64(len(r.data))) - int64(r.count)
}

// read returns the next n bits, at most 56.
func (r *bitReader) read(n uint) uint64 {
	if r.count < n {
		r.fill(n)
	}
	value := r.word >> (64 - n)
	r.word <<= n
	r.count -= n
	return value
}

// peekByte returns the next 8 bits, and leaves them to be read.
func (r *bitReader) peekByte() byte {
	if r.count < 8 {
		r.fill(8)
	}
	return byte(r.word >> 56)
}

// align skips to the end of the byte.
func (r *bitReader) align() { r.read(r.count % 8) }

// fill makes at least n bits valid. It asks for more input only if it must, since that may wait.
func (r *bitReader) fill(n uint) {
	if len(r.data) >= 8 {
		size := (63 - r.count) / 8
		r.word |= binary.BigEndian.Uint64(r.data) >> r.count
		r.data = r.data[size:]
		r.count += 8 * size
		return
	}
	for r.count < n {
		switch {
		case len(r.data) > 0:
			r.word |= uint64(r.data[0]) << (56 - r.count)
			r.data = r.data[1:]
			r.count += 8
		case r.err != nil:
			r.count = n
		case r.more == nil:
			r.err = io.EOF
		default:
			r.data, r.err = r.more(r.end)
			r.end += int64(len(r.data))
		}
	}
}

// explain returns the reader's own error if it has one: err then only comes from the zeros it gave.
func (r *bitReader) explain(err error) error {
	switch r.err {
	case nil:
		return err
	case io.EOF: //nolint:errorlint // an error that wraps it is passed on as it is
		return io.ErrUnexpectedEOF
	}
	return r.err
}
