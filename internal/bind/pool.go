package bind

import (
	"encoding/binary"
	"reflect"
	"slices"
)

// A stringCache spares allocating the short strings that a document repeats. Each string is an
// allocation of its own, so one that is kept pins nothing else.
type stringCache [256]string

func (c *stringCache) get(text []byte) string {
	const longest = 32
	n := len(text)
	if n < 2 || n > longest {
		return string(text)
	}
	hash := uint32(n) + uint32(binary.LittleEndian.Uint16(text))<<8 + uint32(binary.LittleEndian.Uint16(text[n-2:]))<<16 + uint32(text[n/2])<<4
	slot := &c[hash*0x9E3779B1>>24]
	if *slot != string(text) {
		*slot = string(text)
	}
	return *slot
}

// A slice of unknown length would be allocated several times as it grows. So a field that starts out
// nil borrows a slice that has room, and at its struct's end gets a copy of just the right size.

type borrowedSlice struct {
	field reflect.Value
	pool  *slicePool
	owner int  // the index of the frame at whose end it is due
	isNew bool // the pool has had no spare slice, so the field has grown its own
}

// A slicePool holds the spare slices of one type, each in a variable of its own.
type slicePool struct {
	spare []reflect.Value
	ready int // so many, from the first on, are free
}

// maxPooled is the length from which a slice is kept as it is, and not copied.
const maxPooled = 1024

// extend adds an element to the slice v, and returns it. IsField says that v is a field of the
// innermost frame's struct.
func (d *Decoder) extend(v reflect.Value, p *plan, isField bool) reflect.Value {
	n := v.Len()
	if n == v.Cap() {
		if n == 0 && isField && p.inner.movable {
			d.borrow(v, p)
		}
		v.Grow(1)
	}
	v.SetLen(n + 1)
	return v.Index(n)
}

// retract takes back the last element of v, which could not be filled.
func retract(v reflect.Value) {
	last := v.Len() - 1
	v.Index(last).SetZero()
	v.SetLen(last)
}

func (d *Decoder) borrow(field reflect.Value, p *plan) {
	s := d.pools[p]
	if s == nil {
		s = new(slicePool)
		d.pools[p] = s
	}
	isNew := s.ready == 0
	if !isNew {
		s.ready--
		field.Set(s.spare[s.ready])
	}
	d.borrowed = append(d.borrowed, borrowedSlice{field, s, d.top().owner, isNew})
}

// keepBorrowed lets the fields keep the slices that they have borrowed. It comes before a call of one of
// the program's methods, which may take the address of an element.
func (d *Decoder) keepBorrowed() {
	for _, l := range d.borrowed {
		l.pool.spare = slices.Delete(l.pool.spare, l.pool.ready, len(l.pool.spare))
	}
	clear(d.borrowed)
	d.borrowed = d.borrowed[:0]
}

// giveBack returns the borrowed slices of the frames from the given index on.
func (d *Decoder) giveBack(frame int) {
	for last := len(d.borrowed) - 1; last >= 0 && d.borrowed[last].owner >= frame; last-- {
		l := &d.borrowed[last]
		switch n := l.field.Len(); {
		case l.isNew && n == 1: // it has just the right size already
		case n < maxPooled:
			l.giveBack(n)
		case l.pool.ready < len(l.pool.spare):
			l.pool.spare[l.pool.ready].SetZero() // it must not keep the result alive
		}
		*l = borrowedSlice{}
		d.borrowed = d.borrowed[:last]
	}
}

func (l *borrowedSlice) giveBack(n int) {
	s := l.pool
	if s.ready == len(s.spare) {
		s.spare = append(s.spare, reflect.New(l.field.Type()).Elem())
	}
	borrowed := s.spare[s.ready]
	s.ready++
	borrowed.Set(l.field)
	l.field.SetZero()
	l.field.Grow(max(n, 1)) // after an error it may be empty, but is not nil
	l.field.SetLen(n)
	reflect.Copy(l.field, borrowed)
	borrowed.Clear()
	borrowed.SetLen(0)
}
