package input

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
)

var (
	errBeforeZip = errors.New("zip: the file has bytes before its archive, which are not read")
	errEncrypted = errors.New("zip: the member is encrypted, which is not supported")
)

// zipMethods are the ways to compress a member that can be read, beside zip.Store.
var zipMethods = map[uint16]*compression{zip.Deflate: deflateFormat, 12: bzip2Format, 93: zstdFormat, 95: xzFormat}

var otherZipMethods = map[uint16]string{
	1: "Shrink", 2: "Reduce", 3: "Reduce", 4: "Reduce", 5: "Reduce", 6: "Implode", 9: "Deflate64", 14: "LZMA", 98: "PPMd",
}

type zipArchive struct {
	stream      *stream
	reader      *zip.Reader
	storedNames []string // of reader's files, before they were decoded
	unread      []error  // the warnings about bytes around the archive
	visited     int      // how many of reader's files next has passed
	current     *zip.File
}

func openZip(s *stream) (*zipArchive, error) {
	file, err := randomAccess(s)
	if err != nil {
		return nil, formatError("zip", err)
	}
	s.source.fromAt = file
	s.ratio.size = file.Size()
	reader, unread, err := readZipIndex(&s.source, file.Size())
	if err != nil {
		return nil, formatError("zip", err)
	}
	a := &zipArchive{stream: s, reader: reader, unread: unread}
	for _, member := range reader.File {
		a.storedNames = append(a.storedNames, member.Name)
		member.Name = zipName(&member.FileHeader) // so that FS finds it by that name too
	}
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

// readZipIndex opens the last archive in file. The warnings tell what else is there.
func readZipIndex(file io.ReaderAt, size int64) (reader *zip.Reader, warnings []error, err error) {
	bounds, after, err := findLastZip(file, size)
	if err != nil {
		return nil, nil, err
	}
	reader, err = zip.NewReader(file, bounds.end)
	if errors.Is(err, zip.ErrFormat) {
		return nil, nil, errNoIndex
	}
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written under a member's name
		return nil, nil, unexpectedEOF(err)
	}
	if after.hasNonZero {
		warnings = append(warnings, fmt.Errorf("zip: what follows the archive is not read: %s", countBytes(after.size)))
	}
	isFirst, err := listsFirstMember(file, reader.File)
	if isFirst || err != nil || bounds.end == zipEndSize {
		return reader, warnings, err
	}
	return reader, append(warnings, errBeforeZip), checkCompleteBefore(file, bounds.start)
}

func (a *zipArchive) next() (entry, error) {
	for a.visited < len(a.reader.File) {
		if err := a.stream.ratio.add(0); err != nil {
			return entry{}, err
		}
		a.current = a.reader.File[a.visited]
		storedName := a.storedNames[a.visited]
		a.visited++
		// Other types count as regular: zip marks what it has read from a pipe as a pipe.
		if mode := a.current.Mode(); !mode.IsDir() {
			return entry{name: a.current.Name, storedName: storedName, isRegular: mode&fs.ModeSymlink == 0}, nil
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

func (a *zipArchive) warnings() []error { return a.unread }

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
	if len(z.decompressors) == 0 {
		z.decompress(z.format, z.from)
	}
	n, err := z.decompressors[0].Read(p)
	if errors.Is(err, errDamagedStream) {
		return n, io.EOF // the member's size and checksum tell whether anything is lost
	}
	return n, err
}

func (z *zipDecompressor) Close() error {
	z.release()
	z.from = nil
	return nil
}
