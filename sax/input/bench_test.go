package input

import (
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/matryer/is"
)

// tinyMembers returns archives of n small members.
func tinyMembers(n int) map[string]string {
	var plain, compressed []member
	data := gzipped("<a/>")
	for i := range n {
		plain = append(plain, member{fmt.Sprint("x/", i), "<a/>"})
		compressed = append(compressed, member{fmt.Sprint("x/", i), data})
	}
	return map[string]string{"zip": zipped(plain...), "tar.gz": gzipped(tarred(plain...)), "gzip in tar": tarred(compressed...)}
}

func discardMembers(archive string) {
	for f, err := range ReadFiles(strings.NewReader(archive), "**/*") {
		check(err)
		must(io.Copy(io.Discard, f))
	}
}

func TestTinyMembersStartNoGoroutine(t *testing.T) {
	archive := zipped(member{"a", gzipped("<a/>")}, member{"b", fixture("zeros.bz2")}, member{"c", zstandard("<a/>")})
	before := runtime.NumGoroutine()
	for f, err := range ReadFiles(strings.NewReader(archive), "*") {
		check(err)
		must(f.Read(make([]byte, 1)))
		is.New(t).True(runtime.NumGoroutine() <= before)
	}
}

func BenchmarkTinyMembers(b *testing.B) {
	const members = 10_000
	for name, archive := range tinyMembers(members) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				discardMembers(archive)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/members, "ns/member")
		})
	}
}

func BenchmarkFormats(b *testing.B) {
	const streams = 32
	for name, data := range compressedDocument {
		b.Run(name, func(b *testing.B) {
			long := strings.Repeat(data, streams)
			b.SetBytes(streams * int64(len(document)))
			for b.Loop() {
				f := must(NewReader(strings.NewReader(long)))
				must(io.Copy(io.Discard, f))
				check(f.Close())
			}
		})
	}
}
