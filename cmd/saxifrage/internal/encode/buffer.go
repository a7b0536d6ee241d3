// Package encode writes the command's formats: JSON, CSV and the lines of events.
package encode

import "bytes"

// chunkSize is the length from which a buffer starts a new chunk. With one growing slice, a record of
// 60 MB took 2.8 times the memory and the time.
const chunkSize = 64 << 10

// A Buffer holds one record's output until the record has ended well.
type Buffer struct {
	Chunks [][]byte // of a long record, all before Bytes
	Bytes  []byte
	Sealed int // the size of Chunks
	// Check returns an error if so many bytes are too many. One record can repeat a long namespace,
	// or nested text, very many times.
	Check func(size int64) error
}

func (b *Buffer) add(text string) { b.Bytes = append(b.Bytes, text...) }

// grown follows an append that may be repeated.
func (b *Buffer) grown() error {
	if len(b.Bytes) < chunkSize {
		return nil
	}
	return b.seal()
}

func (b *Buffer) seal() error {
	b.Chunks = append(b.Chunks, bytes.Clone(b.Bytes))
	b.Sealed += len(b.Bytes)
	b.Bytes = b.Bytes[:0]
	return b.Check(int64(b.Sealed))
}

func (b *Buffer) Write(text []byte) (int, error) {
	b.Bytes = append(b.Bytes, text...)
	return len(text), b.grown()
}
