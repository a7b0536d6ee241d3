package bzip2

import (
	"bytes"
	"errors"
	"io"
)

// A Part is a block, or what stands between the blocks of two streams. One that [Survey] has found
// may be there by chance, inside a block.
type Part struct {
	Start, End int64 // bit offsets
	IsBlock    bool
	CRC        int64 // of the block, or of the stream that ends
	BlockSize  int   // of the block, or the limit of the stream that starts; 0 if none does
	Size       int64 // of the block, decompressed
}

// Survey returns the parts that start between two byte offsets of src. It leaves out what is damaged,
// so the only errors are those of src.
func Survey(src io.ReaderAt, from, to int64) (parts []Part, err error) {
	// A marker by chance is rare, and each may cost as much as a block.
	const maxFailures = 16
	c := cursor{src: src}
	bit, output := 8*from, int64(0)
	for failures := 0; failures < maxFailures && !isTooDense(output, bit/8-from); {
		if bit > 0 {
			bit = c.nextMarker(bit, 8*to)
		}
		if bit >= 8*to {
			break
		}
		part, b, err := c.readPart(bit)
		if err != nil {
			failures++
			bit++
			continue
		}
		if b != nil {
			part.Size, _ = io.Copy(io.Discard, blockReader{b}) // neither can fail
			b.free()
		}
		parts = append(parts, part)
		output += part.Size
		bit = part.End
	}
	return parts, c.err
}

// isTooDense reports whether data expands so much that it may be hostile. Such data is left to a
// Reader, whose caller has the limit. It must therefore hold long before that limit is reached.
func isTooDense(output, input int64) bool { return output > 64<<20 && output/1000 > input }

// A cursor reads parts at any bit offset.
type cursor struct {
	src    io.ReaderAt
	err    error // the first of src, other than io.EOF
	buffer [16 << 10]byte
}

// read returns some of the input from a byte offset on. It is valid until the next call.
func (c *cursor) read(offset int64) ([]byte, error) {
	if c.err != nil {
		return nil, c.err
	}
	n, err := c.src.ReadAt(c.buffer[:], offset)
	switch {
	case err != nil && err != io.EOF: // a wrapped EOF is a failure
		c.err = err
		return nil, err
	case n == 0:
		return nil, io.EOF
	}
	return c.buffer[:n], nil
}

// nextMarker returns the bit offset of the first marker from a bit on. If there is none before the
// bit limit, the result is at least that.
func (c *cursor) nextMarker(bit, limit int64) int64 {
	for bit < limit {
		base := bit / 8
		data, _ := c.read(base) // an error is in c.err
		if marker, at := findMarker(data, int(bit%8)); marker != 0 {
			return 8*base + int64(at)
		}
		if len(data) < len(c.buffer) {
			break
		}
		bit = 8*(base+int64(len(data))) - markerBits + 1
	}
	return limit
}

// readPart reads the part at a bit offset, but for its Size. If it is a block, the caller must free that.
func (c *cursor) readPart(bit int64) (Part, *block, error) {
	r := bitReader{more: c.read}
	r.seek(nil, bit/8, bit)
	part := Part{Start: bit}
	if bit > 0 {
		switch r.read(markerBits) {
		case blockMarker:
			b, err := decodeBlock(&r, maxBlockSize)
			if err != nil {
				return part, nil, err
			}
			return Part{Start: bit, End: b.end, IsBlock: true, CRC: int64(b.crc), BlockSize: b.size}, b, nil
		case endMarker:
			part.CRC = int64(r.read(32))
			r.align()
		default:
			return part, nil, r.explain(errMarker)
		}
	}
	if err := r.explain(nil); err != nil {
		return part, nil, err
	}
	part.End = r.offset()
	blockSize, err := readHeader(&r, bit == 0)
	if errors.Is(err, io.EOF) {
		return part, nil, c.err
	}
	part.End, part.BlockSize = r.offset(), blockSize
	return part, nil, err
}

// A blockReader is an io.Reader of a block's output.
type blockReader struct{ block *block }

func (r blockReader) Read(p []byte) (int, error) {
	if n := r.block.read(p); n > 0 {
		return n, nil
	}
	return 0, io.EOF
}

// bytes returns all of the block's output.
func (r blockReader) bytes() []byte {
	var all bytes.Buffer
	all.Grow(len(r.block.unread) + bytes.MinRead)
	_, _ = all.ReadFrom(r) // it cannot fail
	return all.Bytes()
}
