package symbols

import "iter"

// Visible follows a stack of namespace declarations, and lists those in force without going over
// the hidden ones, of which a document can have any number. Declarations are numbered from 1.
type Visible struct {
	links []link // the first is the head of the ring
}

type link struct {
	previous, next int
	hides          int
	shown          bool
}

// Push adds a declaration that hides the one with the given number, or 0. One that merely undoes
// another is not shown.
func (v *Visible) Push(hides int, shown bool) {
	if len(v.links) == 0 {
		v.links = append(v.links, link{})
	}
	v.unlink(hides)
	v.links = append(v.links, link{previous: v.links[0].previous, hides: hides, shown: shown})
	v.relink(len(v.links) - 1)
}

// Pop removes the latest declaration, and returns the number of the one that it hid, or 0.
func (v *Visible) Pop() (hidden int) {
	last := len(v.links) - 1
	hidden = v.links[last].hides
	v.unlink(last)
	v.relink(hidden)
	v.links = v.links[:last]
	return hidden
}

// A link that is taken out keeps its neighbours, and the stack's order brings them back first.
func (v *Visible) unlink(i int) {
	if l := v.links[i]; l.shown {
		v.links[l.previous].next = l.next
		v.links[l.next].previous = l.previous
	}
}

func (v *Visible) relink(i int) {
	if l := v.links[i]; l.shown {
		v.links[l.previous].next = i
		v.links[l.next].previous = i
	}
}

// All returns the numbers of the declarations in force, oldest first.
func (v *Visible) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		if len(v.links) == 0 {
			return
		}
		for i := v.links[0].next; i != 0; i = v.links[i].next {
			if !yield(i) {
				return
			}
		}
	}
}
