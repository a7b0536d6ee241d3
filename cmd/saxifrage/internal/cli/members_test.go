package cli

import (
	"archive/tar"
	"archive/zip"
	"io"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
)

func TestFileNamesAreWrittenInUTF8(t *testing.T) {
	const doc = "<a/>"
	for _, c := range []struct{ name, member, flags, want string }{
		{"Latin-1 in CSV", "caf\xe9.xml", "", `!/caf\xe9.xml` + "\n"},
		{"Latin-1 in JSON", "caf\xe9.xml", "--json", `!/caf\\xe9.xml"}` + "\n"},
		{"Latin-1 on two cores", "caf\xe9.xml", "--jobs 2", `!/caf\xe9.xml` + "\n"},
		{"UTF-8", "café.xml", "", "!/café.xml\n"},
	} {
		t.Run(c.name, func(t *testing.T) {
			is := is.New(t)
			var archive strings.Builder
			w := tar.NewWriter(&archive)
			is.NoErr(w.WriteHeader(&tar.Header{Name: c.member, Size: int64(len(doc)), Format: tar.FormatGNU}))
			_, err := io.WriteString(w, doc)
			is.NoErr(err)
			is.NoErr(w.Close())

			args := append(strings.Fields(c.flags), "table", "/a", "f=file()", "--member", c.member)
			status, stdout, _ := call(archive.String(), args...)
			is.Equal(status, diag.Good) // the name as it is stored still matches
			is.Equal(stdout[strings.Index(stdout, "!/"):], c.want)
		})
	}
}

// storedZip returns an archive of two members, whose XML is not compressed.
func storedZip(t *testing.T) string {
	t.Helper()
	is := is.New(t)
	var archive strings.Builder
	w := zip.NewWriter(&archive)
	for _, name := range []string{"a.xml", "b.xml"} {
		member, err := w.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store})
		is.NoErr(err)
		_, err = io.WriteString(member, `<?xml version="1.0"?><a/>`)
		is.NoErr(err)
	}
	is.NoErr(w.Close())
	return archive.String()
}

func TestNoRepairTakesANestedZipForJunk(t *testing.T) {
	nested := gzipped(t, storedZip(t))
	for _, line := range []string{"count --repair all", "format --repair leading-junk,trailing-junk", "records /a --jobs 2 --repair all"} {
		t.Run(line, func(t *testing.T) {
			is := is.New(t)
			status, stdout, stderr := call(nested, strings.Fields(line)...)
			is.Equal(status, diag.UsageError)
			is.Equal(stdout, "")
			is.True(strings.Contains(stderr, "zip archive inside"))
		})
	}
}

func TestJunkThatOnlyResemblesAZipIsSkipped(t *testing.T) {
	status, _, _ := call(gzipped(t, "PK00 notice <a/>"), "count", "--repair", "all")
	is.New(t).Equal(status, diag.Good)
}
