package main

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"os/exec"
	"strings"
	"sync"
)

// A packing is how a file is stored.
type packing uint8

const (
	unpacked packing = iota
	gzipped
	bzipped
	xzipped
	zstandard
	zipped
)

const gzipMagic = "\x1f\x8b"

var magics = []struct {
	start   string
	packing packing
}{
	{gzipMagic, gzipped}, {"BZh", bzipped}, {"\xfd7zXZ\x00", xzipped}, {"PK\x03\x04", zipped}, {"PK\x05\x06", zipped},
	{"\x28\xb5\x2f\xfd", zstandard}, {"\x50\x2a\x4d\x18", zstandard}, // the second is how pzstd starts
}

// packingOf looks at r's first bytes. It waits for no more of them than it must.
func packingOf(r *bufio.Reader) (packing, error) {
	for _, magic := range magics {
		for n := 1; n <= len(magic.start); n++ {
			head, err := r.Peek(n)
			if err != nil && err != io.EOF {
				return unpacked, err
			}
			if string(head) == magic.start {
				return magic.packing, nil
			}
			if string(head) != magic.start[:n] {
				break
			}
		}
	}
	return unpacked, nil
}

// errPadding ends packed data that is complete, and has other bytes after it.
var errPadding = errors.New("the packed data is complete; the bytes after it are passed over")

// unpack returns what r holds. The work is done beside the reader's own.
func unpack(r *bufio.Reader, p packing) (io.ReadCloser, error) {
	switch p {
	case xzipped:
		return runUnpacker("xz", r)
	case zstandard:
		return runUnpacker("zstd", r)
	case bzipped:
		return unpackBzip2(r)
	}
	first, err := gzip.NewReader(r)
	if err != nil {
		return nil, err
	}
	return readAhead(&gzipMembers{first, r}), nil
}

// gzipMembers reads one member after another, and tells padding from a member that is cut off.
type gzipMembers struct {
	member *gzip.Reader
	rest   *bufio.Reader
}

func (g *gzipMembers) Read(b []byte) (int, error) {
	g.member.Multistream(false)
	n, err := g.member.Read(b)
	if !errors.Is(err, io.EOF) {
		return n, err
	}
	if n > 0 {
		return n, nil // the end comes again, and may have to wait for more input
	}
	switch next, err := g.rest.Peek(len(gzipMagic)); {
	case len(next) == 0:
		return 0, err
	case !strings.HasPrefix(gzipMagic, string(next)):
		return 0, errPadding
	}
	return 0, g.member.Reset(g.rest)
}

func unpackBzip2(r io.Reader) (io.ReadCloser, error) {
	tail := &tailKeeper{from: r}
	if _, err := exec.LookPath("lbzip2"); err != nil {
		return readAhead(&bzip2Streams{bzip2.NewReader(tail), tail}), nil
	}
	program, err := runUnpacker("lbzip2", tail)
	if err != nil {
		return nil, err
	}
	return struct {
		io.Reader
		io.Closer
	}{&bzip2Streams{program, tail}, program}, nil
}

// bzip2Streams tells padding from a stream that is cut off. lbzip2 says nothing of either if it is
// short, and compress/bzip2 refuses both.
type bzip2Streams struct {
	unpacked io.Reader
	packed   *tailKeeper
}

func (z *bzip2Streams) Read(b []byte) (int, error) {
	n, err := z.unpacked.Read(b)
	if err == nil {
		return n, nil
	}
	surplus, nearEnd := afterBzip2(z.packed.lastBytes())
	ended := err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF) && nearEnd && len(surplus) == 1
	switch {
	case ended && nearEnd && len(surplus) == 0:
		return n, io.EOF
	case ended && nearEnd && bytes.HasPrefix([]byte("BZh"), surplus):
		return n, io.ErrUnexpectedEOF
	case ended, errors.Is(err, bzip2.StructuralError("bad magic value in continuation file")):
		return n, errPadding
	}
	return n, err
}

// afterBzip2 returns what follows the end of a stream, if that is among the given last bytes. A
// stream ends with a number of 48 bits and a checksum of 32, and then fills its last byte.
func afterBzip2(last []byte) (surplus []byte, found bool) {
	const endNumber, endSize = 0x177245385090, 11
	for end := len(last); end >= endSize; end-- {
		for filling := range 8 {
			if binary.BigEndian.Uint64(last[end-endSize:])>>(8+filling)&(1<<48-1) == endNumber {
				return last[end:], true
			}
		}
	}
	return nil, false
}

// A tailKeeper remembers the last bytes that were read through it.
type tailKeeper struct {
	from io.Reader
	lock sync.Mutex
	last []byte
}

func (t *tailKeeper) Read(b []byte) (int, error) {
	const most = 16
	n, err := t.from.Read(b)
	t.lock.Lock()
	defer t.lock.Unlock()
	t.last = append(t.last, b[max(n-most, 0):n]...)
	t.last = t.last[max(len(t.last)-most, 0):]
	return n, err
}

func (t *tailKeeper) lastBytes() []byte {
	t.lock.Lock()
	defer t.lock.Unlock()
	return bytes.Clone(t.last)
}
