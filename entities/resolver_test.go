package entities_test

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/entities"
)

// inFolder writes files into a new folder, and makes that the current one.
func inFolder(t *testing.T, files map[string]string) string {
	t.Helper()
	is, folder := is.New(t), t.TempDir()
	t.Chdir(folder)
	for name, content := range files {
		is.NoErr(os.MkdirAll(filepath.Dir(name), 0o700))
		is.NoErr(os.WriteFile(name, []byte(content), 0o600))
	}
	return filepath.ToSlash(folder)
}

// read returns the content that resolver gives, or "-" if it has none.
func read(t *testing.T, resolver entities.Resolver, r entities.Request) string {
	t.Helper()
	resource, err := resolver.Resolve(r)
	if errors.Is(err, fs.ErrNotExist) {
		return "-"
	}
	is.New(t).NoErr(err)
	content, err := io.ReadAll(resource.Body)
	is.New(t).NoErr(errors.Join(err, resource.Body.Close()))
	return string(content)
}

func TestLocation(t *testing.T) {
	for _, c := range [][3]string{
		{"a/b.xml", "c.dtd", "a/c.dtd"},
		{"b.xml", "../c%20d.dtd#part", "../c d.dtd"},
		{"100%41 #1/b.xml", "c.dtd", "100%41 #1/c.dtd"},
		{"a/b.xml", "50%.dtd", "a/50%.dtd"},
		{"a/b.xml", "/c.dtd", "/c.dtd"},
		{"file:///a%20b/c.xml", "d.dtd", "/a b/d.dtd"},
		{"a.xml", "file://localhost/c.dtd", "/c.dtd"},
		{"a.xml", "file://host.invalid/c.dtd", "file://host.invalid/c.dtd"},
		{"a/b.xml", "file:c.ent", "a/c.ent"},
		{"a/b.xml", "//host.invalid/c", "file://host.invalid/c"},
		{"jar:file:/x.jar!/a/b.dtd", "c.ent", "jar:file:/x.jar!/a/c.ent"},
		{"https://dtd.invalid/a/b.dtd", "../c.ent", "https://dtd.invalid/c.ent"},
	} {
		is.New(t).Equal(entities.Request{Base: c[0], SystemID: c[1]}.Location(), c[2])
	}
}

func TestDirCannotBeLeft(t *testing.T) {
	folder := inFolder(t, map[string]string{"root/in": "in", "root/sub/deep": "deep", "out": "secret", "root2/out": "secret"})
	for link, target := range map[string]string{"root/near": "sub/deep", "root/far": "../out", "root/up": "..", "alias": "root",
		"root/whole": folder + "/root/in", "root/away": folder + "/out"} {
		is.New(t).NoErr(os.Symlink(target, link))
	}
	for id, want := range map[string]string{
		"in": "in", "sub/../in": "in", "near": "deep", folder + "/root/in": "in", "file://" + folder + "/root/in": "in",
		"../out": "-", "%2e%2e/out": "-", "..%2fout": "-", "../root2/out": "-", "far": "-", "up/out": "-", folder + "/out": "-",
		"file://" + folder + "/out": "-", "https://dtd.invalid/in": "-", "gone": "-", "whole": "in", "away": "-",
	} {
		t.Run(id, func(t *testing.T) {
			is := is.New(t)
			is.Equal(read(t, entities.Dir("root"), entities.Request{SystemID: id, Base: "root/doc.xml"}), want)
			is.Equal(read(t, entities.Dir("alias"), entities.Request{SystemID: id}), want)
		})
	}
	_, err := entities.Dir("root").Resolve(entities.Request{SystemID: "sub"})
	is.New(t).Equal(err.Error(), "root/sub is not a regular file")
}

func TestFSAndChain(t *testing.T) {
	is := is.New(t)
	first := entities.FS(fstest.MapFS{"a": {Data: []byte("top")}, "sub/a": {Data: []byte("sub")}, "sub/b": {}})
	is.Equal(read(t, first, entities.Request{SystemID: "a", Base: "sub/b"}), "sub")
	is.Equal(read(t, first, entities.Request{SystemID: "a", Base: "/elsewhere/doc.xml"}), "top")
	is.Equal(read(t, first, entities.Request{SystemID: "a", Base: "./sub/b"}), "sub")
	is.Equal(read(t, first, entities.Request{SystemID: "../a"}), "-")

	second := entities.FS(fstest.MapFS{"a": {Data: []byte("hidden")}, "c": {Data: []byte("second")}})
	for id, want := range map[string]string{"a": "top", "c": "second", "d": "-"} {
		is.Equal(read(t, entities.Chain(first, second), entities.Request{SystemID: id}), want)
	}
	refuse := entities.ResolverFunc(func(entities.Request) (*entities.Resource, error) { return nil, fs.ErrPermission })
	_, err := entities.Chain(refuse, first).Resolve(entities.Request{SystemID: "a"})
	is.Equal(err, fs.ErrPermission)
}
