package beamio_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/beamio"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

// bzipped compresses in blocks of 100 kB.
func bzipped(t *testing.T, data []byte) []byte {
	t.Helper()
	command := exec.CommandContext(t.Context(), xmltest.Program(t, "bzip2"), "-1")
	command.Stdin = bytes.NewReader(data)
	compressed, err := command.Output()
	is.New(t).NoErr(err)
	return compressed
}

// variedRows returns records of 1 kB that all differ.
func variedRows(n int) string {
	random := rand.New(rand.NewPCG(1, uint64(n)))
	var all strings.Builder
	for id := range n {
		fmt.Fprintf(&all, "<row id='%d'>", id)
		for range 20 {
			fmt.Fprintf(&all, "%016x is a word, and more words follow ", random.Uint64())
		}
		all.WriteString("</row>\n")
	}
	return all.String()
}

func TestBzip2IsDivided(t *testing.T) {
	doc := []byte("<r><a>" + variedRows(600) + "</a><b>" + variedRows(900) + "</b></r>")
	var streams []byte
	for piece := range slices.Chunk(doc, 150_000) {
		streams = append(streams, bzipped(t, piece)...)
	}
	for name, compressed := range map[string][]byte{"one stream": bzipped(t, doc), "many streams": streams} {
		t.Run(name, func(t *testing.T) {
			counters := compare(t, write(t, compressed), doc, "row", 8*(len(compressed)/8+1))
			is.New(t).Equal([]int64{counters["ranges"], counters["shares-checked-again"]}, []int64{8, 0})
		})
	}
}

func TestBzip2WithOtherBytesAfterItIsOnePiece(t *testing.T) {
	doc := []byte("<r>" + variedRows(300) + "</r>")
	counters := compare(t, write(t, append(bzipped(t, doc), "padding"...)), doc, "row", len(doc)/4)
	is.New(t).Equal([]int64{counters["files-in-one-piece"], counters["warnings"]}, []int64{1, 1})
}

func TestBzip2WithAnOpenTagInEachBlockIsOnePiece(t *testing.T) {
	const depth = 50
	level := bzipped(t, []byte("<g>"+variedRows(5)))
	compressed := append(bytes.Repeat(level, depth), bzipped(t, []byte(strings.Repeat("</g>", depth)))...)
	doc := strings.Repeat("<g>"+variedRows(5), depth) + strings.Repeat("</g>", depth)
	counters := compare(t, write(t, compressed), []byte(doc), "row", len(doc)/4)
	is.New(t).Equal(counters["files-in-one-piece"], int64(1))
}

func TestBadBzip2FailsTheJob(t *testing.T) {
	sound := bzipped(t, []byte("<r>"+variedRows(300)+"</r>"))
	damaged := slices.Clone(sound)
	damaged[len(damaged)/2] ^= 1
	for want, compressed := range map[string][]byte{
		"bzip2":         damaged,
		"doc.xml:301:6": bzipped(t, []byte("<r>"+variedRows(300)+"<row></wor></r>")),
	} {
		name := write(t, compressed)
		_, err := run(func(s beam.Scope) { beamio.Read[element](s, name, "row", beamio.RangeSize(80_000)) })
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want an error with %s", err, want)
		}
	}
}
