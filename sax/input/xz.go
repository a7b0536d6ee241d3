package input

import (
	"bufio"
	"errors"
	"math"

	"github.com/mikelolasagasti/xz"
)

const xzMagic = "\xfd7zXZ\x00"

var xzFormat = &compression{name: "xz", magics: []string{xzMagic}, newDecoder: func() decoder { return new(xzDecoder) }, isStrict: true}

// errWouldWait makes the library return the output that it has. It would otherwise fill the caller's
// buffer first, however long a live stream takes. An error of its input is not sticky.
var errWouldWait = errors.New("more input is needed")

// An xzDecoder reads one stream at a time.
type xzDecoder struct {
	reader    *xz.Reader
	maxWindow int64 // that reader was made with
	input     xzInput
}

func (d *xzDecoder) start(from *bufio.Reader, o *options) error {
	if d.reader == nil || d.maxWindow != o.maxWindow {
		reader, err := xz.NewReader(nil, uint32(min(o.maxWindow, math.MaxUint32)))
		if err != nil {
			return err
		}
		d.reader, d.maxWindow = reader, o.maxWindow
	}
	d.input = xzInput{}
	d.input.stream.init(from)
	if err := d.reader.Reset(&d.input); !errors.Is(err, errWouldWait) {
		return err
	}
	return nil
}

func (d *xzDecoder) Read(p []byte) (int, error) {
	n, err := d.reader.Read(p)
	d.input.mayHoldOutput = n == len(p)
	d.input.mayWait = n == 0
	switch {
	case errors.Is(err, errWouldWait):
		return n, nil
	case errors.Is(err, xz.ErrMemlimit):
		return n, windowError("the xz dictionary", d.maxWindow)
	}
	return n, err
}

// next skips the padding that the format allows, which is zeros in fours.
func (d *xzDecoder) next(from *bufio.Reader) error {
	for {
		found, err := startsWith(from, "\x00\x00\x00\x00")
		switch {
		case found:
			_, _ = from.Discard(4) // buffered, so it cannot fail
		case isEOF(err) && from.Buffered() > 0:
			return errTrailingData
		case err != nil:
			return err
		default:
			return expectMagic(from, xzMagic)
		}
	}
}

func (d *xzDecoder) release() int { return 0 } // it holds only the pooled buffer

// An xzInput waits for input only when the library has no output to give.
type xzInput struct {
	stream        xzStream
	mayHoldOutput bool // the library has stopped for lack of room
	mayWait       bool
}

func (in *xzInput) Read(p []byte) (int, error) {
	atHand := in.stream.left > 0 && in.stream.from.Buffered() > 0
	switch {
	case atHand || in.mayWait:
		in.mayWait, in.mayHoldOutput = false, false
		return in.stream.Read(p)
	case in.mayHoldOutput:
		in.mayHoldOutput = false
		return 0, nil // which makes it decode what it has
	}
	return 0, errWouldWait
}
