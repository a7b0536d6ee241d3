package cli

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/diag"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

func gzipped(t *testing.T, doc string) string {
	t.Helper()
	var compressed strings.Builder
	w := gzip.NewWriter(&compressed)
	_, err := io.WriteString(w, doc)
	is.New(t).NoErr(errors.Join(err, w.Close()))
	return compressed.String()
}

func TestPaddingIsAWarningAndACutAnError(t *testing.T) {
	bzipped, err := os.ReadFile(xmltest.Testdata("dump.xml.bz2"))
	is.New(t).NoErr(err)
	for _, compressed := range []string{gzipped(t, "<a/>"), string(bzipped)} {
		is := is.New(t)
		result, want, stderr := call(compressed, "count")
		is.True(result == diag.Good && stderr == "")
		result, got, stderr := call(compressed+strings.Repeat("\x00", 512), "count")
		is.Equal(result, diag.Good)
		is.Equal(got, want)
		is.Equal(stderr, "")
		for _, between := range []string{"", "x", "BZ\x00"} {
			_, _, stderr = call(compressed+between+compressed, "count", "--multi")
			is.Equal(strings.Contains(stderr, "warning"), between != "")
		}
		for _, cut := range []string{compressed[:len(compressed)-3], compressed + compressed[:2], compressed + compressed[:4], compressed + compressed[:10]} {
			result, got, _ = call(cut, "count")
			is.True(result == diag.UsageError && got == "")
		}
	}
}

func TestNestingThatIsNotRead(t *testing.T) {
	for inner, format := range map[string]string{
		gzipped(t, gzipped(t, "<a/>")): "gzip data",
		"PK\x03\x04<a/>":               "a zip archive",
		"PK\x07\x08PK\x03\x04\x00<a/>": "a zip archive",
		"PK00PK\x03\x04\x00<a/>":       "a zip archive",
	} {
		is := is.New(t)
		result, _, stderr := call(gzipped(t, inner), "check")
		is.Equal(result, diag.Malformed)
		is.True(strings.Contains(stderr, format))
		is.True(strings.HasSuffix(stderr, "; unpack it first, since it is not read when nested like this\n"))
	}
}

func TestLimitsNameTheirFlags(t *testing.T) {
	const hugeWindow = "\x28\xb5\x2f\xfd\x00\x98\x21\x00\x00<a/>" // a zstd frame that asks for 512 MiB
	result, _, stderr := call(hugeWindow, "check")
	is.New(t).True(result == diag.Malformed && strings.Contains(stderr, "raise it with --max-window"))
	result, _, stderr = call("7z\xbc\xaf\x27\x1c\x00\x04", "check")
	is.New(t).True(result == diag.Malformed && strings.Contains(stderr, "-so"))
}

// manyDocuments writes a folder, a zip and a tar archive of the same members, of which some give
// warnings, one is large and one is broken.
func manyDocuments(t *testing.T) (names []string) {
	t.Helper()
	is := is.New(t)
	t.Chdir(t.TempDir())
	is.NoErr(os.MkdirAll("all/sub", 0o700))
	for i := range 40 {
		doc := fmt.Sprintf("<r>%s</r>", strings.Repeat(fmt.Sprintf("<a k='=%d'><b>x</b></a>", i), 1+i%7*300))
		switch i {
		case 5, 21:
			doc = gzipped(t, "<r><a>& <b/><b/></a></r>") + "padding"
		case 12:
			doc = "<r><a/>" + strings.Repeat(" ", 5<<20) + "</r>"
		case 30:
			doc = doc[:len(doc)-20]
		}
		names = append(names, fmt.Sprintf("all/sub/%02d.xml", i))
		is.NoErr(os.WriteFile(names[i], []byte(doc), 0o600))
	}
	var zipped, tarred bytes.Buffer
	z, w := zip.NewWriter(&zipped), tar.NewWriter(&tarred)
	is.NoErr(errors.Join(z.AddFS(os.DirFS("all")), z.Close(), w.AddFS(os.DirFS("all")), w.Close()))
	is.NoErr(errors.Join(os.WriteFile("all.zip", zipped.Bytes(), 0o600), os.WriteFile("all.tar", tarred.Bytes(), 0o600)))
	return names
}

func TestJobsOverManyDocumentsChangeNoByte(t *testing.T) {
	files := strings.Join(manyDocuments(t), " ")
	for _, inputs := range []string{files, "--member **/*.xml all", "--member **/*.xml all.zip all.zip", "--member sub/* all.tar"} {
		for verb, lastSeen := range map[string]string{"count": "30.xml:1:", "check": "30.xml:1:", "records a": `k="=30"`, "table a k=@k b=b c=c": "'=30"} {
			run := func(jobs string) []string {
				var both strings.Builder
				args := strings.Fields(verb + " --repair bare-ampersand --jobs " + jobs + " " + inputs)
				is.New(t).Equal(Run(args, nil, &both, &both), diag.Malformed)
				is.New(t).True(strings.Contains(both.String(), lastSeen) && !strings.Contains(both.String(), "=31"))
				return linesButOfJobs(both.String())
			}
			is.New(t).Equal(xmltest.Diff(run("3"), run("1")), "")
		}
	}
}

func TestZip(t *testing.T) {
	archive := func(names ...string) string {
		var compressed strings.Builder
		w := zip.NewWriter(&compressed)
		for _, name := range names {
			member, err := w.Create(name)
			is.New(t).NoErr(err)
			_, err = io.WriteString(member, "<a>"+name+"</a>")
			is.New(t).NoErr(err)
		}
		is.New(t).NoErr(w.Close())
		return compressed.String()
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
		is.True(result == diag.UsageError && strings.Contains(stderr, "x/1.xml"))
	}
}
