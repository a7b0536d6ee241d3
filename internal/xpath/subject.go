package xpath

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// A condition such as count(.//a)>1 is worked out for one element at a time, so it may look at the same
// nodes again and again. A search gives up once that work is far more than the nodes that it has come to.
const (
	freeWork     = 1 << 22
	maxRevisits  = 200
	bytesPerStep = 16
)

var errTooCostly = fmt.Errorf("%w: a condition looks at the same elements or text again and again, past the limit of %d times their size; "+
	`name the elements to test, and let the condition look less far, as in "b" for ".//b", or "text()" for "."`, ErrPath, maxRevisits)

// isExhausted reports whether the search has given up.
func (s *Search[N]) isExhausted() bool {
	return s.conditionWork+s.work-s.workAtCondition > freeWork+maxRevisits*(len(s.nodes)+s.measured)
}

// evaluate reports whether e holds for n.
func (s *Search[N]) evaluate(e *expression, n id, position, size int) bool {
	if s.evaluating == 0 {
		s.workAtCondition = s.work
	}
	if s.err != nil || s.isExhausted() {
		s.err = errTooCostly
		return false
	}
	length := len(s.sets)
	s.evaluating++
	passes := evaluation{nodeSubject[N]{s, n}, int64(position), int64(size)}.boolean(e)
	s.evaluating--
	s.sets = s.sets[:length]
	if s.evaluating == 0 {
		s.conditionWork += s.work - s.workAtCondition
	}
	return passes
}

// A nodeSubject is an element of a search's view.
type nodeSubject[N comparable] struct {
	*Search[N]
	element id
}

// An item is a node that a path in a condition leads to. Its slot orders it in its element.
type item struct {
	element id
	slot    int // selfSlot; after that an attribute's index; or from 0 on a text's place, as in textsOf
}

const selfSlot = math.MinInt32

func (n nodeSubject[N]) name() *handler.Name { return n.nodes[n.element].name }

func (n nodeSubject[N]) each(paths []Path, wantsText bool, take func([]byte) bool) {
	n.items(paths, wantsText, func(_ item, text []byte) bool { return take(text) })
}

func (n nodeSubject[N]) first(paths []Path, wantsText bool) (name *handler.Name, text []byte) {
	isInOrder := len(paths) == 1 && !slices.ContainsFunc(paths[0].steps, func(s step) bool { return s.axis != childAxis })
	var best item
	n.items(paths, false, func(it item, _ []byte) bool {
		if best.element == none || n.isBefore(it, best) {
			best = it
		}
		return !isInOrder && !n.isExhausted()
	})
	switch {
	case best.element == none:
		return nil, nil
	case best.slot == selfSlot:
		return n.nodes[best.element].name, bytes.Clone(n.allText(best.element, wantsText))
	case best.slot < 0:
		a := n.tree.Attrs(n.nodes[best.element].node)[best.slot-selfSlot-1]
		return &a.Name, bytes.Clone(a.Value)
	}
	n.textsOf(best.element, func(slot int, own []byte) bool {
		text = bytes.Clone(own)
		return slot != best.slot
	})
	return nil, text
}

// items passes take what paths lead to, until that returns false.
func (n nodeSubject[N]) items(paths []Path, wantsText bool, take func(it item, text []byte) (more bool)) {
	var seen map[item]bool
	if len(paths) > 1 {
		seen = map[item]bool{}
	}
	more := true
	give := func(it item, text []byte) bool {
		n.work++
		if !seen[it] {
			more = take(it, text)
		}
		if seen != nil {
			seen[it] = true
		}
		return more
	}
	n.sets = append(n.sets, n.element)
	from := n.setFrom(len(n.sets) - 1)
	for i := range paths {
		p := &paths[i]
		for _, end := range n.follow(from, p, nil) {
			switch {
			case !more || n.isExhausted():
				return
			case p.Function == TextFunction:
				n.textsOf(end, func(slot int, text []byte) bool { return give(item{end, slot}, text) })
			case p.Attr == nil:
				give(item{end, selfSlot}, n.allText(end, wantsText))
			case n.nodes[end].name != nil:
				attrs := n.attrsOf(end)
				p.Attr.Pick(attrs, func(index int) bool { return give(item{end, selfSlot + 1 + index}, attrs[index].Value) })
			}
		}
	}
}

// charge counts work on a part of n. The first time, that counts as the tree's size too.
func (s *Search[N]) charge(n id, part measuredPart, work int) {
	s.work += work
	if s.nodes[n].measured&part == 0 {
		s.nodes[n].measured |= part
		s.measured += work
	}
}

type measuredPart uint8

const (
	measuredAttrs measuredPart = 1 << iota
	measuredTexts
)

func (s *Search[N]) attrsOf(n id) []handler.Attr {
	attrs := s.tree.Attrs(s.nodes[n].node)
	work := 0
	for i := range attrs {
		work += 1 + len(attrs[i].Value)/bytesPerStep
	}
	s.charge(n, measuredAttrs, work)
	return attrs
}

// textsOf passes take each of n's own texts, until that returns false. A text's slot is twice the number
// of n's children before its last piece, since an element's is one more than twice its own such number.
func (s *Search[N]) textsOf(n id, take func(slot int, text []byte) (more bool)) {
	if s.nodes[n].name == nil {
		return
	}
	text := s.text[:0]
	place := 0
	work := 0
	more := true
	end := func() {
		work += len(text) / bytesPerStep
		if len(text) > 0 && more {
			more = take(2*(place-1), text)
		}
		s.text, text = text, text[:0]
	}
	for child := range s.childNodes(n) {
		if s.tree.EndsText(child) {
			end()
		} else {
			text = s.tree.AppendText(text, child, math.MaxInt)
		}
		place++
	}
	end()
	s.charge(n, measuredTexts, place+work)
}

// allText returns all the text inside n, if that is wanted.
func (s *Search[N]) allText(n id, isWanted bool) []byte {
	if !isWanted {
		return nil
	}
	type level struct {
		element, nextChild id
		place, work        int
	}
	s.expand(n)
	var few [16]level
	levels := append(few[:0], level{element: n, nextChild: s.nodes[n].firstChild})
	text := s.text[:0]
	for len(levels) > 0 {
		top := &levels[len(levels)-1]
		child, next, ok := s.tree.Child(s.nodes[top.element].node, top.place)
		top.place = next
		top.work++
		switch inner := top.nextChild; {
		case !ok:
			s.charge(top.element, measuredTexts, top.work)
			levels = levels[:len(levels)-1]
		case inner != none && child == s.nodes[inner].node:
			top.nextChild = s.nodes[inner].nextSibling
			s.expand(inner)
			levels = append(levels, level{element: inner, nextChild: s.nodes[inner].firstChild})
		default:
			size := len(text)
			text = s.tree.AppendText(text, child, math.MaxInt)
			top.work += (len(text) - size) / bytesPerStep
		}
	}
	s.text = text
	return text
}

// isBefore reports whether a comes before b in the document.
func (s *Search[N]) isBefore(a, b item) bool {
	slots := func(it item) (all []int) {
		for ; it.element != none; it.element = s.nodes[it.element].parent {
			s.work++
			all = append(all, it.slot)
			it.slot = 2*int(s.nodes[it.element].place) + 1
		}
		slices.Reverse(all)
		return all
	}
	return slices.Compare(slots(a), slots(b)) < 0
}
