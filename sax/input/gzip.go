package input

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
)

const gzipMagic = "\x1f\x8b"

var (
	gzipFormat    = &compression{name: "gzip", magics: []string{gzipMagic}, newDecoder: func() decoder { return new(gzipDecoder) }}
	deflateFormat = &compression{name: "deflate", newDecoder: func() decoder { return new(deflateDecoder) }}
)

// The flags of a gzip header.
const (
	gzipHasHeaderCRC = 1 << (iota + 1)
	gzipHasExtra
	gzipHasName
	gzipHasComment
	gzipFirstReserved
)

// A gzipDecoder reads one stream at a time. RFC 1952 has the format. Package gzip is not used for
// that, since it refuses a name or comment of 512 bytes or more.
type gzipDecoder struct {
	deflateDecoder
	from      *bufio.Reader
	crc, size uint32 // of the header while that is read, and then of the output
}

func (d *gzipDecoder) start(from *bufio.Reader, o *options) error {
	d.from, d.crc = from, 0
	if err := d.skipHeader(); err != nil {
		return err
	}
	d.crc, d.size = 0, 0
	return d.deflateDecoder.start(from, o)
}

func (d *gzipDecoder) skipHeader() error {
	const fixedSize, methodAt, flagsAt, deflate = 10, 2, 3, 8
	fixed, err := d.take(fixedSize)
	if err != nil {
		return err
	}
	flags := fixed[flagsAt]
	if fixed[methodAt] != deflate || flags >= gzipFirstReserved {
		return gzip.ErrHeader
	}
	for _, field := range []struct {
		flag byte
		skip func() error
	}{{gzipHasExtra, d.skipExtra}, {gzipHasName, d.skipString}, {gzipHasComment, d.skipString}, {gzipHasHeaderCRC, d.checkHeaderCRC}} {
		if flags&field.flag == 0 {
			continue
		}
		if err := field.skip(); err != nil {
			return err
		}
	}
	return nil
}

// take returns the next n bytes, which must fit the buffer, and adds them to the checksum. They are
// valid until the next read.
func (d *gzipDecoder) take(n int) ([]byte, error) {
	data, err := d.from.Peek(n)
	if err != nil {
		return nil, err
	}
	d.crc = crc32.Update(d.crc, crc32.IEEETable, data)
	_, err = d.from.Discard(n)
	return data, err
}

func (d *gzipDecoder) skipExtra() error {
	size, err := d.take(2)
	if err != nil {
		return err
	}
	for left := int(binary.LittleEndian.Uint16(size)); left > 0 && err == nil; left -= bufferSize {
		_, err = d.take(min(left, bufferSize))
	}
	return err
}

func (d *gzipDecoder) skipString() error {
	for {
		data, err := d.from.ReadSlice(0)
		d.crc = crc32.Update(d.crc, crc32.IEEETable, data)
		if !errors.Is(err, bufio.ErrBufferFull) {
			return err
		}
	}
}

func (d *gzipDecoder) checkHeaderCRC() error {
	want := uint16(d.crc)
	stored, err := d.take(2)
	if err == nil && binary.LittleEndian.Uint16(stored) != want {
		return gzip.ErrHeader
	}
	return err
}

func (d *gzipDecoder) Read(p []byte) (int, error) {
	n, err := d.deflateDecoder.Read(p)
	d.crc = crc32.Update(d.crc, crc32.IEEETable, p[:n])
	d.size += uint32(n)
	if isEOF(err) {
		return n, d.checkTrailer()
	}
	return n, err
}

// checkTrailer returns io.EOF if the stream's checksum and size are right.
func (d *gzipDecoder) checkTrailer() error {
	want := uint64(d.size)<<32 | uint64(d.crc)
	stored, err := d.take(8)
	switch {
	case err != nil:
		return unexpectedEOF(err)
	case binary.LittleEndian.Uint64(stored) != want:
		return gzip.ErrChecksum
	}
	return io.EOF
}

func (d *gzipDecoder) next(from *bufio.Reader) error { return expectMagic(from, gzipMagic) }

// A deflateDecoder reads the bare data of a zip member.
type deflateDecoder struct{ io.Reader }

func (d *deflateDecoder) start(from *bufio.Reader, _ *options) error {
	if d.Reader == nil {
		d.Reader = flate.NewReader(from)
		return nil
	}
	return d.Reader.(flate.Resetter).Reset(from, nil)
}

func (d *deflateDecoder) next(*bufio.Reader) error { return io.EOF }

func (d *deflateDecoder) release() int { return 0 } // it holds only the pooled buffer
