package input

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"iter"
	"strings"
)

var errNotRegular = errors.New("it is a link or special file, and is passed over")

// Files gives the members of an archive, or the files under a folder, whose names match glob. They come
// in the archive's order, or in lexical order within each folder. Each is closed when the loop moves on,
// unless [File.Keep] has been called.
//
// A glob is as in path.Match, so "*" stays within a name. In addition "**/" stands for any number of
// folders, none included, and a final "**" for all that is below. A glob also matches the member of
// exactly that name, even if it holds brackets. A zip member matches by its [File.Name], and by its
// name as it is stored.
//
// An error comes with a nil File. If it is about one member, it names that member, and the loop may go
// on. Any other error comes last: damage to the archive, even if a Read has already met it; an error that
// wraps path.ErrBadPattern, for a malformed glob that is no member's name; or a [*MembersError], if
// nothing has matched.
func Files(name, glob string, opts ...Option) iter.Seq2[*File, error] {
	return members(glob, opts, func(o *options, enter func(subfolder string) bool) (archive, error) {
		s, isFolder, err := openPath(name, o)
		switch {
		case err != nil:
			return nil, err
		case isFolder:
			return openFolder(name, o, enter)
		}
		return openArchive(s)
	})
}

// ReadFiles is [Files] for a stream, so it can be ranged over only once. It reads a zip archive as
// [NewReader] does, and leaves a reader that is blocked as [File.Close] does.
func ReadFiles(r io.Reader, glob string, opts ...Option) iter.Seq2[*File, error] {
	return members(glob, opts, func(o *options, _ func(string) bool) (archive, error) {
		s, err := openStream("", r, nil, o)
		if err != nil {
			return nil, err
		}
		return openArchive(s)
	})
}

// openArchive closes s if it fails.
func openArchive(s *stream) (archive, error) {
	switch s.kind {
	case tarKind:
		return newTarArchive(s), nil
	case zipKind:
		a, err := openZip(s)
		if err != nil {
			s.close(nil)
			return nil, err
		}
		return a, nil
	}
	defer s.close(nil)
	return nil, explainNoArchive(s.content.buffer)
}

// explainNoArchive returns the error for content that has no members, though an inner layer may.
func explainNoArchive(content *bufio.Reader) error {
	format, err := detectCompression(content)
	if err != nil {
		return err
	}
	if format != nil {
		return nestingError(format.name + " data")
	}
	isZip, err := startsWith(content, zipMagics...)
	if isZip {
		return nestingError("a zip archive")
	}
	return cmp.Or(ignoreEOF(err), errNotArchive)
}

func members(glob string, opts []Option, open func(o *options, enter func(subfolder string) bool) (archive, error)) iter.Seq2[*File, error] {
	return func(yield func(*File, error) bool) {
		o, err := newOptions(opts)
		if err != nil {
			yield(nil, err)
			return
		}
		l := &loop{options: o, matcher: newMatcher(glob, o.globs), yield: yield}
		l.nearMisses = newNearMisses(l.matcher)
		l.archive, err = open(o, l.enters)
		if err == nil {
			err = l.run()
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// A loop is one run over the members of an archive.
type loop struct {
	archive archive
	options *options
	matcher matcher
	yield   func(*File, error) bool

	current    *File // whose turn it is
	matched    bool
	unmatched  MembersError
	nearMisses *nearMisses
}

// enters reports whether a subfolder may hold a match, or a name that differs from one in letter case.
func (l *loop) enters(subfolder string) bool {
	return l.matcher.mayMatchUnder(subfolder) || l.nearMisses.lowerCase.mayMatchUnder(strings.ToLower(subfolder))
}

// run returns the error that comes last. It returns nil if the caller has left the loop.
func (l *loop) run() error {
	defer func() { l.archive.close(l.endTurn()) }()
	for {
		e, err := nextEntry(l.archive)
		if isEOF(err) {
			return l.finish()
		}
		if err != nil {
			return err
		}
		if !l.visit(e) {
			return nil
		}
		l.endTurn().release()
	}
}

// visit returns false if the caller has left the loop.
func (l *loop) visit(e entry) bool {
	if e.err != nil {
		return l.yield(nil, memberError(e.name, e.err))
	}
	if !l.matches(e) {
		l.passOver(e)
		return true
	}
	if !e.isRegular {
		l.options.warn(memberError(e.name, errNotRegular))
		return true
	}
	l.matched = true
	f, err := l.archive.open(e)
	if err != nil {
		return l.yield(nil, memberError(e.name, err))
	}
	l.current = f
	return l.yield(f, nil)
}

func (l *loop) matches(e entry) bool {
	isRenamed := e.storedName != "" && e.storedName != e.name
	return l.matcher.match(e.name) || isRenamed && l.matcher.match(e.storedName)
}

func (l *loop) passOver(e entry) {
	if !e.isRegular {
		return
	}
	l.nearMisses.add(e.name)
	if !l.matched {
		l.unmatched.add(e.name)
	}
}

// endTurn returns the File that must now be released, or nil.
func (l *loop) endTurn() *File {
	f := l.current
	l.current = nil
	if f == nil || f.close != nil {
		return nil
	}
	f.closed.Store(true)
	return f
}

func (l *loop) finish() error {
	l.options.warn(l.archive.warnings()...)
	l.options.warn(l.nearMisses.warnings()...)
	if err := l.matcher.err(); err != nil || l.matched {
		return err
	}
	if f, ok := l.archive.(*folder); ok {
		return listFolder(f.path, true) // the loop has left out the folders that could not match
	}
	l.unmatched.Glob = true
	return l.unmatched.orEmpty()
}
