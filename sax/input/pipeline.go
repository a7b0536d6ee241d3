package input

import (
	"bufio"
	"io"
	"slices"
	"sync"
)

const bufferSize = 32 << 10

var bufferPool = sync.Pool{New: func() any { return bufio.NewReaderSize(nil, bufferSize) }}

// A pipeline builds the readers that are stacked on a file or member, and keeps what they must give back.
type pipeline struct {
	options      *options
	ratio        *ratioLimit
	decompressor *decompressor // nil if the data is not compressed
	releases     []func()      // from the bottom of the stack up
}

func (p *pipeline) onRelease(release func()) { p.releases = append(p.releases, release) }

// release ends the readers' goroutines and pools their memory. Nothing may read from them after it.
func (p *pipeline) release() {
	for _, release := range slices.Backward(p.releases) {
		release()
	}
	p.releases = nil
}

func (p *pipeline) buffer(from io.Reader) *bufio.Reader {
	r := bufferPool.Get().(*bufio.Reader)
	r.Reset(from)
	p.onRelease(func() {
		r.Reset(nil)
		bufferPool.Put(r)
	})
	return r
}

func (p *pipeline) readAhead(from io.Reader) io.Reader {
	r := &aheadReader{from: from}
	p.onRelease(r.release)
	return r
}

// decompress may be called only once.
func (p *pipeline) decompress(format *compression, from *bufio.Reader) io.Reader {
	p.decompressor = &decompressor{format: format, from: from, options: p.options, ratio: p.ratio}
	p.onRelease(p.decompressor.release)
	return p.decompressor
}

// decompressAhead is decompress on another goroutine.
func (p *pipeline) decompressAhead(format *compression, from *bufio.Reader) io.Reader {
	r := p.decompress(format, from)
	if format.runsAhead {
		return r
	}
	return p.readAhead(r)
}

// padding returns a warning or nil. It may be called once the decompressed data has given io.EOF.
func (p *pipeline) padding() error {
	if p.decompressor == nil || !p.decompressor.padded {
		return nil
	}
	return formatError(p.decompressor.format.name, errPadding)
}

// A peekedReader reads what detection has buffered, and then goes past the buffer. The reader below
// must repeat an error that came along with bytes.
type peekedReader struct {
	buffer *bufio.Reader
	from   io.Reader // which the buffer reads
}

func (r *peekedReader) Read(p []byte) (int, error) {
	if r.buffer.Buffered() > 0 {
		return r.buffer.Read(p)
	}
	return r.from.Read(p)
}
