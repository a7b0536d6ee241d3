package xmltest

import (
	"io"
	"runtime"
	"strings"
	"testing"
)

// A repeatedReader gives a block so many times, and at most one in each read.
type repeatedReader struct {
	block, rest string
	left        int
}

func (r *repeatedReader) Read(b []byte) (int, error) {
	if r.rest == "" && r.left == 0 {
		return 0, io.EOF
	}
	if r.rest == "" {
		r.rest = r.block
		r.left--
	}
	n := copy(b, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}

// A measuredReader notes the most live memory that it has seen while it is read.
type measuredReader struct {
	io.Reader
	read, nextAt, step int
	peak               uint64
}

func (m *measuredReader) Read(b []byte) (int, error) {
	if m.read >= m.nextAt {
		m.nextAt += m.step
		m.peak = max(m.peak, liveBytes())
	}
	n, err := m.Reader.Read(b)
	m.read += n
	return n, err
}

func liveBytes() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

// CheckFlatMemory runs job on a document of about 2 MB of records, and on one of ten times as many.
// It fails if the second keeps much more memory alive while it reads.
func CheckFlatMemory(t *testing.T, head, record, tail string, job func(doc io.Reader) error) {
	t.Helper()
	const smallSize, samples, slack = 2 << 20, 8, 2 << 20
	var peaks []uint64
	for _, size := range []int{smallSize, 10 * smallSize} {
		// Each read ends in the middle of a record, as it nearly always does in a real file.
		half := len(record) / 2
		block := strings.Repeat(record[half:]+record[:half], max(1, 2000/len(record)))
		parts := []io.Reader{strings.NewReader(head + record[:half])}
		parts = append(parts, &repeatedReader{block: block, left: size / len(block)}, strings.NewReader(record[half:]+tail))
		doc := &measuredReader{Reader: io.MultiReader(parts...), step: size / samples}
		if err := job(doc); err != nil {
			t.Fatal(err)
		}
		peaks = append(peaks, doc.peak)
	}
	if peaks[1] > peaks[0]+slack {
		t.Errorf("live memory grows from %d to %d bytes on ten times the input", peaks[0], peaks[1])
	}
}
