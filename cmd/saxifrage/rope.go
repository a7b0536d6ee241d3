package main

import (
	"bytes"
	"unicode/utf8"
)

// A rope is output that waits for its record's end. It grows in pieces, so it never takes much more
// than its size, and one rope can be joined to another with no copy.
type rope struct {
	first, last *strand
	sealed      int    // the size of the strands
	tail        []byte // what follows them
}

type strand struct {
	bytes []byte
	next  *strand
}

const strandSize = 64 << 10

func (r *rope) size() int { return r.sealed + len(r.tail) }

func (r *rope) reset() { *r = rope{tail: r.tail[:0]} }

// fits reports whether the tail can take text, and still be shorter than a strand.
func (r *rope) fits(text []byte) bool { return len(r.tail)+len(text) < strandSize }

// settle follows an append to the tail. It reports whether the rope has got a new strand.
func (r *rope) settle() bool {
	if len(r.tail) < strandSize {
		return false
	}
	r.seal()
	return true
}

func (r *rope) seal() {
	if len(r.tail) > 0 {
		s := &strand{bytes: bytes.Clone(r.tail)}
		r.link(s, s, len(s.bytes))
		r.tail = r.tail[:0]
	}
}

func (r *rope) link(first, last *strand, size int) {
	if r.last == nil {
		r.first = first
	} else {
		r.last.next = first
	}
	r.last = last
	r.sealed += size
}

func (r *rope) add(text string) { r.tail = append(r.tail, text...) }

// A longer rope is linked, so that a deep record is not copied again at each level.
const mostCopied = 1 << 10

// take moves other to r's end.
func (r *rope) take(other *rope) {
	if other.size() <= mostCopied {
		r.tail = append(r.tail, other.tail...)
		r.settle()
	} else {
		r.seal()
		other.seal()
		r.link(other.first, other.last, other.sealed)
	}
	other.reset()
}

// A draft is the rope of one record, under the output limit.
type draft struct {
	rope
	meter *meter
}

// grown follows an append to the tail.
func (d *draft) grown() error {
	if !d.settle() {
		return nil
	}
	return d.meter.check(int64(d.size()))
}

func (d *draft) Write(b []byte) (int, error) {
	if !d.fits(b) {
		return len(b), d.addEscaped(b, appendPlain)
	}
	d.tail = append(d.tail, b...)
	return len(b), nil
}

func appendPlain(dst, text []byte) []byte { return append(dst, text...) }

// addEscaped appends text, however long, through escape.
func (d *draft) addEscaped(text []byte, escape func(dst, text []byte) []byte) error {
	for {
		part := nextPart(text)
		d.tail, text = escape(d.tail, part), text[len(part):]
		if err := d.grown(); err != nil || len(text) == 0 {
			return err
		}
	}
}

// nextPart returns a start of text that fits a strand, and ends between two characters if it can.
func nextPart(text []byte) []byte {
	if len(text) <= strandSize {
		return text
	}
	end := strandSize
	for end > strandSize-utf8.UTFMax && !utf8.RuneStart(text[end]) {
		end--
	}
	return text[:end]
}
