package input

import (
	"archive/zip"
	"errors"
	"io"
	"io/fs"
	"math"
	"strings"
	"testing"

	"github.com/matryer/is"
)

func lowerRatioStart(t testing.TB) {
	original := ratioStart
	ratioStart = 1 << 20
	t.Cleanup(func() { ratioStart = original })
}

func limitOf(err error) string {
	if limit, ok := errors.AsType[*LimitError](err); ok {
		return limit.Option
	}
	return ""
}

// overlapping returns a zip archive whose index lists its one stored member many times.
func overlapping(times int) string {
	archive := zippedRaw(zip.Store, 0, document)
	index, end := strings.LastIndex(archive, "PK\x01\x02"), strings.LastIndex(archive, zipEndMagic)
	size := times * (end - index)
	counts := []byte{byte(times), 0, byte(times), 0, byte(size), byte(size >> 8), 0, 0}
	return archive[:index] + strings.Repeat(archive[index:end], times) + archive[end:end+8] + string(counts) + archive[end+16:]
}

func TestRatio(t *testing.T) {
	lowerRatioStart(t)
	zeros := strings.Repeat("\x00", 4<<20)
	for name, data := range map[string]string{
		"gzip": gzipped(zeros), "zstd": zstandard(zeros), "bzip2": fixture("zeros.bz2"), "xz": fixture("zeros.xz"),
		"zip": zipped(member{"a", zeros}), "tar.gz": gzipped(tarred(member{"a", zeros})),
	} {
		t.Run(name, func(t *testing.T) {
			is := is.New(t)
			got, err := readAll(unseekable(data), MaxRatio(100))
			is.Equal(limitOf(err), "input.MaxRatio")
			is.True(len(got) <= 1<<20)
			got, err = readAll(unseekable(data), MaxRatio(math.MaxInt64))
			is.NoErr(err)
			is.True(got == zeros)
		})
	}
}

func TestRatioCannotBeMultiplied(t *testing.T) {
	lowerRatioStart(t)
	inner := strings.Repeat(gzipped(strings.Repeat("\x00", 1<<16)), 100) // less than 1,000 times, in each layer
	for name, c := range map[string]struct {
		data  string
		ratio int64
	}{
		"layers in zip":    {zipped(member{"a", inner}), 2000},
		"layers in tar.gz": {gzipped(tarred(member{"a", inner})), 2000},
		"overlap":          {overlapping(50), 10},
		"sparse, GNU":      {fixture("sparse-gnu.tar.gz"), defaultMaxRatio},
		"sparse, pax":      {fixture("sparse-pax.tar.gz"), defaultMaxRatio},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := readMembers(ReadFiles(strings.NewReader(c.data), "*", MaxRatio(c.ratio)))
			is := is.New(t)
			is.Equal(limitOf(err), "input.MaxRatio")
			is.True(len(got) <= 10)
			is.True(strings.Count(err.Error(), "MaxRatio") <= 2) // the loop ends
		})
	}
}

func TestRatioInFolderAndFS(t *testing.T) {
	lowerRatioStart(t)
	is := is.New(t)
	got, err := readMembers(Files(folderOf(t, member{"a", fixture("zeros.bz2")}, member{"b", "<b>"}), "*"))
	is.Equal(limitOf(err), "input.MaxRatio")
	is.Equal(got, named("b"))

	archive := zipped(member{"a", "<a/>"}, member{"dtd", strings.Repeat(" ", 4<<20)})
	for f, err := range ReadFiles(unseekable(archive), "a", MaxRatio(100)) {
		check(err)
		_, err = fs.ReadFile(f.FS(), "dtd")
		is.Equal(limitOf(err), "input.MaxRatio")
		break
	}
}

func TestWindow(t *testing.T) {
	is := is.New(t)
	for _, c := range []struct {
		data   string
		window int64
	}{
		{compressedDocument["zstd"], 128 << 10},
		{compressedDocument["xz"], 256 << 10},
		{zippedRaw(93, 0, compressedDocument["zstd"]), 128 << 10},
		{zippedRaw(95, 0, compressedDocument["xz"]), 256 << 10},
		{zstandard("<a/>") + compressedDocument["zstd"], 128 << 10},
	} {
		_, err := readAll(unseekable(c.data), MaxWindow(c.window))
		is.NoErr(err)
		_, err = readAll(unseekable(c.data), MaxWindow(c.window-1))
		is.Equal(limitOf(err), "input.MaxWindow")
	}
	for _, header := range []string{"\x00\x91", "\xa0\x01\x00\x00\x10"} { // just over 256 MiB: a window, and a single segment
		_, err := NewReader(io.MultiReader(unseekable(zstdFrameMagic+header), unseekable("\x01\x00\x00")))
		is.Equal(limitOf(err), "input.MaxWindow")
	}
}
