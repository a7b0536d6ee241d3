package input

import (
	"io"
	"path"
	"strings"
)

// An archive gives the entries of a zip or tar archive or a folder, one at a time.
type archive interface {
	// next moves to the next entry that is no folder. It returns io.EOF after the last.
	next() (entry, error)
	// open opens the current entry. Its error concerns that entry alone.
	open(e entry) (*File, error)
	// keep makes the current entry's File independent of the loop, if it can, and sets its close.
	keep(f *File) bool
	// warnings returns what has been passed over, once next has returned io.EOF. Some may be nil.
	warnings() []error
	// close also releases the File of an unfinished turn, which may be nil.
	close(current *File)
}

type entry struct {
	name       string
	storedName string // a zip member's name as the archive has it, which globs match too; else empty
	isRegular  bool
	err        error // set for a folder that cannot be listed
}

// nextEntry is a.next, without what macOS adds.
func nextEntry(a archive) (entry, error) {
	for {
		e, err := a.next()
		if err != nil || !isMacMetadata(e.name) {
			return e, err
		}
	}
}

// nextMember is nextEntry, without links and special files.
func nextMember(a archive) (entry, error) {
	for {
		e, err := nextEntry(a)
		if err != nil || e.isRegular {
			return e, err
		}
	}
}

func isMacMetadata(name string) bool {
	const folder = "__MACOSX/"
	return strings.HasPrefix(path.Base(name), "._") || strings.HasPrefix(name, folder) || strings.Contains(name, "/"+folder)
}

// newMember returns a File whose caller sets what it reads.
func newMember(a archive, name string, o *options, ratio *ratioLimit) *File {
	return &File{Name: name, InArchive: true, archive: a, pipeline: pipeline{options: o, ratio: ratio}}
}

// A namedReader makes the errors of an archive's member name the format.
type namedReader struct {
	format string
	from   io.Reader
}

func (r *namedReader) Read(p []byte) (int, error) {
	n, err := r.from.Read(p)
	return n, formatError(r.format, err)
}
