package input

import (
	"archive/tar"
	"bytes"
	"errors"
	"io"
	"strings"
)

// maxKeptSize is the largest member that Keep holds in memory.
const maxKeptSize = 4 << 20

type tarArchive struct {
	stream   *stream
	input    eofReader
	reader   *tar.Reader
	header   *tar.Header // of the current entry
	trailing trailingData
}

func newTarArchive(s *stream) *tarArchive {
	a := &tarArchive{stream: s, input: eofReader{from: s.content.buffer}}
	a.reader = tar.NewReader(&a.input)
	return a
}

func (a *tarArchive) next() (entry, error) {
	const volumeLabel, folderListing = 'V', 'D' // GNU's
	for {
		header, err := a.reader.Next()
		if isEOF(err) {
			return entry{}, formatError("tar", a.readToEnd())
		}
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) { // nothing is written under a member's name
			return entry{}, formatError("tar", err)
		}
		if err := a.stream.ratio.add(0); err != nil {
			return entry{}, err
		}
		a.header = header
		switch header.Typeflag {
		case tar.TypeDir, tar.TypeXGlobalHeader, volumeLabel, folderListing:
		case tar.TypeReg, tar.TypeCont, tar.TypeGNUSparse:
			return entry{name: trimDotSlash(header.Name), isRegular: true}, nil
		default:
			return entry{name: trimDotSlash(header.Name)}, nil
		}
	}
}

// readToEnd reads what follows the last entry, which verifies the checksum of a compressed archive.
// It returns io.EOF if all is well.
func (a *tarArchive) readToEnd() error {
	if a.input.atEOF {
		return io.ErrUnexpectedEOF // archive/tar does not insist on the blocks that mark the end
	}
	return a.trailing.readFrom(a.stream.content)
}

func (a *tarArchive) open(e entry) (*File, error) {
	f := newMember(a, e.name, a.stream.options, a.stream.ratio)
	f.stored = &namedReader{"tar", a.reader}
	if isSparse(a.header) {
		f.stored = &ratioReader{f.stored, a.stream.ratio}
	}
	return f, nil
}

func isSparse(header *tar.Header) bool {
	for key := range header.PAXRecords {
		if strings.HasPrefix(key, "GNU.sparse.") {
			return true
		}
	}
	return header.Typeflag == tar.TypeGNUSparse
}

func (a *tarArchive) keep(f *File) bool {
	if a.header.Size > maxKeptSize {
		return false
	}
	data := make([]byte, a.header.Size)
	n, err := io.ReadFull(f.stored, data)
	f.stored = bytes.NewReader(data[:n])
	if err != nil {
		f.stored = io.MultiReader(f.stored, failingReader{unexpectedEOF(err)})
	}
	f.close = f.release
	return true
}

func (a *tarArchive) warnings() []error {
	return append([]error{a.trailing.warning("tar", "archive")}, a.stream.trailingWarnings()...)
}

func (a *tarArchive) close(current *File) { a.stream.close(current) }

// openOnly opens the first member, which fails at its end if there is a second.
func (a *tarArchive) openOnly() (*File, error) {
	first, err := nextMember(a)
	if isEOF(err) {
		return nil, errNoFiles
	}
	if err != nil {
		return nil, err
	}
	f, err := a.open(first)
	if err != nil {
		return nil, err
	}
	f.atEOF = func() ([]error, error) {
		second, err := nextMember(a)
		if isEOF(err) {
			return a.warnings(), err
		}
		if err != nil {
			return nil, err
		}
		several := new(MembersError)
		several.add(first.name)
		several.add(second.name)
		return nil, several
	}
	return f, nil
}

// An eofReader notes whether a Read has found nothing left.
type eofReader struct {
	from  io.Reader
	atEOF bool
}

func (r *eofReader) Read(p []byte) (int, error) {
	n, err := r.from.Read(p)
	r.atEOF = n == 0 && isEOF(err)
	return n, err
}

type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }
