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
	options       *options
	ratio         *ratioLimit
	decompressors []*decompressor // none if the data is not compressed
	releases      []func()        // from the bottom of the stack up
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

// decompress adds a layer that decompresses from.
func (p *pipeline) decompress(format *compression, from io.Reader) *decompressor {
	input := &meter{from: from, limit: p.ratio}
	d := &decompressor{format: format, from: p.buffer(input), meter: input, options: p.options, ratio: p.ratio}
	p.decompressors = append(p.decompressors, d)
	p.onRelease(d.release)
	return d
}

// unpack decompresses from on another goroutine. It also takes off a second layer of gzip, which web
// servers add to files that have one.
func (p *pipeline) unpack(format *compression, from *peekedReader) (*peekedReader, error) {
	content := p.decompressAhead(format, from)
	if format != gzipFormat {
		return content, nil
	}
	isGzip, err := startsWith(content.buffer, gzipMagic)
	if isGzip && !hasTarHeader(content.buffer) {
		content = p.decompressAhead(format, content)
	}
	return content, ignoreEOF(err)
}

func (p *pipeline) decompressAhead(format *compression, from io.Reader) *peekedReader {
	d := p.decompress(format, from)
	if format.runsAhead {
		return p.peekable(d)
	}
	return p.peekable(p.readAhead(d))
}

// trailingWarnings may be called once the decompressed data has given io.EOF.
func (p *pipeline) trailingWarnings() (warnings []error) {
	for _, d := range slices.Backward(p.decompressors) {
		if warning := d.trailing.warning(d.format.name, "compressed data"); warning != nil {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

func (p *pipeline) peekable(from io.Reader) *peekedReader { return &peekedReader{p.buffer(from), from} }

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
