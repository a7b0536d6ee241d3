package main

import (
	"bufio"
	"cmp"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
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

// An input is one file, unpacked.
type input struct {
	systemID string // empty for standard input
	unpacked io.Reader
	file     *os.File
}

func (c *command) openInput(name string) (*input, error) {
	in := &input{}
	source := &watchedReader{from: c.stdin, command: c, name: stdinName}
	if name != "-" {
		file, err := os.Open(name)
		if err != nil {
			return nil, &inputError{name, err}
		}
		if info, err := file.Stat(); err == nil {
			source.size = info.Size()
		}
		in.systemID = name
		in.file = file
		source.from = file
		source.name = name
		if strings.Contains(name, ":") && !filepath.IsAbs(name) {
			in.systemID = "./" + name // or it would be taken for a URI
		}
	}
	var err error
	if in.unpacked, err = unpack(bufio.NewReader(source)); err != nil {
		in.close()
		return nil, &inputError{in.systemID, err}
	}
	return in, nil
}

func unpack(r *bufio.Reader) (io.Reader, error) {
	head, err := r.Peek(len("BZh"))
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	case strings.HasPrefix(string(head), "\x1f\x8b"):
		return gzip.NewReader(r)
	case string(head) == "BZh":
		return bzip2.NewReader(r), nil
	case err != nil:
		return strings.NewReader(string(head)), nil // a terminal would wait for a second end of file
	}
	return r, nil
}

func (in *input) Read(b []byte) (int, error) {
	n, err := in.unpacked.Read(b)
	if err != nil && err != io.EOF {
		err = &inputError{in.systemID, err}
	}
	return n, err
}

func (in *input) close() {
	if in.file != nil {
		_ = in.file.Close() // only read
	}
}

// A watchedReader does what is due before a read that may take long.
type watchedReader struct {
	from       io.Reader
	command    *command
	name       string
	done, size int64
}

func (w *watchedReader) Read(b []byte) (int, error) {
	// A live stream's output should not wait for more input. An error stays in the buffer.
	if err := w.command.out.Flush(); err != nil {
		return 0, err
	}
	w.command.report.showProgress(w.name, w.done, w.size)
	n, err := w.from.Read(b)
	w.done += int64(n)
	return n, err
}
