package input

import (
	"archive/zip"
	"errors"
	"io"
	"io/fs"
	"math"
	"slices"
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

// overlapping returns a zip archive whose index lists the one member of archive many times.
func overlapping(archive string, times int) string {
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
		"overlap":          {overlapping(zippedRaw(zip.Store, 0, document), 50), 10},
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

func TestInputThatGivesNoOutput(t *testing.T) {
	lowerRatioStart(t)
	const emptyBlock, gzipHeaderSize = "\x00\x00\x00\xff\xff", 10
	small := gzipped("<a/>")
	idle := small[:gzipHeaderSize] + strings.Repeat(emptyBlock, 40_000) + small[gzipHeaderSize:]

	var deflated strings.Builder
	w := zip.NewWriter(&deflated)
	data := idle[gzipHeaderSize : len(idle)-8]
	header := &zip.FileHeader{Name: "a", Method: zip.Deflate, CompressedSize64: uint64(len(data)), UncompressedSize64: 4}
	must(io.WriteString(must(w.CreateRaw(header)), data))
	check(w.Close())

	for name, c := range map[string]struct {
		archive      string
		given, total int // members
	}{
		"no overlap":            {zippedStored(slices.Repeat([]member{{"a", idle}}, 20)...), 20, 20},
		"overlap":               {overlapping(deflated.String(), 100), 10, 100},
		"overlap of gzip files": {overlapping(zippedStored(member{"a", idle}), 100), 10, 100},
		"layers":                {gzipped(tarred(member{"a", idle})), 0, 1},
	} {
		t.Run(name, func(t *testing.T) {
			is := is.New(t)
			got, err := readMembers(ReadFiles(strings.NewReader(c.archive), "*"))
			is.Equal(len(got), c.given)
			is.Equal(limitOf(err) == "input.MaxRatio", c.given < c.total)
			got, err = readMembers(ReadFiles(strings.NewReader(c.archive), "*", MaxRatio(math.MaxInt64)))
			is.NoErr(err)
			is.Equal(len(got), c.total)
		})
	}
}

func TestBzip2BlocksThatAreNotReadCount(t *testing.T) {
	lowerRatioStart(t)
	whole := fixture("zeros.bz2")
	const checksumAt = 10
	for _, data := range []string{whole, flip(whole, len(whole)-checksumAt)} {
		opened := 0
		var last error
		for f, err := range ReadFiles(strings.NewReader(overlapping(zippedStored(member{"a", data}), 100)), "*", MaxRatio(10)) {
			if last = err; err == nil {
				opened++
				_, _ = f.Read(make([]byte, 1)) // it fails for the damaged block
			}
		}
		is := is.New(t)
		is.Equal(limitOf(last), "input.MaxRatio")
		is.True(opened <= 2)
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
