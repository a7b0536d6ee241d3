package main

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
)

const stdinName = "<stdin>"

// An inputError is a failure to read a file that the command line names.
type inputError struct {
	file  string
	cause error
}

func (e *inputError) Error() string {
	cause := e.cause
	if inner, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = inner.Err
	}
	return "cannot read " + cmp.Or(e.file, stdinName) + ": " + cause.Error()
}

// A source is a file that the command line names, as it is stored.
type source struct {
	*bufio.Reader
	systemID string // empty for standard input
	from     io.Reader
	opened   *os.File // nil for standard input
	size     int64    // 0 if it is not known
	done     atomic.Int64
}

func (c *command) openSource(name string) (*source, error) {
	s := &source{from: c.stdin}
	if name != "-" {
		file, err := os.Open(name)
		if err != nil {
			return nil, &inputError{name, err}
		}
		s.from, s.opened = file, file
		s.systemID = name
		if strings.Contains(name, ":") && !filepath.IsAbs(name) {
			s.systemID = "./" + name // or it would be taken for a URI
		}
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			s.size = info.Size()
		}
	}
	widenPipe(s.from)
	s.Reader = bufio.NewReader(&countingReader{s.from, &s.done})
	return s, nil
}

func (s *source) close() {
	if s.opened != nil {
		_ = s.opened.Close() // only read
	}
}

// A countingReader adds up what is read, and does not read again after the end: a terminal would wait.
type countingReader struct {
	from  io.Reader
	count *atomic.Int64
}

func (r *countingReader) Read(b []byte) (int, error) {
	if r.from == nil {
		return 0, io.EOF
	}
	n, err := r.from.Read(b)
	r.count.Add(int64(n))
	if err == io.EOF {
		r.from = nil
	}
	return n, err
}

// An input is one document's bytes, unpacked.
type input struct {
	systemID string
	archive  fs.FS // that it is a member of, or nil
	unpacked io.Reader
	source   *source
	command  *command
}

func (in *input) Read(b []byte) (int, error) {
	c := in.command
	// A live stream's output should not wait for more input. An error stays in the buffer.
	if err := c.out.Flush(); err != nil {
		return 0, err
	}
	c.report.showProgress(cmp.Or(in.source.systemID, stdinName), in.source.done.Load(), in.source.size)
	n, err := in.unpacked.Read(b)
	c.out.meter.input.Add(int64(n))
	switch {
	case errors.Is(err, errPadding):
		c.report.note(cmp.Or(in.systemID, stdinName) + ": warning: " + err.Error())
		return n, io.EOF
	case err != nil && err != io.EOF:
		return n, &inputError{in.systemID, err}
	}
	return n, err
}

// eachInput calls use for each document in the named file, until that returns false.
func (c *command) eachInput(name string, members []string, use func(*input) (goOn bool)) error {
	s, err := c.openSource(name)
	if err != nil {
		return err
	}
	defer s.close()
	p, err := packingOf(s.Reader)
	switch {
	case err != nil:
	case p == zipped:
		err = c.eachMember(s, members, use)
	case len(members) > 0:
		err = errors.New("it is no zip archive, so --member cannot pick from it")
	case p == unpacked:
		use(&input{systemID: s.systemID, unpacked: s, source: s, command: c})
	default:
		err = c.usePacked(s, p, use)
	}
	if err != nil {
		return &inputError{s.systemID, err}
	}
	return nil
}

func (c *command) usePacked(s *source, p packing, use func(*input) bool) error {
	r, err := unpack(s.Reader, p)
	if err != nil {
		return err
	}
	defer r.Close() //nolint:errcheck // only read
	use(&input{systemID: s.systemID, unpacked: r, source: s, command: c})
	return nil
}
