package input

import (
	"io"
	"os"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/matryer/is"
)

// These tests run in bubbles, which fail if all goroutines wait or if one is left at the end.

// live gives data, and then blocks until the test has ended.
func live(t *testing.T, data string) io.Reader {
	rest, w := io.Pipe()
	t.Cleanup(func() { check(w.Close()) })
	return io.MultiReader(strings.NewReader(data), rest)
}

func TestLiveStreamIsPassedOn(t *testing.T) {
	cases := map[string]string{gzipped("<a>"): "<a>", zstandard("<a>"): "<a>", tarred(member{"a", "<a>"})[:515]: "<a>"}
	for _, text := range []string{"<", " \r\n<", "\xef\xbb\xbf", "\xff\xfe", "\xfe\xff", "\x00<"} {
		cases[text] = text
	}
	for _, data := range compressedDocument {
		cases[data] = document
	}
	cases[compressedDocument["xz"][:len(compressedDocument["xz"])-20]] = document
	for data, want := range cases {
		synctest.Test(t, func(t *testing.T) {
			is := is.New(t)
			f := must(NewReader(live(t, data)))
			got := make([]byte, len(want))
			must(io.ReadFull(f, got))
			is.True(string(got) == want)
			synctest.Wait()
			is.NoErr(f.Close())
		})
	}
}

func TestCloseDuringRead(t *testing.T) {
	for _, data := range []string{"<a>", compressedDocument["gzip"], compressedDocument["bzip2"]} {
		synctest.Test(t, func(t *testing.T) {
			f := must(NewReader(live(t, data)))
			go io.Copy(io.Discard, f) //nolint:errcheck // ends with the stream
			synctest.Wait()
			is.New(t).NoErr(f.Close())
		})
	}
}

func TestBreakOnALiveArchive(t *testing.T) {
	for _, data := range compressedDocument {
		synctest.Test(t, func(t *testing.T) {
			archive := tarred(member{"a", data + data})[:tarBlockSize+len(data)]
			for f, err := range ReadFiles(live(t, gzipped(archive)), "*") {
				is.New(t).NoErr(err)
				must(io.CopyN(io.Discard, f, int64(len(document))))
				synctest.Wait()
				check(f.Close())
				break
			}
		})
	}
}

func TestNoGoroutineIsLeft(t *testing.T) {
	for _, data := range compressedDocument {
		long := strings.Repeat(data, 20)
		filler := member{"b", strings.Repeat(document, 6)}
		synctest.Test(t, func(*testing.T) {
			f := must(NewReader(unseekable(long)))
			must(io.CopyN(io.Discard, f, 200_000))
			check(f.Close())

			for _, archive := range []string{zstandard(tarred(member{"a", long}, filler)), zipped(member{"a", long})} {
				for f, err := range ReadFiles(strings.NewReader(archive), "*") {
					check(err)
					must(io.CopyN(io.Discard, f, 200_000))
					break
				}
			}

			// After an error, even without Close.
			f = must(NewReader(unseekable(zstandard(tarred(filler, filler)))))
			_, err := io.Copy(io.Discard, f)
			is.New(t).True(err != nil)
		})
	}
}

func TestNoFileIsLeftOpen(t *testing.T) {
	if _, err := os.ReadDir("/proc/self/fd"); err != nil {
		t.Skip(err)
	}
	eachContainer(t, named("a", "b"), func(t *testing.T, name string) {
		before := len(must(os.ReadDir("/proc/self/fd")))
		if f, err := Open(name); err == nil {
			check(f.Close())
		}
		for f, err := range Files(name, "*") {
			check(err)
			if f.Name == "b" {
				break
			}
			f.Keep(nil)
			check(f.Close())
		}
		is.New(t).Equal(len(must(os.ReadDir("/proc/self/fd"))), before)
	})
}
