package entities

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/saxifrage-xml/saxifrage/internal/uri"
)

const errRemote notFound = "it is no local file, and nothing is fetched from the network; map it to a local copy with a catalog"

// FS returns a resolver for the files of fsys, such as an embed.FS. Identifiers in a document
// that is not itself a file of fsys are taken from the top of fsys.
func FS(fsys fs.FS) Resolver {
	return ResolverFunc(func(r Request) (*Resource, error) {
		if _, err := fs.Stat(fsys, r.Base); err != nil {
			r.Base = ""
		}
		name := r.Location()
		switch {
		case uri.Scheme(name) != "":
			return nil, errRemote
		case !fs.ValidPath(name):
			return nil, notFound(name + " is outside the file system that may be read")
		}
		file, err := fsys.Open(name)
		if err != nil {
			return nil, err
		}
		return &Resource{Body: file, SystemID: name}, nil
	})
}

// Dir returns a resolver for the regular files in and under the folder dir. Neither "..", an
// absolute path nor a symbolic link leads out of it. Identifiers in a document that has no path
// are taken from dir.
func Dir(dir string) Resolver {
	dir = uri.FromPath(cmp.Or(dir, "."))
	return ResolverFunc(func(r Request) (*Resource, error) {
		if r.Base == "" || uri.Scheme(uri.Location(r.Base)) != "" {
			r.Base = dir + "/"
		}
		return openUnder(dir, r.Location())
	})
}

func openUnder(dir, location string) (*Resource, error) {
	if uri.Scheme(location) != "" {
		return nil, errRemote
	}
	name, inside := nameUnder(dir, location)
	if !inside {
		return nil, notFound(fmt.Sprintf("%s is outside %s, the folder that may be read", location, dir))
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	defer root.Close() //nolint:errcheck // only read
	return openRegular(location, name, root.Stat, root.Open)
}

// openRegular looks before it opens, since opening a pipe or a device may never return.
func openRegular(location, name string, stat func(string) (fs.FileInfo, error), open func(string) (*os.File, error)) (*Resource, error) {
	info, err := stat(name)
	if err != nil {
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			err = cause.Err
		}
		if errors.Is(err, fs.ErrPermission) {
			return nil, fmt.Errorf("%s: %w", location, err)
		}
		return nil, notFound(fmt.Sprintf("%s: %v", location, err))
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", location)
	}
	file, err := open(name)
	if err != nil {
		return nil, err
	}
	return &Resource{Body: file, SystemID: location}, nil
}

// nameUnder returns location relative to dir, as dir is spelled or as its links resolve.
func nameUnder(dir, location string) (name string, inside bool) {
	resolved, _ := filepath.EvalSymlinks(dir) // if it fails, so does opening dir
	for _, spelling := range []string{dir, cmp.Or(resolved, dir)} {
		if name, err := filepath.Rel(absolute(uri.FromPath(spelling)), absolute(location)); err == nil && filepath.IsLocal(name) {
			return name, true
		}
	}
	return "", false
}

func absolute(location string) string {
	if full, err := filepath.Abs(location); err == nil && uri.Scheme(location) == "" {
		return full
	}
	return location
}
