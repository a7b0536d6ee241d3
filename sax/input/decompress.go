package input

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"sync"
)

// errPadding ends compressed data that is complete, and has other bytes after it.
var errPadding = errors.New("the compressed data is complete; the bytes after it are passed over")

// A compression is a format of compressed data.
type compression struct {
	name       string
	magics     []string
	newDecoder func() decoder
	decoders   sync.Pool
	runsAhead  bool // its decoder has goroutines of its own
}

// A decoder reads compressed data, which may be made of several streams in a row.
type decoder interface {
	// start begins a stream. Read then reads it, and returns io.EOF at its end.
	start(from *bufio.Reader, o *options) error
	io.Reader
	// next returns nil if another stream follows, or else io.EOF, errPadding or an error.
	next(from *bufio.Reader) error
	// release drops the input, so that the decoder can be pooled.
	release()
}

// expectMagic is a decoder's next, for formats that allow nothing between streams.
func expectMagic(from *bufio.Reader, magics ...string) error {
	if _, err := from.Peek(1); err != nil {
		return err
	}
	found, err := startsWith(from, magics...)
	if err == nil && !found {
		return errPadding
	}
	return unexpectedEOF(err)
}

// A decompressor reads all the streams of compressed data, within the limits.
type decompressor struct {
	format  *compression
	from    *bufio.Reader
	options *options
	ratio   *ratioLimit

	decoder  decoder // nil before the first Read
	inStream bool
	output   int64 // so far; no more than that of the decoder's window is in use
	err      error
	padded   bool // err is io.EOF, but other bytes follow
}

func (d *decompressor) Read(p []byte) (int, error) {
	n := 0
	for n == 0 && d.err == nil && len(p) > 0 {
		var err error
		n, err = d.step(p)
		if errors.Is(err, errPadding) {
			d.padded = true
			err = io.EOF
		}
		d.err = formatError(d.format.name, err)
	}
	d.output += int64(n)
	if err := d.ratio.add(n); err != nil {
		d.err = err
		return 0, err
	}
	return n, d.err
}

// step reads from the current stream or starts the next, but not both: the next may be long in coming.
func (d *decompressor) step(p []byte) (int, error) {
	if d.inStream {
		n, err := d.decoder.Read(p)
		d.inStream = !isEOF(err)
		return n, ignoreEOF(err)
	}
	if d.decoder == nil {
		d.decoder = d.format.getDecoder()
	} else if err := d.decoder.next(d.from); err != nil {
		return 0, err
	}
	d.inStream = true
	return 0, unexpectedEOF(d.decoder.start(d.from, d.options))
}

func (d *decompressor) release() {
	d.err = fs.ErrClosed
	if d.decoder == nil {
		return
	}
	const maxPooledWindow = 64 << 20
	d.decoder.release()
	if d.output <= maxPooledWindow {
		d.format.decoders.Put(d.decoder)
	}
	d.decoder = nil
}

func (c *compression) getDecoder() decoder {
	if d, ok := c.decoders.Get().(decoder); ok {
		return d
	}
	return c.newDecoder()
}
