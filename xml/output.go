package xml

import (
	"bufio"
	"bytes"
	"errors"
	"sync"
)

// An output is where a printer's bytes go. They are appended to buf, and passed on by commit: at the end
// of each call from the program, and whenever buf has grown large.
type output struct {
	buf    []byte
	to     *bufio.Writer // nil for Marshal, which keeps the bytes
	err    error         // the first of writing
	closed bool

	// For Marshal.
	chunks  [][]byte // they come before buf
	flushed int      // how much of buf encoding/xml would have flushed by now, or -1 for a part of the chunks
}

var errClosedEncoder = errors.New("use of closed Encoder")

// commitSize is the size of buf from which a long value's bytes are passed on.
const commitSize = 32 << 10

// A chunk has room for commitSize bytes, and for the element that goes past that.
type chunk [commitSize + 8<<10]byte

var idleChunks = sync.Pool{New: func() any { return new(chunk) }}

func newChunk() []byte { return idleChunks.Get().(*chunk)[:0] }

func releaseChunk(b []byte) {
	if cap(b) == len(chunk{}) {
		idleChunks.Put((*chunk)(b[:cap(b)]))
	}
}

// commit passes on buf, and returns the first error of writing.
func (o *output) commit() error {
	if o.closed && o.err == nil {
		o.err = errClosedEncoder
	}
	switch {
	case o.to == nil && o.err == nil:
		if len(o.buf) >= commitSize {
			o.chunks = append(o.chunks, o.buf)
			o.buf = newChunk()
			o.flushed = -1
		}
		return nil
	case len(o.buf) <= o.available():
		if o.err == nil {
			_, o.err = o.to.Write(o.buf)
		}
	default:
		// Small pieces make the buffer write as much, and as often, as it does for encoding/xml.
		for rest := o.buf; len(rest) > 0 && o.err == nil; {
			size := min(len(rest), max(o.available(), 1))
			_, o.err = o.to.Write(rest[:size])
			rest = rest[size:]
		}
	}
	o.buf = o.buf[:0]
	return o.err
}

func (o *output) available() int {
	if o.to == nil {
		return 0
	}
	return o.to.Available()
}

func (o *output) flush() error {
	if o.to == nil {
		o.flushed = len(o.buf)
		return nil
	}
	if len(o.buf) > 0 {
		_ = o.commit() // the buffer keeps the error too
	}
	return o.to.Flush()
}

// isFlushed reports whether nothing has been written since the latest flush.
func (o *output) isFlushed() bool {
	if o.to == nil {
		return o.flushed == len(o.buf)
	}
	return len(o.buf) == 0 && o.to.Buffered() == 0
}

// all returns a copy of all that Marshal has written.
func (o *output) all() []byte {
	if len(o.chunks) == 0 && len(o.buf) == 0 {
		return nil
	}
	if len(o.chunks) == 0 {
		return bytes.Clone(o.buf)
	}
	all := bytes.Join(append(o.chunks, o.buf), nil)
	for _, b := range o.chunks {
		releaseChunk(b)
	}
	return all
}
