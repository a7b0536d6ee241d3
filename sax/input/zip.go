package input

import (
	"archive/zip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
)

var (
	errAroundZip = errors.New("zip: the file has bytes before or after its archive, which are not read")
	errEncrypted = errors.New("zip: the member is encrypted, which is not supported")
	errNoIndex   = fmt.Errorf("zip: the index at the end of the archive is missing or damaged: %w", io.ErrUnexpectedEOF)
)

// zipMethods are the ways to compress a member that can be read, beside zip.Store.
var zipMethods = map[uint16]*compression{zip.Deflate: deflateFormat, 12: bzip2Format, 93: zstdFormat, 95: xzFormat}

var otherZipMethods = map[uint16]string{
	1: "Shrink", 2: "Reduce", 3: "Reduce", 4: "Reduce", 5: "Reduce", 6: "Implode", 9: "Deflate64", 14: "LZMA", 98: "PPMd",
}

type zipArchive struct {
	stream  *stream
	size    int64
	reader  *zip.Reader
	rest    []*zip.File
	current *zip.File
}

func openZip(s *stream) (*zipArchive, error) {
	file, err := randomAccess(s)
	if err != nil {
		return nil, formatError("zip", err)
	}
	s.source.fromAt = file
	s.ratio.size = file.Size()
	reader, err := zip.NewReader(&s.source, file.Size())
	if errors.Is(err, zip.ErrFormat) {
		return nil, errNoIndex
	}
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written under a member's name
		return nil, formatError("zip", unexpectedEOF(err))
	}
	a := &zipArchive{stream: s, size: file.Size(), reader: reader, rest: reader.File}
	reader.RegisterDecompressor(zip.Store, func(r io.Reader) io.ReadCloser {
		return io.NopCloser(&ratioReader{r, s.ratio}) // members may overlap
	})
	for method, format := range zipMethods {
		reader.RegisterDecompressor(method, func(r io.Reader) io.ReadCloser {
			return &zipDecompressor{pipeline: pipeline{options: s.options, ratio: s.ratio}, format: format, from: r}
		})
	}
	return a, nil
}

func (a *zipArchive) next() (entry, error) {
	for len(a.rest) > 0 {
		if err := a.stream.ratio.add(0); err != nil {
			return entry{}, err
		}
		a.current, a.rest = a.rest[0], a.rest[1:]
		// Other types count as regular: zip marks what it has read from a pipe as a pipe.
		if mode := a.current.Mode(); !mode.IsDir() && !strings.HasSuffix(a.current.Name, `\`) {
			return entry{name: a.current.Name, isRegular: mode&fs.ModeSymlink == 0}, nil
		}
	}
	return entry{}, io.EOF
}

func (a *zipArchive) open(e entry) (*File, error) {
	if err := checkSupported(&a.current.FileHeader); err != nil {
		return nil, err
	}
	r, err := a.current.Open()
	if err != nil {
		return nil, formatError("zip", unexpectedEOF(err))
	}
	f := newMember(a, e.name, a.stream.options, a.stream.ratio)
	f.fsys = a.reader
	f.pipeline.onRelease(func() { _ = r.Close() }) // never fails
	f.stored = f.pipeline.readAhead(&namedReader{"zip", r})
	return f, nil
}

func checkSupported(header *zip.FileHeader) error {
	const encrypted = 1
	switch {
	case header.Flags&encrypted != 0:
		return errEncrypted
	case header.Method == zip.Store || zipMethods[header.Method] != nil:
		return nil
	}
	if name, ok := otherZipMethods[header.Method]; ok {
		return fmt.Errorf("zip: compression method %d (%s) is not supported", header.Method, name)
	}
	return fmt.Errorf("zip: compression method %d is not supported", header.Method)
}

func (a *zipArchive) keep(f *File) bool {
	a.stream.users.Add(1)
	f.close = func() { a.stream.close(f) }
	return true
}

func (a *zipArchive) warnings() []error {
	if len(a.reader.File) == 0 || a.startsWithMember() && a.endsWithIndex() {
		return nil
	}
	return []error{errAroundZip}
}

func (a *zipArchive) startsWithMember() bool {
	const headerSize, nameSizeAt, extraSizeAt = 30, 26, 28
	var header [headerSize]byte
	_, _ = a.stream.source.ReadAt(header[:], 0) // what cannot be read does not match
	nameSize := int64(binary.LittleEndian.Uint16(header[nameSizeAt:]))
	extraSize := int64(binary.LittleEndian.Uint16(header[extraSizeAt:]))
	return slices.ContainsFunc(a.reader.File, func(member *zip.File) bool {
		offset, err := member.DataOffset()
		return err == nil && offset == headerSize+nameSize+extraSize
	})
}

func (a *zipArchive) endsWithIndex() bool {
	const endSize = 22
	var magic [len(zipEndMagic)]byte
	_, _ = a.stream.source.ReadAt(magic[:], a.size-endSize-int64(len(a.reader.Comment))) // as above
	return string(magic[:]) == zipEndMagic
}

func (a *zipArchive) close(current *File) { a.stream.close(current) }

func openOnlyInZip(s *stream) (*File, error) {
	a, err := openZip(s)
	if err != nil {
		return nil, err
	}
	var all MembersError
	var only *zip.File
	for e, err := nextMember(a); err == nil; e, err = nextMember(a) {
		all.add(e.name)
		only = a.current
	}
	if len(all.Names) != 1 {
		return nil, all.orEmpty()
	}
	a.current = only
	f, err := a.open(entry{name: only.Name})
	if err != nil {
		return nil, memberError(only.Name, err)
	}
	s.options.warn(a.warnings()...)
	return f, nil
}

// A zipDecompressor reads one member for archive/zip, which verifies its size and checksum. It takes
// no memory before the first Read, since many members may be kept open.
type zipDecompressor struct {
	pipeline
	format *compression
	from   io.Reader
}

func (z *zipDecompressor) Read(p []byte) (int, error) {
	if z.from == nil {
		return 0, fs.ErrClosed
	}
	if z.decompressor == nil {
		z.decompress(z.format, z.buffer(z.from))
	}
	return z.decompressor.Read(p)
}

func (z *zipDecompressor) Close() error {
	z.release()
	z.from = nil
	return nil
}
