package input

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/matryer/is"
)

func TestGlobs(t *testing.T) {
	all := named("[C].xml", "[open", "__MACOSX/c.xml", "a.xml", "n.txt", "x/._b.xml", "x/b.xml", "x/y/c.xml")
	eachContainer(t, all, func(t *testing.T, name string) {
		for globs, want := range map[string]string{
			"*.xml":             "[C].xml a.xml",
			"**/*.xml":          "[C].xml a.xml x/b.xml x/y/c.xml",
			"x/**/[^/].xml":     "x/b.xml x/y/c.xml",
			"**/y/**/**/?.xml":  "x/y/c.xml",
			"x/**":              "x/b.xml x/y/c.xml",
			"./*/*":             "x/b.xml",
			"[C].xml":           "[C].xml",
			"[open":             "[open",
			"x/*.xml n.* *.txt": "n.txt x/b.xml",
		} {
			is := is.New(t)
			list := strings.Fields(globs)
			var opts []Option
			for _, glob := range list[1:] {
				opts = append(opts, AlsoMatch(glob))
			}
			got, err := readMembers(Files(name, list[0], opts...))
			is.NoErr(err)
			is.Equal(got, named(strings.Fields(want)...))
		}
		_, err := readMembers(Files(name, "*", AlsoMatch("x/[a")))
		is.New(t).True(errors.Is(err, path.ErrBadPattern))
	})
}

func TestGlobIsNotExponential(t *testing.T) {
	m := newMatcher(strings.Repeat("**/a/", 40)+"b", []string{strings.Repeat("*a", 40) + "b"})
	is := is.New(t)
	is.True(!m.match(strings.Repeat("a/", 200) + "c"))
	is.True(!m.match(strings.Repeat("a", 200)))
	is.True(m.match(strings.Repeat("a/", 200) + "b"))
}

func TestNothingMatches(t *testing.T) {
	var names []string
	for i := range 25 {
		names = append(names, fmt.Sprintf("x/%02d", i))
	}
	eachContainer(t, named(names...), func(t *testing.T, name string) {
		_, err := readMembers(Files(name, "*"))
		e, _ := errors.AsType[*MembersError](err)
		is.New(t).Equal(e, &MembersError{Names: names[:20], More: 5, Glob: true})
	})
	_, err := readMembers(ReadFiles(unseekable(gzipped("<a/>")), "*"))
	is.New(t).True(errors.Is(err, errNotArchive))
}

func TestLinksAreNotFollowed(t *testing.T) {
	eachContainer(t, named("a.xml", "link.xml@", "other@"), func(t *testing.T, name string) {
		is := is.New(t)
		var warnings []string
		got, err := readMembers(Files(name, "*.xml", collect(&warnings)))
		is.NoErr(err)
		is.Equal(got, named("a.xml"))
		is.True(len(warnings) == 1 && strings.HasPrefix(warnings[0], "link.xml: "))
	})
}

func TestLoopGoesOnAfterABadMember(t *testing.T) {
	for want, archive := range map[string]string{
		"raw: zip: compression method 9 (Deflate64)": zippedRaw(9, 0, "x", named("b")...),
		"raw: zip: the member is encrypted":          zippedRaw(8, 1, "x", named("b")...),
		"gzip: unexpected EOF":                       tarred(member{"a", gzipped("<a/>")[:12]}, named("b")[0]),
	} {
		is := is.New(t)
		got, err := readMembers(ReadFiles(unseekable(archive), "*"))
		is.Equal(got, named("b"))
		is.True(strings.Contains(err.Error(), want))
	}
}

func TestFileVanishesFromAFolder(t *testing.T) {
	is := is.New(t)
	folder := folderOf(t, named("a", "b\x1b", "c")...)
	var seen []string
	for f, err := range Files(folder, "*") {
		if err != nil {
			is.True(f == nil && errors.Is(err, fs.ErrNotExist) && strings.HasPrefix(err.Error(), `b\x1b: `))
			is.True(!strings.Contains(err.Error(), "\x1b"))
			continue
		}
		seen = append(seen, f.Name)
		is.NoErr(os.RemoveAll(filepath.Join(folder, "b\x1b")))
	}
	is.Equal(seen, []string{"a", "c"})
}

func TestMemberIsClosedAfterItsTurn(t *testing.T) {
	eachContainer(t, []member{{"a", document}, {"b", compressedDocument["bzip2"]}, {"c", compressedDocument["gzip"]}}, func(t *testing.T, name string) {
		is := is.New(t)
		var files []*File
		for f, err := range Files(name, "*") {
			is.NoErr(err)
			head := make([]byte, 100_000)
			must(io.ReadFull(f, head))
			is.True(f.InArchive && string(head) == document[:len(head)])
			is.True(!f.Keep(nil))
			files = append(files, f)
		}
		is.Equal(len(files), 3)
		for _, f := range files {
			_, err := f.Read(make([]byte, 1))
			is.True(errors.Is(err, fs.ErrClosed))
		}
	})
}

func TestKeep(t *testing.T) {
	members := []member{{"a", document}}
	for _, format := range []string{"bzip2", "gzip", "xz", "zstd"} {
		members = append(members, member{format, compressedDocument[format]})
	}
	eachContainer(t, members, func(t *testing.T, name string) {
		is := is.NewRelaxed(t)
		var readers sync.WaitGroup
		loopEnded := make(chan struct{})
		for f, err := range Files(name, "*") {
			is.NoErr(err)
			is.True(f.Keep(nil))
			readers.Go(func() {
				if len(f.Name) < 4 {
					<-loopEnded
				}
				data, err := io.ReadAll(f)
				is.NoErr(errors.Join(err, f.Close()))
				is.True(string(data) == document)
			})
		}
		close(loopEnded)
		readers.Wait()
	})
}

func TestKeepInTar(t *testing.T) {
	is := is.New(t)
	archive := tarred(member{"large", strings.Repeat("x", maxKeptSize+1)}, member{"cut", document})
	results := map[string]error{}
	for f, err := range ReadFiles(unseekable(archive[:len(archive)-5000]), "*") {
		if err != nil {
			continue
		}
		is.Equal(f.Keep(nil), f.Name == "cut")
		n, err := io.Copy(io.Discard, f)
		is.True(f.Name == "cut" || n == maxKeptSize+1)
		results[f.Name] = errors.Join(err, f.Close())
	}
	is.NoErr(results["large"])
	is.True(errors.Is(results["cut"], io.ErrUnexpectedEOF))
}

func TestFS(t *testing.T) {
	members := named("a.xml", "x/b.dtd", "link@")
	for _, name := range []string{fileOf(t, zipped(members...)), folderOf(t, members...)} {
		is := is.New(t)
		var kept *File
		for f, err := range Files(name, "a.xml") {
			is.True(err == nil && f.Keep(nil))
			kept = f
		}
		must(io.ReadAll(kept))
		is.Equal(string(must(fs.ReadFile(kept.FS(), "x/b.dtd"))), "<x/b.dtd>")
		for _, refused := range []string{"link", "x/../a.xml"} {
			data, _ := fs.ReadFile(kept.FS(), refused)
			is.True(string(data) != "<a.xml>")
		}
		is.NoErr(kept.Close())
	}
}

func TestNearMissesWarnOnce(t *testing.T) {
	const (
		archive   = ": it is passed over, since a glob does not look into an inner archive"
		otherCase = ": it is passed over, since it matches only in another letter case"
		oneMore   = "; the same goes for 1 more"
	)
	all := named("B.XML", "Y/c.xml", "a.xml", "in.zip", "n.txt", "x/D.Xml", "x/b.xml", "x/in.tar.gz", "z/e.xml")
	eachContainer(t, all, func(t *testing.T, name string) {
		for glob, want := range map[string][]string{
			"**/*.xml":   {"in.zip" + archive + oneMore, "B.XML" + otherCase + oneMore},
			"*.xml":      {"in.zip" + archive, "B.XML" + otherCase},
			"x/*.xml":    {"x/in.tar.gz" + archive, "x/D.Xml" + otherCase},
			"[yz]/?.xml": {"Y/c.xml" + otherCase},
			"a.xml":      nil,
			"**":         nil,
		} {
			is := is.New(t)
			var warnings []string
			_, err := readMembers(Files(name, glob, collect(&warnings)))
			is.NoErr(err)
			is.Equal(warnings, want)
		}
	})
}

func TestNestingThatIsNotReadIsNamed(t *testing.T) {
	for inner, stored := range map[string]string{"a zip archive": zipped(named("a")...), "zstd data": zstandard(tarred(named("a")...))} {
		_, err := readMembers(ReadFiles(unseekable(gzipped(stored)), "*"))
		is.New(t).True(strings.HasPrefix(fmt.Sprint(err), "it decompresses to "+inner))
	}
}
