package bzip2

import (
	"bytes"
	"io"
	"testing"

	"github.com/matryer/is"
)

const denseBlockSize = 10_000

// denseStreams returns streams of one block each, which expands more than maxGuessRatio times.
func denseStreams(n int) []byte {
	stream := encoder{blockSize: denseBlockSize}.encode(bytes.Repeat([]byte("ab"), denseBlockSize/2))
	return bytes.Repeat(stream, n)
}

func TestWorkersRiskLittleOnUnconfirmedMarkers(t *testing.T) {
	for confirmed, wantDecoded := range map[int64]bool{0: false, 10 * denseBlockSize: true} {
		q := queue{scanner: newScanner(bytes.NewReader(denseStreams(200))), workers: 2}
		q.confirmed.Store(confirmed)
		decoded := 0
		for isLast := false; !isLast; {
			s := q.next()
			if b := s.takeBlock(); b != nil {
				decoded++
			}
			isLast = s.err != nil
		}
		q.close()
		is.New(t).Equal(decoded > 0, wantDecoded)
	}
}

func TestFalseMarkerTakesTheAllowanceBack(t *testing.T) {
	const streams, lastSize = 200, 100
	for falseMarkers, want := range []int64{streams*denseBlockSize + lastSize, 0} {
		is := is.New(t)
		last := encoder{blockSize: lastSize, falseMarkers: falseMarkers}.encode(noise(lastSize))
		r := NewReader(bytes.NewReader(append(denseStreams(streams), last...)), 2)
		size, err := io.Copy(io.Discard, r)
		is.NoErr(err)
		is.Equal(size, int64(streams*denseBlockSize+lastSize))
		is.Equal(r.queue.confirmed.Load(), want)
		is.NoErr(r.Close())
	}
}
