package bzip2

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/matryer/is"
)

func indexOf(t *testing.T, compressed []byte, chunk int64) (Index, int64) {
	t.Helper()
	var parts []Part
	for from := int64(0); from < int64(len(compressed)); from += chunk {
		found, err := Survey(bytes.NewReader(compressed), from, from+chunk)
		is.New(t).NoErr(err)
		parts = append(found, parts...)
	}
	return Join(parts)
}

func TestReadAtAnyOffset(t *testing.T) {
	data := records(40_000)
	plain := encoder{blockSize: 1500}
	empty := plain.encode(nil)
	for name, compressed := range map[string][]byte{
		"one stream":    plain.encode(data),
		"false markers": encoder{blockSize: 1500, falseMarkers: 3}.encode(data),
		"streams":       slices.Concat(empty, plain.encode(data[:7000]), empty, empty, plain.encode(data[7000:]), empty),
	} {
		t.Run(name, func(t *testing.T) {
			is := is.New(t)
			random := rand.New(rand.NewPCG(5, 24))
			for _, chunk := range []int64{3, 700, 1 << 20} {
				index, size := indexOf(t, compressed, chunk)
				is.Equal(size, int64(len(data)))
				selected := index.Select(20_000, 21_000, []int64{9000})
				is.True(len(selected) <= 4)
				r := NewReaderAt(bytes.NewReader(compressed), selected)
				for range 50 {
					from := random.Int64N(size)
					got, err := io.ReadAll(io.NewSectionReader(r, from, 4000))
					is.NoErr(err)
					is.True(bytes.Equal(got, data[from:min(from+4000, size)]))
				}
			}
		})
	}
}

func TestOnlyWhatAReaderAcceptsHasAnIndex(t *testing.T) {
	sound := encoder{blockSize: 100}.encode(records(300))
	cases := [][]byte{append(slices.Clone(sound), 0), append(slices.Clone(sound), Magic...)}
	for i := range sound {
		damaged := slices.Clone(sound)
		damaged[i] ^= 0x10
		cases = append(cases, damaged, sound[:i])
	}
	for _, compressed := range cases {
		_, err := decompress(bytes.NewReader(compressed), 1)
		index, _ := indexOf(t, compressed, 100)
		is.New(t).Equal(index != nil, err == nil)
	}
}

func TestDenseDataHasNoIndex(t *testing.T) {
	bomb := bytes.Repeat(encoder{blockSize: 1 << 20}.encode(make([]byte, 1<<20)), 1000)
	parts, err := Survey(bytes.NewReader(bomb), 0, int64(len(bomb)))
	is.New(t).NoErr(err)
	is.New(t).True(len(parts) < 200) // it has given up early
	index, _ := Join(parts)
	is.New(t).Equal(index, Index(nil))
}

type failingSource struct{ err error }

func (s failingSource) ReadAt([]byte, int64) (int, error) { return 0, s.err }

func TestSurveyReportsAFailedRead(t *testing.T) {
	lost := errors.New("connection lost")
	for _, from := range []int64{0, 100} {
		_, err := Survey(failingSource{lost}, from, 200)
		is.New(t).True(errors.Is(err, lost))
	}
}
