package input

import (
	"io"
	"os"
)

// randomAccess returns all of s, of which only the buffer has been read. If the source cannot seek,
// that is a copy in a temporary file, which is removed when s is closed.
func randomAccess(s *stream) (*io.SectionReader, error) {
	if section := inPlace(s.source.from, s.ratio.input.Load()); section != nil {
		return section, nil
	}
	file, err := os.CreateTemp("", "saxifrage-*.zip")
	if err != nil {
		return nil, err
	}
	// Without a name it cannot outlive the process. Windows removes no file that is open.
	isRemoved := os.Remove(file.Name()) == nil
	s.onRelease(func() {
		_ = file.Close() // only a copy
		if !isRemoved {
			_ = os.Remove(file.Name()) // likewise
		}
	})
	size, err := io.Copy(file, s.content)
	return io.NewSectionReader(file, 0, size), err
}

// inPlace returns r from where it stood before so many bytes were read, or nil if it cannot seek.
func inPlace(r io.Reader, read int64) *io.SectionReader {
	file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	position, err := file.Seek(0, io.SeekCurrent)
	if err != nil || position < read {
		return nil
	}
	end, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil
	}
	start := position - read
	return io.NewSectionReader(file, start, end-start)
}
