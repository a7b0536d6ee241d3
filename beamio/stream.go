package beamio

import (
	"io"
)

// A stream is an io.ReaderAt over a file that can only be opened at its start. Unless it can then seek,
// it reads past what lies before an offset, and to go back it opens the file again.
type stream struct {
	open   func() (io.ReadCloser, error)
	reader io.ReadCloser // nil until it is needed
	offset int64         // of reader
}

func (s *stream) ReadAt(b []byte, offset int64) (n int, err error) {
	err = s.seek(offset)
	for err == nil && n < len(b) {
		var read int
		read, err = s.reader.Read(b[n:])
		n += read
		s.offset += int64(read)
	}
	if err != nil {
		_ = s.Close() // its place is unknown now
	}
	return n, err
}

func (s *stream) seek(offset int64) (err error) {
	_, canSeek := s.reader.(io.Seeker)
	if s.reader == nil || offset < s.offset && !canSeek {
		if err := s.reopen(); err != nil {
			return err
		}
	}
	if seeker, ok := s.reader.(io.Seeker); ok {
		s.offset, err = seeker.Seek(offset, io.SeekStart)
		return err
	}
	n, err := io.CopyN(io.Discard, s.reader, offset-s.offset)
	s.offset += n
	return err
}

func (s *stream) reopen() error {
	_ = s.Close() // only read
	reader, err := s.open()
	if err == nil {
		s.reader, s.offset = reader, 0
	}
	return err
}

func (s *stream) Close() error {
	reader := s.reader
	if reader == nil {
		return nil
	}
	s.reader = nil
	return reader.Close()
}
