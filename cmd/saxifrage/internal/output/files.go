package output

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"
)

// NumberedFiles writes one file after another. Each gets its name only when it is complete, and none
// replaces a file that exists.
type NumberedFiles struct {
	Pattern string // for fmt, with the number
	Limit   *Limit

	ended     int
	temporary *os.File // nil between files
	writer    *Writer
}

// HasOneNumber reports whether the pattern is sound.
func (f *NumberedFiles) HasOneNumber() bool {
	return regexp.MustCompile(`^[^%]*%(0\d\d?)?d[^%]*$`).MatchString(strings.ReplaceAll(f.Pattern, "%%", ""))
}

func (f *NumberedFiles) name() string { return fmt.Sprintf(f.Pattern, f.ended+1) }

func (f *NumberedFiles) checkNameIsFree() error {
	if _, err := os.Lstat(f.name()); !errors.Is(err, fs.ErrNotExist) {
		return cmp.Or(err, fmt.Errorf("%s exists already, and is left as it is", f.name()))
	}
	return nil
}

// Begin starts the next file.
func (f *NumberedFiles) Begin() (_ io.Writer, err error) {
	f.Discard()
	if err := f.checkNameIsFree(); err != nil {
		return nil, err
	}
	temporaryName := f.name() + "." + rand.Text()[:8] + ".partial" // not hidden, since a killed run leaves it behind
	if f.temporary, err = os.OpenFile(temporaryName, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", f.name(), errors.Unwrap(err))
	}
	f.writer = newWriter(f.temporary, f.Limit, nil)
	return f.writer, nil
}

// End gives the file its name.
func (f *NumberedFiles) End() error {
	defer f.Discard()
	if err := errors.Join(f.writer.Flush(), f.temporary.Close()); err != nil {
		return err
	}
	// A link never replaces a file, as a rename may; but not every file system has links.
	if os.Link(f.temporary.Name(), f.name()) != nil {
		if err := f.checkNameIsFree(); err != nil {
			return err
		}
		if err := os.Rename(f.temporary.Name(), f.name()); err != nil {
			return err
		}
	}
	f.ended++
	return nil
}

// Discard removes a file that has not been ended.
func (f *NumberedFiles) Discard() {
	if f.temporary != nil {
		_ = f.temporary.Close() // it may be closed already
		_ = os.Remove(f.temporary.Name())
		f.temporary = nil
	}
}
