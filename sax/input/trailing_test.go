package input

import (
	"errors"
	"strings"
	"testing"

	"github.com/matryer/is"
)

func TestBytesAfterCompressedData(t *testing.T) {
	for format, data := range compressedDocument {
		t.Run(format, func(t *testing.T) {
			for _, c := range []struct {
				tail, count string // no count means no warning
				isBlank     bool
			}{
				{"\x00", "", true},
				{strings.Repeat("\x00", 100_001), "", true},
				{"\n", "1 byte", true},
				{"\r\n\x00\t ", "5 bytes", true},
				{data[:1] + "?", "2 bytes", false},
				{"\n" + strings.Repeat("\x00", 100_000) + "x", "100002 bytes", false},
				{"X" + data[1:], countBytes(int64(len(data))), false},
				{"\x00" + data[1:], countBytes(int64(len(data))), false},
			} {
				for prefix, stored := range map[string]string{"": data + data + c.tail, "m: ": tarred(member{"m", data + data + c.tail})} {
					is := is.New(t)
					var warnings, want []string
					got, err := readAll(unseekable(stored), collect(&warnings))
					is.True(got == document+document)
					if !c.isBlank && (format == "xz" || format == "zstd") {
						is.True(errors.Is(err, errDamagedStream))
						continue
					}
					if c.count != "" {
						want = []string{prefix + format + ": the compressed data is complete; passed over " + c.count + " after it"}
					}
					is.NoErr(err)
					is.Equal(warnings, want)
				}
			}
		})
	}
}

func TestBytesAroundAnArchive(t *testing.T) {
	only, other := member{"a", "<a/>"}, zipped(named("zzz")...)
	zeros := strings.Repeat("\x00", 100_000)
	for stored, want := range map[string][]string{
		zipped(only) + zeros:                     nil,
		tarred(only) + zeros:                     nil,
		zstandard(tarred(only)) + zeros:          nil,
		zipped(only) + "junk":                    {"zip: what follows the archive is not read: 4 bytes"},
		other + zipped(only):                     {errBeforeZip.Error()},
		zipped() + other + "junk" + zipped(only): {errBeforeZip.Error()},
		tarred(only) + "\x00junk":                {"tar: the archive is complete; passed over 5 bytes after it"},
		gzipped(gzipped(tarred(only))+"x") + "\x00\n": {
			"gzip: the compressed data is complete; passed over 1 byte after it",
			"gzip: the compressed data is complete; passed over 2 bytes after it",
		},
	} {
		is := is.New(t)
		var warnings, again []string
		got, err := readAll(unseekable(stored), collect(&warnings))
		is.NoErr(err)
		is.Equal(got, only.data)
		is.Equal(warnings, want)
		_, err = readMembers(ReadFiles(unseekable(stored), "*", collect(&again)))
		is.NoErr(err)
		is.Equal(again, want)
	}
}
