package input

import (
	"io"
	"io/fs"
	"sync"
	"sync/atomic"
)

// A File reads the decompressed bytes of a file, a stream or a member.
type File struct {
	// Name is a member's path in its archive or under its folder, with slashes. It comes from the
	// input, so it may be neither safe to print nor a safe place to write to. For other files it is
	// the name given to Open, or empty. The name of a zip member is decoded to UTF-8, and its
	// backslashes are made slashes.
	Name string
	// InArchive is true for a member of an archive, or a file under a folder.
	InArchive bool

	fsys    fs.FS
	archive archive // that it is a member of
	isPlain bool    // it reads the source itself, so errors are not sticky

	// close releases the File and what it keeps open. It is nil while a loop does that.
	close     func()
	closeOnce sync.Once
	closed    atomic.Bool

	// atEOF checks the rest of an archive that must hold only this member. It may be nil.
	atEOF func() (warnings []error, err error)

	mu       sync.Mutex // held while reading, so that nothing is released under a Read
	pipeline pipeline
	stored   io.Reader // a member's bytes, which may be compressed
	content  io.Reader // for a member, nil until the first Read
	err      error
}

// Read reads decompressed bytes. It gives them as they come, without waiting to fill p. An error is
// final, except that plain input passes on its reader's errors as they are: it can be read again after
// a timeout.
func (f *File) Read(p []byte) (int, error) {
	if f.closed.Load() {
		return 0, fs.ErrClosed
	}
	n, warnings, err := f.read(p)
	if err == nil || f.isPlain {
		return n, err
	}
	// End the goroutines now. A zip archive must stay open for FS.
	if f.close != nil && f.fsys == nil {
		f.closeOnce.Do(f.close)
	} else if f.close != nil {
		f.release()
	}
	f.pipeline.options.warn(warnings...)
	return n, err
}

func (f *File) read(p []byte) (n int, warnings []error, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.err == nil && f.content == nil {
		f.content, f.err = f.decompressMember()
	}
	if f.err != nil {
		return 0, nil, f.err
	}
	n, err = f.content.Read(p)
	if f.isPlain {
		return n, nil, err
	}
	if isEOF(err) {
		warnings, err = f.finish()
	}
	f.err = err
	return n, warnings, err
}

func (f *File) decompressMember() (io.Reader, error) {
	stored := f.pipeline.peekable(f.stored)
	format, err := detectCompression(stored.buffer)
	if err != nil || format == nil {
		return stored, err
	}
	return f.pipeline.unpack(format, stored)
}

// finish returns io.EOF, unless what follows the data is at fault.
func (f *File) finish() (warnings []error, err error) {
	for _, warning := range f.pipeline.trailingWarnings() {
		warnings = append(warnings, memberError(f.Name, warning))
	}
	if f.atEOF == nil {
		return warnings, io.EOF
	}
	f.pipeline.release() // so that nothing else reads the archive
	more, err := f.atEOF()
	return append(warnings, more...), err
}

// Close ends the File's goroutines, and closes the file that Open has opened. It does not close the
// reader given to NewReader. It may be called more than once, and during a Read. It always returns nil.
//
// Nothing can interrupt an io.Reader. If that reader is blocked in Read, as a silent pipe is, Close
// returns after a tenth of a second. The goroutines then end when that Read returns, and drop its bytes.
func (f *File) Close() error {
	f.closed.Store(true)
	if f.close != nil {
		f.closeOnce.Do(f.close)
	}
	return nil
}

// release ends the goroutines of f, which may be nil, and pools its memory.
func (f *File) release() {
	if f == nil {
		return
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.err == nil {
		f.err = fs.ErrClosed
	}
	f.pipeline.release()
	f.stored, f.content = nil, nil
}

// FS returns the zip archive or folder that f is in, where a DTD beside it can be found. It is nil for
// a member of a tar archive, and for what is no member. It can be used until f is closed. It does not
// follow links, and what is read from an archive counts towards the archive's limits.
func (f *File) FS() fs.FS { return f.fsys }

// Keep makes a File of a [Files] or [ReadFiles] loop outlive its turn and the loop, so that another
// goroutine can read it. The caller must then close it. Keep must be called in the File's turn, before
// any Read. Otherwise it returns false and changes nothing.
//
// A member of a tar archive is read into memory, as it is stored. For one of more than 4 MiB, Keep
// returns false. For a File that is already the caller's to close, it returns true.
//
// Since it is read beside others, a kept member is decompressed by one worker, and the warnings about
// it go to report, which may be nil, in place of the function given to [Warnings].
func (f *File) Keep(report func(warning error)) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case f.closed.Load():
		return false
	case f.close != nil:
		return true
	case f.content != nil || f.err != nil:
		return false
	}
	if !f.archive.keep(f) {
		return false
	}
	own := *f.pipeline.options
	own.workers, own.onWarning = 1, report
	f.pipeline.options = &own
	return true
}
