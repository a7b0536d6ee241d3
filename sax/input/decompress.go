package input

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"sync"

	"github.com/saxifrage-xml/saxifrage/internal/bzip2"
)

// A compression is a format of compressed data.
type compression struct {
	name       string
	magics     []string
	newDecoder func() decoder
	decoders   sync.Pool
	runsAhead  bool // its decoder has goroutines of its own
	isStrict   bool // its own programs refuse other bytes after a stream, so those are damage
}

// A decoder reads compressed data, which may be made of several streams in a row.
type decoder interface {
	// start begins a stream. Read then reads it, and returns io.EOF at its end.
	start(from *bufio.Reader, o *options) error
	io.Reader
	// next returns nil if another stream follows, or else io.EOF, errTrailingData or an error.
	next(from *bufio.Reader) error
	// release drops the input, so that the decoder can be pooled. It returns how many bytes
	// have been decoded and not read, if they can be many.
	release() (unread int)
}

// expectMagic is a decoder's next, for formats that allow nothing between streams.
func expectMagic(from *bufio.Reader, magics ...string) error {
	if _, err := from.Peek(1); err != nil {
		return err
	}
	found, err := startsWith(from, magics...)
	if err == nil && !found {
		return errTrailingData
	}
	return unexpectedEOF(err)
}

// A decompressor reads all the streams of compressed data, within the limits.
type decompressor struct {
	format  *compression
	from    *bufio.Reader // reads meter
	meter   *meter
	options *options
	ratio   *ratioLimit

	decoder  decoder // nil before the first Read
	inStream bool
	output   int64 // so far; no more than that of the decoder's window is in use
	err      error
	trailing trailingData // complete once err is io.EOF
}

func (d *decompressor) Read(p []byte) (int, error) {
	n := 0
	for n == 0 && d.err == nil && len(p) > 0 {
		var err error
		n, err = d.step(p)
		d.err = formatError(d.format.name, d.skipTrailingData(err))
	}
	d.meter.add(-n)
	d.output += int64(n)
	if err := d.ratio.add(n); err != nil {
		d.err = err
		return 0, err
	}
	return n, d.err
}

// skipTrailingData returns err, unless that says that other bytes follow. It then reads those.
func (d *decompressor) skipTrailingData(err error) error {
	if skipped, ok := errors.AsType[*bzip2.TrailingDataError](err); ok {
		d.trailing = trailingData{size: skipped.Size, hasNonZero: !skipped.IsZeros}
		return io.EOF
	}
	if !errors.Is(err, errTrailingData) {
		return err
	}
	d.trailing.onlyBlank = d.format.isStrict
	return d.trailing.readFrom(d.from)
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
	_ = d.ratio.add(d.decoder.release()) // the next member meets the error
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
