// Package encode writes the command's formats: JSON, CSV and the lines of events.
package encode

// A Buffer holds one record's output until the record has ended well.
type Buffer struct {
	Bytes []byte
	// Check returns an error if so many bytes are too many. One record can repeat a long namespace,
	// or nested text, very many times.
	Check func(size int64) error
}

func (b *Buffer) add(text string) { b.Bytes = append(b.Bytes, text...) }

// grown follows an append that may be repeated.
func (b *Buffer) grown() error {
	const alwaysAllowed = 64 << 10
	if len(b.Bytes) < alwaysAllowed {
		return nil
	}
	return b.Check(int64(len(b.Bytes)))
}

func (b *Buffer) Write(text []byte) (int, error) {
	b.Bytes = append(b.Bytes, text...)
	return len(text), b.grown()
}
