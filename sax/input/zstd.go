package input

import (
	"bufio"
	"encoding/binary"
	"io"

	"github.com/klauspost/compress/zstd"
)

// zstdMagics start a frame, or one of the 16 kinds of skippable frame.
var zstdMagics = func() []string {
	magics := []string{zstdFrameMagic}
	for kind := range byte(16) {
		magics = append(magics, string([]byte{0x50 + kind, 0x2a, 0x4d, 0x18}))
	}
	return magics
}()

const (
	zstdFrameMagic = "\x28\xb5\x2f\xfd"
	maxZstdWindow  = 1 << 41 // about the most that a header can ask for
)

var zstdFormat = &compression{name: "zstd", magics: zstdMagics, newDecoder: func() decoder { return new(zstdDecoder) }, isStrict: true}

// A zstdDecoder reads one frame at a time. RFC 8878 has the format.
type zstdDecoder struct {
	decoder *zstd.Decoder
	frame   partReader
	header  zstd.Header
}

func (d *zstdDecoder) start(from *bufio.Reader, o *options) error {
	if err := d.peekHeader(from); err != nil {
		return err
	}
	if d.header.Skippable {
		_, err := io.CopyN(io.Discard, from, int64(d.header.HeaderSize)+int64(d.header.SkippableSize))
		return err
	}
	window := d.header.WindowSize
	if d.header.SingleSegment {
		window = d.header.FrameContentSize
	}
	if window > uint64(o.maxWindow) {
		return windowError("the zstd window", o.maxWindow)
	}
	if d.decoder == nil {
		// With a concurrency of 1 it starts no goroutines, and needs no Close.
		decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxZstdWindow))
		if err != nil {
			return err
		}
		d.decoder = decoder
	}
	d.frame = partReader{from: from, left: d.header.HeaderSize, measure: d.measureBlock}
	return d.decoder.Reset(&d.frame)
}

// peekHeader waits for no byte past the header.
func (d *zstdDecoder) peekHeader(from *bufio.Reader) error {
	for n := len(zstdFrameMagic) + 2; ; n++ {
		head, err := from.Peek(n)
		if err != nil {
			return err
		}
		if err := d.header.Decode(head); err != io.ErrUnexpectedEOF { //nolint:errorlint // documented as unwrapped
			return err
		}
	}
}

func (d *zstdDecoder) measureBlock() (int, error) {
	const headerSize, checksumSize, repeatedByte = 3, 4, 1
	head, err := d.frame.from.Peek(headerSize)
	if err != nil {
		return 0, err
	}
	header := int(binary.LittleEndian.Uint16(head)) | int(head[2])<<16
	isLast, kind, size := header&1 != 0, header>>1&3, header>>3
	if kind == repeatedByte {
		size = 1
	}
	if isLast {
		d.frame.measure = nil
		if d.header.HasCheckSum {
			size += checksumSize
		}
	}
	return headerSize + size, nil
}

func (d *zstdDecoder) Read(p []byte) (int, error) {
	if d.header.Skippable {
		return 0, io.EOF
	}
	return d.decoder.Read(p)
}

func (d *zstdDecoder) next(from *bufio.Reader) error { return expectMagic(from, zstdMagics...) }

func (d *zstdDecoder) release() int { return 0 } // it holds only the pooled buffer
