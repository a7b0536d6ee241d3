package input

import (
	"io"
	"os"
)

// Open opens a file that is plain, compressed, or an archive of one member. The caller must close it.
//
// For a folder, or an archive of several members, the error is a [*MembersError]. A tar archive has no
// index, so there the error comes from Read, at the end of the first member and in place of io.EOF.
func Open(name string, opts ...Option) (*File, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	s, isFolder, err := openPath(name, o)
	switch {
	case err != nil:
		return nil, err
	case isFolder:
		return nil, listFolder(name, false)
	}
	return openOnly(s)
}

// NewReader is [Open] for a stream. It waits for the first bytes, to see what they are. If r is also an
// io.ReaderAt and an io.Seeker that works, a zip archive is read in place, from r's position on.
func NewReader(r io.Reader, opts ...Option) (*File, error) {
	o, err := newOptions(opts)
	if err != nil {
		return nil, err
	}
	s, err := openStream("", r, nil, o)
	if err != nil {
		return nil, err
	}
	return openOnly(s)
}

func openPath(name string, o *options) (s *stream, isFolder bool, err error) {
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return nil, true, nil
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, false, err
	}
	s, err = openStream(name, file, file, o)
	return s, false, err
}

// openOnly returns the one document in s. It closes s if it fails.
func openOnly(s *stream) (*File, error) {
	var f *File
	var err error
	switch s.kind {
	case documentKind:
		f = openDocument(s)
	case tarKind:
		f, err = newTarArchive(s).openOnly()
	case zipKind:
		f, err = openOnlyInZip(s)
	}
	if err != nil {
		s.close(nil)
		return nil, err
	}
	f.close = func() { s.close(f) }
	return f, nil
}

func openDocument(s *stream) *File {
	return &File{
		Name:     s.name,
		isPlain:  len(s.decompressors) == 0,
		pipeline: pipeline{options: s.options},
		content:  s.content,
		atEOF:    func() ([]error, error) { return s.trailingWarnings(), io.EOF },
	}
}
