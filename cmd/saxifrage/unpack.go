package main

import (
	"bufio"
	"compress/gzip"
	"errors"
	"io"
	"strings"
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
	{gzipMagic, gzipped}, {bzip2Magic, bzipped}, {"\xfd7zXZ\x00", xzipped}, {"PK\x03\x04", zipped}, {"PK\x05\x06", zipped},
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
