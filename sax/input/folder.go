package input

import (
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
)

// maxListed is how many files of a folder are counted for an error's sake.
const maxListed = 1000

// A folder walks the files under a folder.
type folder struct {
	path    string
	options *options
	enter   func(subfolder string) bool
	pending []folderEntry // the next one is last
}

type folderEntry struct {
	name string
	mode fs.FileMode
}

func openFolder(path string, o *options, enter func(subfolder string) bool) (archive, error) {
	f := &folder{path: path, options: o, enter: enter}
	if err := f.list("."); err != nil {
		return nil, err
	}
	return f, nil
}

// listFolder returns the error for a folder from which nothing has been picked.
func listFolder(path string, hasGlob bool) error {
	f, err := openFolder(path, nil, func(string) bool { return true })
	if err != nil {
		return err
	}
	all := &MembersError{Glob: hasGlob}
	for range maxListed {
		e, err := nextMember(f)
		if err != nil {
			break
		}
		all.add(e.name)
	}
	return all.orEmpty()
}

func (f *folder) list(subfolder string) error {
	entries, err := os.ReadDir(f.path + string(filepath.Separator) + subfolder) // Join would resolve ".." before links
	for _, e := range slices.Backward(entries) {
		f.pending = append(f.pending, folderEntry{path.Join(subfolder, e.Name()), e.Type()})
	}
	return err
}

func (f *folder) next() (entry, error) {
	for len(f.pending) > 0 {
		last := len(f.pending) - 1
		e := f.pending[last]
		f.pending = f.pending[:last]
		if !e.mode.IsDir() {
			return entry{name: e.name, isRegular: e.mode.IsRegular()}, nil
		}
		if !f.enter(e.name) {
			continue
		}
		if err := f.list(e.name); err != nil {
			return entry{name: e.name, err: withoutPath(err)}, nil
		}
	}
	return entry{}, io.EOF
}

func (f *folder) open(e entry) (*File, error) {
	file, err := os.OpenInRoot(f.path, e.name) // a link that has appeared since the listing cannot lead out
	if err != nil {
		return nil, withoutPath(err)
	}
	ratio := &ratioLimit{max: f.options.maxRatio}
	member := newMember(f, e.name, f.options, ratio)
	member.fsys = folderFS(f.path)
	member.stored = &folderFile{file, ratio}
	member.pipeline.onRelease(func() { _ = file.Close() }) // only read
	return member, nil
}

func (f *folder) keep(member *File) bool {
	member.close = member.release
	return true
}

func (f *folder) warnings() []error { return nil }

func (f *folder) close(current *File) { current.release() }

// A folderFile counts what it reads as input.
type folderFile struct {
	file  *os.File
	ratio *ratioLimit
}

func (f *folderFile) Read(p []byte) (int, error) {
	n, err := f.file.Read(p)
	f.ratio.input.Add(int64(n))
	return n, withoutPath(err)
}

// A folderFS is the folder at a path, without its links and special files.
type folderFS string

func (fsys folderFS) Open(name string) (fs.File, error) {
	if !fs.ValidPath(name) {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrInvalid}
	}
	root, err := os.OpenRoot(string(fsys))
	if err != nil {
		return nil, err
	}
	defer root.Close() //nolint:errcheck // only read
	for part := name; part != "."; part = path.Dir(part) {
		info, err := root.Lstat(part)
		if err != nil {
			return nil, &fs.PathError{Op: "open", Path: name, Err: withoutPath(err)}
		}
		if !info.IsDir() && !info.Mode().IsRegular() {
			return nil, &fs.PathError{Op: "open", Path: name, Err: errNotRegular}
		}
	}
	return root.FS().Open(name)
}
