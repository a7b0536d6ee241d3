package entities

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/uri"
)

const errRemote notFound = "it is no local file, and nothing is fetched from the network; map it to a local copy with a catalog"

// FS returns a resolver for the files of fsys, such as an embed.FS. Identifiers in a document
// that is not itself a file of fsys are taken from the top of fsys.
func FS(fsys fs.FS) Resolver {
	return ResolverFunc(func(r Request) (*Resource, error) {
		r.Base = path.Clean(filepath.ToSlash(uri.Location(r.Base)))
		if _, err := fs.Stat(fsys, r.Base); err != nil {
			r.Base = ""
		}
		r.Base = uri.FromPath(r.Base)
		location := r.Location()
		name := strings.TrimPrefix(location, "./")
		switch {
		case uri.Scheme(location) != "":
			return nil, errRemote
		case !fs.ValidPath(name):
			return nil, notFound(name + " is outside the file system that may be read")
		}
		file, err := fsys.Open(name)
		if err != nil {
			return nil, err
		}
		return &Resource{Body: file, SystemID: location}, nil
	})
}

// Dir returns a resolver for the regular files in and under the folder dir. Neither "..", an
// absolute path nor a symbolic link leads out of it; a link that ends inside it is followed.
// Identifiers in a document that has no path are taken from dir.
func Dir(dir string) Resolver {
	dir = uri.FromPath(cmp.Or(dir, "."))
	return ResolverFunc(func(r Request) (*Resource, error) {
		if r.Base == "" || uri.Scheme(uri.Location(r.Base)) != "" {
			r.Base = dir + "/"
		}
		return openUnder(dir, r.Location())
	})
}

// A neighbourhood is the folder of a DTD that a catalog has found. What the DTD declares may be read there.
type neighbourhood struct {
	folder string // empty if there is none

	// trusted is set if the document has had no hand in the declaration. The folder's links are
	// then followed wherever they lead: systems lay their DTDs out that way.
	trusted bool
}

func (n neighbourhood) Resolve(r Request) (*Resource, error) {
	location := r.Location()
	if _, inside := nameUnder(n.folder, location); inside && n.trusted && uri.Scheme(location) == "" {
		return openRegular(location, location, os.Stat, os.Open)
	}
	return Dir(n.folder).Resolve(r)
}

func openUnder(dir, location string) (*Resource, error) {
	if uri.Scheme(location) != "" {
		return nil, errRemote
	}
	name, inside := nameUnder(dir, location)
	if !inside {
		return nil, notFound(fmt.Sprintf("%s is outside %s, the folder that may be read", location, dir))
	}
	// A root refuses every absolute link, so links are followed first. It still guards the opening.
	if target, ok := relative(realPath(dir), realPath(location)); ok {
		name = target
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
	if name, inside := relative(absolute(uri.FromPath(dir)), absolute(location)); inside {
		return name, true
	}
	return relative(realPath(dir), absolute(location))
}

func relative(dir, file string) (name string, inside bool) {
	name, err := filepath.Rel(dir, file)
	return name, err == nil && filepath.IsLocal(name)
}

// realPath follows the links in name. If that fails, so will opening it.
func realPath(name string) string {
	name = absolute(uri.FromPath(name))
	resolved, _ := filepath.EvalSymlinks(name)
	return cmp.Or(resolved, name)
}

func absolute(location string) string {
	if full, err := filepath.Abs(location); err == nil && uri.Scheme(location) == "" {
		return full
	}
	return location
}
