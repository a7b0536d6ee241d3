package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

func TestOutput(t *testing.T) {
	out := filepath.Join(t.TempDir(), "titles")
	os.Args = []string{"wikipedia", xmltest.Testdata("dump.xml.bz2"), out}
	main()
	titles, err := os.ReadFile(out)
	is.New(t).NoErr(err)
	xmltest.Golden(t, "example-wikipedia.txt", string(titles))
}

func TestEachTitleComesOnceHoweverOftenItIsCutOff(t *testing.T) {
	is := is.New(t)
	var pages, want strings.Builder
	for i := range 5500 {
		fmt.Fprintf(&pages, "<page><title>A title of some length, %d</title></page>", i)
		fmt.Fprintf(&want, "\"A title of some length, %d\"\n", i)
	}
	dump, out := "<mediawiki>"+pages.String()+"</mediawiki>", filepath.Join(t.TempDir(), "titles")
	for _, tenths := range []int{1, 3, 3, 7} {
		cutOff := io.MultiReader(strings.NewReader(dump[:len(dump)*tenths/10]), iotest.ErrReader(io.ErrClosedPipe))
		is.True(writeTitles(cutOff, out) != nil)
	}
	// A run that did not resume would fail at the first title.
	is.NoErr(writeTitles(strings.NewReader(strings.Replace(dump, "<title>", "<title<", 1)), out))
	titles, err := os.ReadFile(out)
	is.NoErr(err)
	is.Equal(string(titles), want.String())
}
