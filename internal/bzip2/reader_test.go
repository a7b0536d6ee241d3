package bzip2

import (
	"bytes"
	stdbzip2 "compress/bzip2"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data) // never fails
	return data
}

// records returns XML with words that repeat, and indentation.
func records(size int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	words := rand.NewZipf(random, 1.2, 2, 50_000)
	var data []byte
	for len(data) < size {
		indent := strings.Repeat("  ", random.IntN(6))
		data = fmt.Appendf(data, "%s<entry id=\"%d\">%x %x %x</entry>\n", indent, len(data), words.Uint64(), words.Uint64(), words.Uint64())
	}
	return data[:size]
}

// everyRun returns runs of each length up to twice the longest that has one count.
func everyRun() (data []byte) {
	for n := range 2*maxRun + 2 {
		data = append(data, bytes.Repeat([]byte{byte(n % 7)}, n)...)
	}
	return data
}

func decompress(from io.Reader, workers int) ([]byte, error) {
	r := NewReader(from, workers)
	data, err := io.ReadAll(r)
	return data, errors.Join(err, r.Close())
}

func compressWithProgram(t testing.TB, data []byte, level string) []byte {
	t.Helper()
	command := exec.CommandContext(t.Context(), xmltest.Program(t, "bzip2"), level)
	command.Stdin = bytes.NewReader(data)
	compressed, err := command.Output()
	is.New(t).NoErr(err)
	return compressed
}

func TestValidStreams(t *testing.T) {
	for name, c := range map[string]struct {
		data    []byte
		encoder encoder
	}{
		"empty":                 {nil, encoder{blockSize: 1}},
		"blocks of one byte":    {noise(200), encoder{blockSize: 1}},
		"text":                  {records(100_000), encoder{blockSize: 30_000}},
		"noise":                 {noise(60_000), encoder{blockSize: lanes * startSpacing}},
		"long codes":            {noise(20_000), encoder{blockSize: 9000, longCodes: true}},
		"period 2":              {bytes.Repeat([]byte("ab"), 10_000), encoder{blockSize: 10_000}},
		"period 5000":           {bytes.Repeat(noise(5000), 8), encoder{blockSize: 20_000}},
		"runs across blocks":    {everyRun(), encoder{blockSize: 1001}},
		"runs past the buffer":  {bytes.Repeat(everyRun(), 36), encoder{blockSize: 1 << 30}},
		"one false marker":      {records(50_000), encoder{blockSize: 5000, falseMarkers: 1}},
		"full of false markers": {records(5000), encoder{blockSize: 500, falseMarkers: 1000}},
		"larger than a segment": {records(500), encoder{blockSize: 500, idleSteps: maxSegmentSize / 2}},
	} {
		t.Run(name, func(t *testing.T) {
			is := is.New(t)
			compressed := c.encoder.encode(c.data)
			reference, err := io.ReadAll(stdbzip2.NewReader(bytes.NewReader(compressed)))
			is.NoErr(err)
			is.True(bytes.Equal(reference, c.data)) // the encoder is right

			for workers, from := range map[int]io.Reader{
				1: bytes.NewReader(compressed),
				2: iotest.OneByteReader(bytes.NewReader(compressed)),
				5: iotest.DataErrReader(bytes.NewReader(compressed)),
			} {
				got, err := decompress(from, workers)
				is.NoErr(err)
				is.True(bytes.Equal(got, c.data))
			}
		})
	}
}

func TestFullBlocksFromBzip2(t *testing.T) {
	is := is.New(t)
	var want, compressed []byte
	for i, data := range [][]byte{records(2 << 20), noise(1 << 20), nil, bytes.Repeat([]byte("abc"), 40_000), make([]byte, 6<<20)} {
		want = append(want, data...)
		compressed = append(compressed, compressWithProgram(t, data, []string{"-9", "-9", "-5", "-1", "-1"}[i])...)
	}
	got, err := decompress(bytes.NewReader(compressed), 3)
	is.NoErr(err)
	is.True(bytes.Equal(got, want))
}

func TestFindMarkerAtEveryBit(t *testing.T) {
	is := is.New(t)
	for _, want := range []uint64{blockMarker, endMarker} {
		for at := range 100 {
			var e encoder
			e.write(0, at)
			e.write(want, markerBits)
			for from := range at + 1 {
				marker, offset := findMarker(e.out, from)
				is.True(marker == want && offset == at)
			}
			marker, _ := findMarker(e.out, at+1)
			is.Equal(marker, uint64(0))
			marker, _ = findMarker(e.out[:len(e.out)-1], 0)
			is.Equal(marker, uint64(0))
		}
	}
}

func TestBlocksDecodeFromTheMiddle(t *testing.T) {
	is := is.New(t)
	data := records(3000)
	compressed := encoder{blockSize: 1000}.encode(data)
	_, start := findMarker(compressed, 100)
	_, end := findMarker(compressed, start+1)
	b, err := decodeBlockAt(compressed[10:], 10, int64(start), maxBlockSize)
	is.NoErr(err)
	is.Equal(b.unread, data[1000:2000])
	is.Equal(b.end, int64(end))
}

func TestWorkersDecodeTheBlocks(t *testing.T) {
	is := is.New(t)
	r := NewReader(bytes.NewReader(encoder{blockSize: 4000}.encode(noise(40_000))), 2)
	is.NoErr(r.readHeader())
	for range 10 {
		is.True(r.takeDecoded() != nil)
	}
	is.NoErr(r.Close())
}

func TestWhatFollowsAStream(t *testing.T) {
	data := noise(5000)
	stream := encoder{blockSize: 1000}.encode(data)
	for tail, want := range map[string]error{
		"\x00":                        &TrailingDataError{1, true},
		"\x00\x00x":                   &TrailingDataError{3, false},
		"BZ\x00":                      &TrailingDataError{3, false},
		"BZh0":                        &TrailingDataError{4, false},
		"x" + string(stream):          &TrailingDataError{int64(1 + len(stream)), false},
		strings.Repeat("\x00", 5<<20): &TrailingDataError{5 << 20, true},
		"B":                           io.ErrUnexpectedEOF,
		"BZh9":                        io.ErrUnexpectedEOF,
		"BZh9 and no block":           errMarker,
	} {
		is := is.New(t)
		r := NewReader(bytes.NewReader(slices.Concat(stream, []byte(tail))), 2)
		got, err := io.ReadAll(r)
		is.Equal(err, want)
		is.NoErr(r.Close())
		is.True(bytes.Equal(got, data))
	}
}

func TestCutShortOrFailingAnywhere(t *testing.T) {
	is := is.New(t)
	data := noise(1500)
	stream := encoder{blockSize: 500, falseMarkers: 2}.encode(data)
	for n := range len(stream) {
		got, err := decompress(bytes.NewReader(stream[:n]), 2)
		is.True(errors.Is(err, io.ErrUnexpectedEOF))
		is.True(bytes.HasPrefix(data, got))
		_, err = decompress(io.MultiReader(bytes.NewReader(stream[:n]), iotest.ErrReader(io.ErrClosedPipe)), 2)
		is.True(errors.Is(err, io.ErrClosedPipe))
	}
}

func TestDamage(t *testing.T) {
	data := noise(9000)
	stream := encoder{blockSize: 3000}.encode(data)
	_, second := findMarker(stream, 100)
	for name, c := range map[string]struct {
		bit, good int
		want      error
	}{
		"magic":           {3, 0, errHeader},
		"marker":          {second + 5, 3000, errMarker},
		"block checksum":  {second + markerBits, 3000, errChecksum},
		"randomized":      {second + markerBits + 32, 3000, errRandomized},
		"origin":          {second + markerBits + 33, 3000, errTables},
		"stream checksum": {8*len(stream) - 16, 9000, errChecksum},
	} {
		t.Run(name, func(t *testing.T) {
			is := is.New(t)
			damaged := slices.Clone(stream)
			damaged[c.bit/8] ^= 0x80 >> (c.bit % 8)
			got, err := decompress(bytes.NewReader(damaged), 2)
			is.True(errors.Is(err, c.want))
			is.True(bytes.Equal(got, data[:c.good]))
		})
	}
}

func TestBlockLargerThanItsHeaderSays(t *testing.T) {
	stream := encoder{blockSize: maxBlockSize}.encode(noise(blockSizeUnit + 1))
	stream[len(Magic)] = '1'
	_, err := decompress(bytes.NewReader(stream), 1)
	is.New(t).True(errors.Is(err, errBlockSize))
}

// The bubble fails if Read waits for more input, or if a goroutine is left.
func TestLiveStreamAndEarlyClose(t *testing.T) {
	data := noise(40_000)
	stream := encoder{blockSize: 1000, falseMarkers: 1}.encode(data)
	for _, size := range []int{10_000, len(data)} {
		synctest.Test(t, func(t *testing.T) {
			is := is.New(t)
			from, to := io.Pipe()
			go to.Write(stream) //nolint:errcheck // ends when the pipe is closed
			r := NewReader(from, 2)
			got := make([]byte, size)
			_, err := io.ReadFull(r, got)
			is.NoErr(err)
			is.True(bytes.Equal(got, data[:size]))
			is.NoErr(errors.Join(from.Close(), r.Close()))
		})
	}
}

func FuzzAgainstStandardLibrary(f *testing.F) {
	f.Add(encoder{blockSize: 100}.encode(records(150)))
	f.Add(encoder{blockSize: 300, falseMarkers: 3, longCodes: true}.encode(everyRun()[:500]))
	f.Add(slices.Repeat(encoder{blockSize: 700}.encode(noise(700)), 2))
	f.Fuzz(func(t *testing.T, compressed []byte) {
		const limit = 4 << 20
		want, wantErr := io.ReadAll(io.LimitReader(stdbzip2.NewReader(bytes.NewReader(compressed)), limit))
		r := NewReader(bytes.NewReader(compressed), 2)
		defer r.Close() //nolint:errcheck // always nil
		got, err := io.ReadAll(io.LimitReader(r, limit))

		// The standard library gives a block before its checksum is verified, and makes its own
		// sense of a Huffman code with too many or too few symbols, where we follow bzip2.
		is := is.New(t)
		if wantErr == nil && len(want) < limit && !errors.Is(err, errCode) {
			is.NoErr(err)
			is.True(bytes.Equal(got, want))
		}
		if err == nil && len(got) < limit {
			_, isStructural := errors.AsType[stdbzip2.StructuralError](wantErr)
			is.True(wantErr == nil || isStructural && !bytes.Equal(got, want))
		}
	})
}

func FuzzRoundTrip(f *testing.F) {
	f.Add([]byte("aaaabaaaaab"), uint16(900), uint16(9000), uint8(1))
	f.Fuzz(func(t *testing.T, period []byte, repeats, blockSize uint16, falseMarkers uint8) {
		data := bytes.Repeat(period, min(int(repeats), 12_000/(len(period)+1))+1)
		e := encoder{blockSize: int(blockSize) + 100, falseMarkers: int(falseMarkers % 4), longCodes: falseMarkers > 127}
		got, err := decompress(bytes.NewReader(e.encode(data)), 2)
		is := is.New(t)
		is.NoErr(err)
		is.True(bytes.Equal(got, data))
	})
}

func BenchmarkReader(b *testing.B) {
	data := records(16 << 20)
	compressed := compressWithProgram(b, data, "-9")
	for _, workers := range []int{1, 2, 8} {
		b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				r := NewReader(bytes.NewReader(compressed), workers)
				_, err := io.Copy(io.Discard, r)
				is.New(b).NoErr(errors.Join(err, r.Close()))
			}
		})
	}
}

func BenchmarkDecodeBlock(b *testing.B) {
	data := records(maxBlockSize - 50_000)
	compressed := compressWithProgram(b, data, "-9")
	_, start := findMarker(compressed, 0)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		decoded, err := decodeBlockAt(compressed, 0, int64(start), maxBlockSize)
		is.New(b).NoErr(err)
		decoded.free()
	}
}

func BenchmarkFindMarker(b *testing.B) {
	data := noise(1 << 20)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		findMarker(data, 0)
	}
}
