package writer

import (
	"io"
	"slices"
)

const (
	bufferSize = 32 << 10
	lookAhead  = 512 << 10
)

// An output buffers the XML as it would be without indenting, beside the line breaks to put in it.
// A break can be taken back until its part of the buffer is written.
type output struct {
	to      io.Writer
	buf     []byte
	spillAt int   // the size of buf at which spill is due
	written int64 // how much has left buf; offsets count from the very start

	indenting bool
	unit      string
	breaks    []lineBreak
	markupEnd int64
	laidOut   []byte
	margin    []byte // a line end, and as many units as the deepest line so far has
}

// A lineBreak stands for the white space, perhaps none, between two offsets.
type lineBreak struct {
	from, to int64
	depth    int
}

func (o *output) add(parts ...string) {
	for _, part := range parts {
		o.buf = append(o.buf, part...)
	}
}

func (o *output) addByte(c byte) { o.buf = append(o.buf, c) }

// addShort spares the call to copy a single byte, which most often is a line end.
func (o *output) addShort(text []byte) {
	if len(text) == 1 {
		o.addByte(text[0])
	} else {
		o.buf = append(o.buf, text...)
	}
}

func (o *output) reset(to io.Writer) {
	o.to = to
	o.spillAt = bufferSize
	o.buf, o.breaks = o.buf[:0], o.breaks[:0]
	o.written, o.markupEnd = 0, 0
}

func (o *output) offset() int64 { return o.written + int64(len(o.buf)) }

func (o *output) markupEnded() { o.markupEnd = o.offset() }

// addBreak replaces what has come since the last markup.
func (o *output) addBreak(depth int) {
	if o.markupEnd >= o.written {
		o.breaks = append(o.breaks, lineBreak{o.markupEnd, o.offset(), depth})
	}
}

func (o *output) cancelBreaks(from int64) {
	for len(o.breaks) > 0 && o.breaks[len(o.breaks)-1].from >= from {
		o.breaks = o.breaks[:len(o.breaks)-1]
	}
}

// spill writes what need not be kept, once there is enough of it.
func (o *output) spill() error {
	switch {
	case !o.indenting:
		return o.flush()
	case len(o.buf) >= 2*lookAhead:
		return o.writeUpTo(o.offset() - lookAhead)
	}
	// Growing in a few large steps leaves little garbage.
	const growth = 4
	o.spillAt = min(growth*len(o.buf), 2*lookAhead)
	o.buf = slices.Grow(o.buf, o.spillAt+bufferSize-len(o.buf))
	o.breaks = slices.Grow(o.breaks, len(o.breaks)*(o.spillAt/len(o.buf)))
	return nil
}

// marginAt returns a line end and the indent for depth.
func (o *output) marginAt(depth int) []byte {
	if o.margin == nil {
		o.margin = []byte{'\n'}
	}
	size := len("\n") + depth*len(o.unit)
	for len(o.margin) < size {
		o.margin = append(o.margin, o.unit...)
	}
	return o.margin[:size]
}

func (o *output) flush() error { return o.writeUpTo(o.offset()) }

func (o *output) writeUpTo(end int64) error {
	at, taken := o.written, 0
	o.laidOut = o.laidOut[:0]
	for ; taken < len(o.breaks) && o.breaks[taken].from <= end; taken++ {
		b := o.breaks[taken]
		o.laidOut = append(o.laidOut, o.buf[at-o.written:b.from-o.written]...)
		o.laidOut = append(o.laidOut, o.marginAt(b.depth)...)
		at, end = b.to, max(end, b.to)
		if len(o.laidOut) >= bufferSize {
			if err := o.write(o.laidOut); err != nil {
				return err
			}
			o.laidOut = o.laidOut[:0]
		}
	}
	if err := o.write(o.laidOut); err != nil {
		return err
	}
	err := o.write(o.buf[at-o.written : end-o.written])
	o.buf = append(o.buf[:0], o.buf[end-o.written:]...)
	o.breaks = slices.Delete(o.breaks, 0, taken)
	o.written = end
	return err
}

func (o *output) write(b []byte) error {
	if len(b) == 0 {
		return nil
	}
	n, err := o.to.Write(b)
	if err == nil && n < len(b) {
		return io.ErrShortWrite
	}
	return err
}
