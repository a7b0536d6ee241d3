package beamio_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/beamio"
)

func TestGlobsInBuckets(t *testing.T) {
	ownSyntax := map[string]map[string]string{
		"GCS": {"dir/[!a].xml": "dir/b.xml"},
		"S3":  {`dir/\a.xml`: "dir/a.xml"},
	}
	for name, start := range stores {
		t.Run(name, func(t *testing.T) {
			s := start(t)
			bucket := strings.TrimSuffix(s.url, "doc.xml")
			for _, object := range strings.Fields("dir/ dir/a.xml dir/b.xml dir/x/ dir/x/y/c.xml dir/x_$folder$ top.xml topxxml") {
				s.putAs(object, nil, "")
			}
			for _, globs := range []map[string]string{ownSyntax[name], {
				"dir/*":        "dir/a.xml dir/b.xml",
				"dir/?.xml":    "dir/a.xml dir/b.xml",
				"dir/[^b].xml": "dir/a.xml",
				"dir/**":       "dir/a.xml dir/b.xml dir/x/y/c.xml",
				"dir/**.xml":   "dir/a.xml dir/b.xml dir/x/y/c.xml",
				"**/*.xml":     "dir/a.xml dir/b.xml dir/x/y/c.xml top.xml",
				"dir/%61.xml":  "dir/a.xml",
				"top.xml":      "top.xml",
			}} {
				for glob, want := range globs {
					got, err := beamio.Match(t.Context(), bucket+glob)
					is.New(t).NoErr(err)
					is.New(t).Equal(strings.ReplaceAll(strings.Join(got, " "), bucket, ""), want)
				}
			}
			for glob, want := range map[string]string{"dir/x/*": "no files matching", "dir/[a": "not closed"} {
				_, err := beamio.Match(t.Context(), bucket+glob)
				is.New(t).True(strings.Contains(fmt.Sprint(err), want))
			}
		})
	}
}

func TestListingOfSeveralPages(t *testing.T) {
	for name, start := range stores {
		t.Run(name, func(t *testing.T) {
			s := start(t)
			for i := range 1100 {
				s.putAs(fmt.Sprint("doc.xml", i), nil, "")
			}
			got, err := beamio.Match(t.Context(), s.url+"*")
			is.New(t).NoErr(err)
			is.New(t).Equal(len(got), 1100)
		})
	}
}

func TestLocalFolderIsNoFile(t *testing.T) {
	is := is.New(t)
	name := write(t, []byte("<r/>"))
	folder := filepath.Dir(name)
	is.NoErr(os.Mkdir(filepath.Join(folder, "sub"), 0o700))
	got, err := beamio.Match(t.Context(), filepath.Join(folder, "*"))
	is.NoErr(err)
	is.Equal(got, []string{name})
}
