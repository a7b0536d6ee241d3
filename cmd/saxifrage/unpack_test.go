package main

import (
	"archive/zip"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

const packedDocument, itsCount = "<a k='12'>345</a>", "1 1 2 3\n"

func packedByGzip(t *testing.T) string {
	t.Helper()
	var packed strings.Builder
	w := gzip.NewWriter(&packed)
	_, err := io.WriteString(w, packedDocument)
	is.New(t).NoErr(errors.Join(err, w.Close()))
	return packed.String()
}

func TestPaddingIsAWarningAndACutAnError(t *testing.T) {
	bzipped, err := os.ReadFile(xmltest.Testdata("dump.xml.bz2"))
	is.New(t).NoErr(err)
	for _, path := range []string{os.Getenv("PATH"), ""} { // with lbzip2 if there is one, and without
		t.Setenv("PATH", path)
		for _, packed := range []string{packedByGzip(t), string(bzipped)} {
			is := is.New(t)
			result, want, stderr := call(packed, "count")
			is.True(result == good && stderr == "")
			result, got, stderr := call(packed+strings.Repeat("\x00", 512), "count")
			is.True(result == good && got == want && strings.Contains(stderr, "warning"))
			for _, between := range []string{"", "x", "BZ\x00"} {
				_, _, stderr = call(packed+between+packed, "count", "--multi")
				is.Equal(strings.Contains(stderr, "warning"), between != "")
			}
			for _, cut := range []string{packed[:len(packed)-3], packed + packed[:2], packed + packed[:4], packed + packed[:10]} {
				result, got, _ = call(cut, "count")
				is.True(result == wrongCall && got == "")
			}
		}
	}
}

func TestSystemUnpackers(t *testing.T) {
	for _, program := range []string{"xz", "zstd"} {
		t.Run(program, func(t *testing.T) {
			is := is.New(t)
			pack := exec.CommandContext(t.Context(), xmltest.Program(t, program), "-c")
			pack.Stdin = strings.NewReader(packedDocument)
			packed, err := pack.Output()
			is.NoErr(err)
			_, stdout, _ := call(string(packed), "count")
			is.Equal(stdout, itsCount)
			result, stdout, _ := call(string(packed[:len(packed)-2]), "count")
			is.True(result == wrongCall && stdout == "")
			t.Setenv("PATH", "")
			result, _, stderr := call(string(packed), "count")
			is.True(result == wrongCall && strings.Contains(stderr, program))
		})
	}
}

func TestZip(t *testing.T) {
	archive := func(names ...string) string {
		var packed strings.Builder
		w := zip.NewWriter(&packed)
		for _, name := range names {
			member, err := w.Create(name)
			is.New(t).NoErr(err)
			_, err = io.WriteString(member, "<a>"+name+"</a>")
			is.New(t).NoErr(err)
		}
		is.New(t).NoErr(w.Close())
		return packed.String()
	}
	is := is.New(t)
	_, stdout, _ := call(archive("only"), "records", "a")
	is.Equal(stdout, "<a>only</a>\n")
	for surplus, warns := range map[string]bool{"": false, "junk": true, archive("second"): true} {
		_, _, stderr := call(archive("only")+surplus, "count")
		is.Equal(strings.Contains(stderr, "not read"), warns)
	}
	several := archive("x/2.xml", "other", "x/1.xml")
	_, stdout, _ = call(several, "records", "a", "--member", "x/*.xml")
	is.Equal(stdout, "<a>x/2.xml</a>\n<a>x/1.xml</a>\n")
	for _, args := range [][]string{{"count"}, {"count", "--member", "none"}} {
		result, _, stderr := call(several, args...)
		is.True(result == wrongCall && strings.Contains(stderr, "x/1.xml"))
	}
}
