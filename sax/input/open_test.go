package input

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

func TestFormats(t *testing.T) {
	only := member{"doc.xml", document}
	cases := map[string]string{
		"plain":                               document,
		"tar":                                 tarred(only),
		"tar.gz":                              gzipped(tarred(only)),
		"tar with extras":                     tarred(member{"._doc.xml", "x"}, member{"link@", ""}, only, member{"__MACOSX/a", "x"}),
		"tar that starts as bzip2":            tarred(member{"BZh9", document}),
		"tar that starts as EBCDIC":           tarred(member{"London.xml", document}),
		"tar.gz that starts as EBCDIC":        gzipped(tarred(member{"London.xml", document})),
		"gzip twice":                          gzipped(gzipped(document)),
		"gzip twice in tar.gz.gz":             gzipped(gzipped(tarred(member{"m", gzipped(gzipped(document))}))),
		"gzip with long fields":               gzippedWithFields(document),
		"zip after a spanning marker":         "PK\x07\x08" + zipped(only),
		"zip after an unused spanning marker": "PK00" + zipped(only),
		"zip, zstd with bytes after it":       zippedRaw(93, 0, compressedDocument["zstd"]+"x"),
		"zip":                                 zipped(member{"folder/", ""}, only, member{"__MACOSX/._doc.xml", "x"}),
		"zip, stored":                         zippedRaw(0, 0, document),
		"zip, bzip2":                          zippedRaw(12, 0, compressedDocument["bzip2"]),
		"zip, zstd":                           zippedRaw(93, 0, compressedDocument["zstd"]),
		"zip, xz":                             zippedRaw(95, 0, compressedDocument["xz"]),
		"skippable frames":                    "\x50\x2a\x4d\x18\x02\x00\x00\x00ab" + zstandard(document) + "\x5f\x2a\x4d\x18\x00\x00\x00\x00",
		"xz with stream padding":              compressedDocument["xz"] + strings.Repeat("\x00", 8),
	}
	for format, data := range compressedDocument {
		cases[format] = data
		cases[format+" in tar.gz"] = gzipped(tarred(member{"m", data}))
		cases[format+" in zip"] = zipped(member{"m", data})
	}
	for name, data := range cases {
		t.Run(name, func(t *testing.T) {
			is := is.New(t)
			head := min(len(data), 10_000)
			slowStart := io.MultiReader(iotest.OneByteReader(unseekable(data[:head])), unseekable(data[head:]))
			for _, r := range []io.Reader{strings.NewReader(data), iotest.DataErrReader(unseekable(data)), slowStart} {
				var warnings []string
				got, err := readAll(r, collect(&warnings))
				is.NoErr(err)
				is.True(got == document)
				is.Equal(warnings, nil)
			}
		})
	}
}

func TestWhatProgramsWrite(t *testing.T) {
	data := fixture("doc.xml.xz") + document + fixture("zeros.xz") // with footers that end nothing
	for _, line := range []string{
		"xz -0 --check=none", "xz -0 --check=crc32", "xz --check=sha256 --x86 --lzma2=preset=0", "xz -0 -T2 --block-size=3000",
		"zstd --long=27", "zstd --no-check", "gzip",
	} {
		t.Run(line, func(t *testing.T) {
			is := is.New(t)
			words := strings.Fields(line)
			command := exec.CommandContext(t.Context(), xmltest.Program(t, words[0]), words[1:]...)
			command.Stdin = strings.NewReader(data)
			compressed, err := command.Output()
			is.NoErr(err)
			got, err := readAll(unseekable(string(compressed) + string(compressed)))
			is.NoErr(err)
			is.True(got == data+data)
		})
	}
}

func TestSmallReads(t *testing.T) {
	for _, data := range compressedDocument {
		f := must(NewReader(strings.NewReader(data)))
		is.New(t).NoErr(errors.Join(iotest.TestReader(f, []byte(document)), f.Close()))
	}
}

func TestOtherInputIsReadAsItIs(t *testing.T) {
	is := is.New(t)
	for _, data := range []string{"", "B", "\x1f", "PK", "7z", " \n", "\x00", "{}", strings.Repeat("x", 600), strings.Repeat("\x00", 20_000)} {
		for _, stored := range []string{data, gzipped(data)} {
			got, err := readAll(unseekable(stored))
			is.NoErr(err)
			is.True(got == data)
		}
	}
}

func TestCutShort(t *testing.T) {
	cases := map[string][]string{}
	for format, data := range compressedDocument {
		cases[format] = []string{data[:6], data[:13], data[:len(data)/2], data + data[:1], data + data[:3], data + data[:7]}
		for n := 1; n < 40; n += 3 {
			cases[format] = append(cases[format], data[:len(data)-n])
		}
	}
	archive := tarred(named("a")...)
	cases["tar"] = []string{archive[:513], archive[:600], archive[:1024], archive[:1100]}
	cases["gzip"] = append(cases["gzip"], gzipped(archive)[:len(gzipped(archive))-1])
	cases["zstd"] = append(cases["zstd"], "\x50\x2a\x4d\x18\x02\x00\x00\x00a")
	cases["zip"] = []string{zipped(named("a")...)[:60]}
	for format, all := range cases {
		for _, data := range all {
			_, err := readAll(unseekable(data))
			if !errors.Is(err, io.ErrUnexpectedEOF) || !strings.Contains(err.Error(), format+": ") {
				t.Errorf("%s of %d bytes: %v", format, len(data), err)
			}
		}
	}
}

func flip(data string, fromEnd int) string {
	damaged := []byte(data)
	damaged[len(data)-fromEnd] ^= 1
	return string(damaged)
}

func TestWrongChecksum(t *testing.T) {
	archive := flip(gzipped(tarred(named("a")...)), 6)
	for data, format := range map[string]string{
		flip(compressedDocument["gzip"], 6):                                 "gzip",
		flip(compressedDocument["bzip2"], 2):                                "bzip2",
		flip(compressedDocument["zstd"], 1):                                 "zstd",
		flip(compressedDocument["xz"], 36):                                  "xz",
		zippedRaw(0, 0, flip(document, 1)):                                  "zip",
		archive:                                                             "gzip",
		flip(compressedDocument["gzip"], 1):                                 "gzip",
		strings.Replace(gzippedWithFields("<a/>"), "comment", "Comment", 1): "gzip",
	} {
		_, err := readAll(unseekable(data))
		is.New(t).True(err != nil && strings.Contains(err.Error(), format+": "))
	}
	_, err := readMembers(ReadFiles(unseekable(archive), "*"))
	is.New(t).True(err != nil)
}

func TestSevenZip(t *testing.T) {
	is := is.New(t)
	_, err := NewReader(unseekable(sevenZipMagic + "\x00\x04"))
	e, ok := errors.AsType[*lexer.Error](err)
	is.True(ok && e.Class == lexer.Syntax && e.Code == lexer.NotXML && e.Line == 1 && e.Column == 1)
	is.True(strings.Contains(e.Message, "7z e -so FILE"))
}

func TestOpenNamesTheFile(t *testing.T) {
	is := is.New(t)
	name := fileOf(t, gzipped("<a/>"))
	f := must(Open(name))
	is.True(f.Name == name && !f.InArchive && f.FS() == nil)
	is.NoErr(errors.Join(f.Close(), f.Close()))
	_, err := f.Read(make([]byte, 1))
	is.True(errors.Is(err, fs.ErrClosed))

	f = must(Open(fileOf(t, tarred(named("./x/a")...))))
	is.True(f.Name == "x/a" && f.InArchive && f.FS() == nil)
	is.NoErr(f.Close())

	_, err = Open(name + "?")
	is.True(errors.Is(err, fs.ErrNotExist))
}

func TestOpenWantsOneMember(t *testing.T) {
	eachContainer(t, named("a", "b\x1b"), func(t *testing.T, path string) {
		is := is.New(t)
		f, err := Open(path)
		if err == nil {
			_, err = io.ReadAll(f)
			is.NoErr(f.Close())
		}
		e, _ := errors.AsType[*MembersError](err)
		is.Equal(e, &MembersError{Names: []string{"a", `b\x1b`}})
		is.True(strings.Contains(err.Error(), "input.Files"))
	})
	eachContainer(t, nil, func(t *testing.T, path string) {
		_, err := Open(path)
		is.New(t).Equal(err, errNoFiles)
		_, err = readMembers(Files(path, "*"))
		is.New(t).True(errors.Is(err, errNoFiles))
	})
}

func TestZipInPlaceOrCopied(t *testing.T) {
	is := is.New(t)
	archive, temporary := zipped(named("a")...), t.TempDir()
	t.Setenv("TMPDIR", temporary)
	_, err := readAll(unseekable(archive))
	is.NoErr(err)
	is.NoErr(os.Remove(temporary)) // nothing is left in it, and no further copy can be made

	r := strings.NewReader("skipped" + archive)
	must(r.Seek(int64(len("skipped")), io.SeekStart))
	var warnings []string
	got, err := readAll(r, collect(&warnings))
	is.NoErr(err)
	is.True(got == "<a>" && warnings == nil)
}

func TestPlainInputCanBeReadAfterATimeout(t *testing.T) {
	is := is.New(t)
	f := must(NewReader(iotest.TimeoutReader(io.MultiReader(unseekable("<a>"), unseekable("</a>")))))
	first, err := io.ReadAll(f)
	is.Equal(err, iotest.ErrTimeout)
	second, err := io.ReadAll(f)
	is.NoErr(err)
	is.Equal(string(first)+string(second), "<a></a>")
	is.NoErr(f.Close())
}

func TestInvalidOptions(t *testing.T) {
	for _, option := range []Option{Workers(-1), MaxRatio(0), MaxWindow(0)} {
		_, err := NewReader(unseekable("<a/>"), option)
		is.New(t).True(err != nil)
	}
}

func TestNilOptionChangesNothing(t *testing.T) {
	is := is.New(t)
	got, err := readAll(unseekable("<a/>"), nil)
	is.NoErr(err)
	is.Equal(got, "<a/>")
}

func TestReadErrorAnywhereIsReported(t *testing.T) {
	archive := tarred(member{"London\xe9.xml", "<a/>"})
	for _, data := range []string{archive, gzipped(archive), gzipped(gzipped(archive)), zstandard(archive), zipped(named("a")...)} {
		for size := range len(data) {
			is := is.New(t)
			failing := func() io.Reader { return io.MultiReader(unseekable(data[:size]), iotest.ErrReader(io.ErrClosedPipe)) }
			got, err := readAll(failing())
			is.True(errors.Is(err, io.ErrClosedPipe))
			is.True(strings.HasPrefix("<a/>", got)) // no byte of a header is given as the document
			_, err = readMembers(ReadFiles(failing(), "*"))
			is.True(errors.Is(err, io.ErrClosedPipe))
		}
	}
}

func TestFurtherLayersCanBeStacked(t *testing.T) {
	is := is.New(t)
	outer := must(NewReader(unseekable(gzipped(zipped(named("a")...)))))
	got, err := readAll(outer)
	is.NoErr(err)
	is.Equal(got, "<a>")
	is.NoErr(outer.Close())
}
