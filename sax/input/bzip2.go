package input

import (
	"bufio"
	"io"

	"github.com/saxifrage-xml/saxifrage/internal/bzip2"
)

var bzip2Format = &compression{
	name:       "bzip2",
	magics:     []string{bzip2.Magic},
	newDecoder: func() decoder { return new(bzip2Decoder) },
	runsAhead:  true,
}

// A bzip2Decoder reads all streams as one, so that its workers can run on across their ends.
type bzip2Decoder struct{ reader *bzip2.Reader }

func (d *bzip2Decoder) start(from *bufio.Reader, o *options) error {
	d.reader = bzip2.NewReader(from, o.workers)
	return nil
}

func (d *bzip2Decoder) Read(p []byte) (int, error) { return d.reader.Read(p) }

func (d *bzip2Decoder) next(*bufio.Reader) error { return io.EOF }

func (d *bzip2Decoder) release() int {
	unread := d.reader.Unread()
	_ = d.reader.Close() // never fails
	d.reader = nil
	return unread
}
