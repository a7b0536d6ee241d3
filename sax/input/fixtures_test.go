package input

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
)

// document is what testdata/doc.xml.* hold. It is large enough to start the goroutines.
var document = func() string {
	var b strings.Builder
	for i := range 20_000 {
		fmt.Fprintf(&b, "<a n=\"%d\">%d</a>\n", i%100, i%7)
	}
	return "<r>\n" + b.String() + "</r>\n"
}()

// compressedDocument holds document in each format.
var compressedDocument = map[string]string{
	"gzip": gzipped(document), "zstd": zstandard(document), "bzip2": fixture("doc.xml.bz2"), "xz": fixture("doc.xml.xz"),
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func fixture(name string) string { return string(must(os.ReadFile(filepath.Join("testdata", name)))) }

func gzipped(data string) string {
	var b strings.Builder
	w := gzip.NewWriter(&b)
	must(io.WriteString(w, data))
	check(w.Close())
	return b.String()
}

// gzippedWithFields has every optional field in its header, each longer than a buffer.
func gzippedWithFields(data string) string {
	const extraSize, fixedSize = 0xffff, 10
	header := []byte("\x1f\x8b\x08\x1e\x00\x00\x00\x00\x00\x03\xff\xff" + strings.Repeat("x", extraSize) +
		strings.Repeat("name", 10_000) + "\x00" + strings.Repeat("comment", 10_000) + "\x00")
	header = binary.LittleEndian.AppendUint16(header, uint16(crc32.ChecksumIEEE(header)))
	return string(header) + gzipped(data)[fixedSize:]
}

func zstandard(data string) string {
	var b strings.Builder
	w := must(zstd.NewWriter(&b, zstd.WithWindowSize(1<<17), zstd.WithEncoderConcurrency(1)))
	must(io.WriteString(w, data))
	check(w.Close())
	return b.String()
}

// A member whose name ends in "@" is a link.
type member struct{ name, data string }

// named returns members that hold their own names.
func named(names ...string) (members []member) {
	for _, name := range names {
		members = append(members, member{name, "<" + name + ">"})
	}
	return members
}

func tarred(members ...member) string {
	var b strings.Builder
	w := tar.NewWriter(&b)
	for _, m := range members {
		header := &tar.Header{Name: m.name, Size: int64(len(m.data))}
		if name, isLink := strings.CutSuffix(m.name, "@"); isLink {
			header = &tar.Header{Name: name, Typeflag: tar.TypeSymlink, Linkname: "a.xml"}
		}
		check(w.WriteHeader(header))
		must(io.WriteString(w, m.data[:header.Size]))
	}
	check(w.Close())
	return b.String()
}

func zipped(members ...member) string {
	var b strings.Builder
	w := zip.NewWriter(&b)
	for _, m := range members {
		name, isLink := strings.CutSuffix(m.name, "@")
		header := &zip.FileHeader{Name: name, Method: zip.Deflate}
		if isLink {
			header.SetMode(fs.ModeSymlink)
		}
		must(io.WriteString(must(w.CreateHeader(header)), m.data))
	}
	check(w.Close())
	return b.String()
}

// zippedRaw returns an archive whose member "raw" holds document as stored, followed by others.
func zippedRaw(method, flags uint16, stored string, others ...member) string {
	var b strings.Builder
	w := zip.NewWriter(&b)
	must(io.WriteString(must(w.CreateRaw(&zip.FileHeader{
		Name: "raw", Method: method, Flags: flags, CRC32: crc32.ChecksumIEEE([]byte(document)),
		CompressedSize64: uint64(len(stored)), UncompressedSize64: uint64(len(document)),
	})), stored))
	for _, m := range others {
		must(io.WriteString(must(w.Create(m.name)), m.data))
	}
	check(w.Close())
	return b.String()
}

// zippedStored does not compress its members, so that an archive among them can be seen from outside.
func zippedStored(members ...member) string {
	var b strings.Builder
	w := zip.NewWriter(&b)
	for _, m := range members {
		must(io.WriteString(must(w.CreateHeader(&zip.FileHeader{Name: m.name})), m.data))
	}
	check(w.Close())
	return b.String()
}

func fileOf(t testing.TB, data string) string {
	name := filepath.Join(t.TempDir(), "file")
	check(os.WriteFile(name, []byte(data), 0o600))
	return name
}

func folderOf(t *testing.T, members ...member) string {
	folder := t.TempDir()
	for _, m := range members {
		name, isLink := strings.CutSuffix(filepath.Join(folder, m.name), "@")
		check(os.MkdirAll(filepath.Dir(name), 0o700))
		if !isLink {
			check(os.WriteFile(name, []byte(m.data), 0o600))
		} else if err := os.Symlink("a.xml", name); err != nil {
			t.Skip(err)
		}
	}
	return folder
}

// eachContainer runs test on the path of each kind of archive, and of a folder.
func eachContainer(t *testing.T, members []member, test func(t *testing.T, path string)) {
	for name, data := range map[string]string{"zip": zipped(members...), "tar": tarred(members...), "tar.zst": zstandard(tarred(members...))} {
		t.Run(name, func(t *testing.T) { test(t, fileOf(t, data)) })
	}
	t.Run("folder", func(t *testing.T) { test(t, folderOf(t, members...)) })
}

// unseekable hides all methods but Read.
func unseekable(data string) io.Reader { return struct{ io.Reader }{strings.NewReader(data)} }

func collect(warnings *[]string) Option {
	return Warnings(func(warning error) { *warnings = append(*warnings, warning.Error()) })
}

func readAll(r io.Reader, opts ...Option) (string, error) {
	f, err := NewReader(r, opts...)
	if err != nil {
		return "", err
	}
	var data bytes.Buffer
	_, err = data.ReadFrom(f)
	return data.String(), errors.Join(err, f.Close())
}

// readMembers returns the members that could be read, and all errors.
func readMembers(files iter.Seq2[*File, error]) (members []member, errs error) {
	for f, err := range files {
		var data []byte
		if err == nil {
			data, err = io.ReadAll(f)
		}
		if err == nil {
			members = append(members, member{f.Name, string(data)})
		}
		errs = errors.Join(errs, err)
	}
	return members, errs
}
