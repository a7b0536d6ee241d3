package input

import (
	"strings"
	"testing"
	"testing/iotest"

	"github.com/matryer/is"
)

// FuzzInput checks that no input panics or hangs, and that its pace does not change what is read.
func FuzzInput(f *testing.F) {
	lowerRatioStart(f)
	archive := tarred(member{"a", gzipped("<a/>")}, member{"x/b", "<b/>"})
	for _, seed := range []string{
		"<a/>", gzipped("<a/>") + "\n", zstandard("<a/>"), fixture("zeros.xz"), fixture("zeros.bz2"),
		archive, gzipped(archive), fixture("sparse-pax.tar.gz"), zipped(named("a")...), zippedRaw(93, 0, zstandard("x"), named("b")...),
	} {
		f.Add(seed, "**/*")
	}
	f.Fuzz(func(t *testing.T, data, glob string) {
		opts := []Option{MaxRatio(10), MaxWindow(1 << 20)}
		_, _ = readMembers(ReadFiles(strings.NewReader(data), glob, opts...))
		whole, wholeErr := readAll(strings.NewReader(data), opts...)
		halves, halvesErr := readAll(iotest.HalfReader(strings.NewReader(data)), opts...)
		if limitOf(wholeErr) == "" && limitOf(halvesErr) == "" {
			is := is.New(t)
			is.Equal(wholeErr == nil, halvesErr == nil)
			is.True(wholeErr != nil || whole == halves)
		}
	})
}
