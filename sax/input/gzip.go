package input

import (
	"bufio"
	"io"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
)

const gzipMagic = "\x1f\x8b"

var (
	gzipFormat    = &compression{name: "gzip", magics: []string{gzipMagic}, newDecoder: func() decoder { return new(gzipDecoder) }}
	deflateFormat = &compression{name: "deflate", newDecoder: func() decoder { return &deflateDecoder{flate.NewReader(nil)} }}
)

type gzipDecoder struct{ gzip.Reader }

func (d *gzipDecoder) start(from *bufio.Reader, _ *options) error {
	err := d.Reset(from)
	d.Multistream(false)
	return err
}

func (d *gzipDecoder) next(from *bufio.Reader) error { return expectMagic(from, gzipMagic) }

func (d *gzipDecoder) release() {} // it holds only the pooled buffer

// A deflateDecoder reads the bare data of a zip member.
type deflateDecoder struct{ io.Reader }

func (d *deflateDecoder) start(from *bufio.Reader, _ *options) error {
	return d.Reader.(flate.Resetter).Reset(from, nil)
}

func (d *deflateDecoder) next(*bufio.Reader) error { return io.EOF }

func (d *deflateDecoder) release() {} // it holds only the pooled buffer
