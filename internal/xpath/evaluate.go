package xpath

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// This file works out a condition for one element, by the rules of XPath 1.0, sections 3.4 and 4.

// A subject is the element that a condition is about: a start tag, or a node of a tree.
type subject interface {
	name() *handler.Name
	// each passes take what paths lead to, in any order and without repeats, until that returns false.
	// If wantsText is false, it gives no texts. A text lasts until the next.
	each(paths []Path, wantsText bool, take func(text []byte) (more bool))
	// first returns the name and the text of the first in document order. The name may be nil.
	first(paths []Path, wantsText bool) (name *handler.Name, text []byte)
}

// An evaluation is a subject among its siblings.
type evaluation struct {
	subject        subject
	position, size int64
}

func (v evaluation) boolean(e *expression) bool {
	switch e.op {
	case or:
		return slices.ContainsFunc(e.operands, v.boolean)
	case and:
		return !slices.ContainsFunc(e.operands, func(o *expression) bool { return !v.boolean(o) })
	case notCall:
		return !v.boolean(e.operands[0])
	case containsCall:
		return bytes.Contains(v.string(e.operands[0]), v.string(e.operands[1]))
	case startsWithCall:
		return bytes.HasPrefix(v.string(e.operands[0]), v.string(e.operands[1]))
	case nodeSet:
		return v.any(e, false, func([]byte) bool { return true })
	}
	switch e.kind() {
	case stringKind:
		return len(v.string(e)) > 0
	case numberKind:
		n := v.number(e)
		return n != 0 && !math.IsNaN(n)
	}
	return v.compare(e.op, e.operands[0], e.operands[1])
}

func (v evaluation) any(nodes *expression, wantsText bool, accepts func(text []byte) bool) (found bool) {
	v.subject.each(nodes.paths, wantsText, func(text []byte) bool {
		found = accepts(text)
		return !found
	})
	return found
}

func (v evaluation) number(e *expression) (n float64) {
	switch e.op {
	case numberLiteral:
		return e.number
	case positionCall:
		return float64(v.position)
	case lastCall:
		return float64(v.size) - e.number
	case stringLengthCall:
		return float64(utf8.RuneCount(v.string(e.operands[0])))
	case countCall:
		v.subject.each(e.operands[0].paths, false, func([]byte) bool {
			n++
			return true
		})
		return n
	}
	if e.kind() == booleanKind {
		return numberOfBoolean(v.boolean(e))
	}
	return numberOf(v.string(e))
}

func numberOfBoolean(truth bool) float64 {
	if truth {
		return 1
	}
	return 0
}

// numberOf returns NaN unless text is digits with at most one point, perhaps after a minus sign.
func numberOf(text []byte) float64 {
	text = bytes.Trim(text, spaces)
	isOther := func(r rune) bool { return !isDigit(r) && r != '.' }
	if bytes.ContainsFunc(bytes.TrimPrefix(text, []byte("-")), isOther) {
		return math.NaN()
	}
	n, err := strconv.ParseFloat(string(text), 64)
	if err != nil && !math.IsInf(n, 0) {
		return math.NaN()
	}
	return n
}

// string returns bytes that last.
func (v evaluation) string(e *expression) []byte {
	switch e.op {
	case stringLiteral:
		return e.text
	case nodeSet:
		_, text := v.subject.first(e.paths, true)
		return text
	case normalizeSpaceCall:
		isSpace := func(r rune) bool { return r == ' ' || r == '\t' || r == '\r' || r == '\n' }
		return bytes.Join(bytes.FieldsFunc(v.string(e.operands[0]), isSpace), []byte(" "))
	case nameCall, localNameCall:
		return v.name(e)
	}
	if e.kind() == booleanKind {
		return strconv.AppendBool(nil, v.boolean(e))
	}
	return strconv.AppendFloat(nil, v.number(e), 'f', -1, 64)
}

func (v evaluation) name(call *expression) []byte {
	name := v.subject.name()
	if len(call.operands) > 0 {
		name, _ = v.subject.first(call.operands[0].paths, false)
	}
	switch {
	case name == nil:
		return nil
	case call.op == nameCall:
		return []byte(name.String())
	}
	return []byte(name.Local)
}

// mirrored has the operator that holds with its operands the other way round.
var mirrored = [...]operator{
	equal: equal, notEqual: notEqual, less: greater, lessOrEqual: greaterOrEqual, greater: less, greaterOrEqual: lessOrEqual,
}

func (v evaluation) compare(op operator, left, right *expression) bool {
	if right.op == nodeSet && left.op != nodeSet {
		op, left, right = mirrored[op], right, left
	}
	hasKind := func(k valueKind) bool { return left.kind() == k || right.kind() == k }
	isEquality := op <= notEqual
	switch {
	case hasKind(booleanKind) && (isEquality || left.op == nodeSet):
		return holds(op, numberOfBoolean(v.boolean(left)), numberOfBoolean(v.boolean(right)))
	case right.op == nodeSet && isEquality:
		return v.shareText(op, left, right)
	case right.op == nodeSet:
		bound := v.bound(op, right)
		return v.any(left, true, func(text []byte) bool { return holds(op, numberOf(text), bound) })
	case left.op == nodeSet && isEquality && right.kind() == stringKind:
		value := v.string(right)
		return v.any(left, true, func(text []byte) bool { return bytes.Equal(text, value) == (op == equal) })
	case left.op == nodeSet:
		value := v.number(right)
		return v.any(left, true, func(text []byte) bool { return holds(op, numberOf(text), value) })
	case isEquality && !hasKind(numberKind):
		return bytes.Equal(v.string(left), v.string(right)) == (op == equal)
	}
	return holds(op, v.number(left), v.number(right))
}

// shareText compares two node sets by = or !=, with no look at each pair.
func (v evaluation) shareText(op operator, left, right *expression) bool {
	texts := map[string]bool{}
	v.subject.each(right.paths, true, func(text []byte) bool {
		texts[string(text)] = true
		return true
	})
	return len(texts) > 0 && v.any(left, true, func(text []byte) bool {
		if op == equal {
			return texts[string(text)]
		}
		return len(texts) > 1 || !texts[string(text)]
	})
}

// bound returns that number in nodes with which a comparison is the likeliest to hold, or NaN.
func (v evaluation) bound(op operator, nodes *expression) float64 {
	best := math.NaN()
	v.subject.each(nodes.paths, true, func(text []byte) bool {
		if n := numberOf(text); math.IsNaN(best) || holds(op, best, n) {
			best = n
		}
		return true
	})
	return best
}

func holds(op operator, a, b float64) bool {
	switch op {
	case equal:
		return a == b
	case notEqual:
		return a != b
	case less:
		return a < b
	case lessOrEqual:
		return a <= b
	case greater:
		return a > b
	}
	return a >= b
}

// A tagSubject is a start tag. The paths that it is asked for lead to its own attributes.
type tagSubject handler.Element

func (t *tagSubject) name() *handler.Name { return &t.Name }

func (t *tagSubject) each(paths []Path, _ bool, take func([]byte) bool) {
	t.pick(paths, func(a *handler.Attr) bool { return take(a.Value) })
}

func (t *tagSubject) first(paths []Path, _ bool) (name *handler.Name, text []byte) {
	t.pick(paths, func(a *handler.Attr) bool {
		name, text = &a.Name, a.Value
		return false
	})
	return name, text
}

func (t *tagSubject) pick(paths []Path, take func(*handler.Attr) (more bool)) {
	var few [8]int
	picked := few[:0]
	for i := range paths {
		paths[i].Attr.Pick(t.Attrs, func(index int) bool {
			picked = append(picked, index)
			return true
		})
	}
	slices.Sort(picked)
	for _, index := range slices.Compact(picked) {
		if !take(&t.Attrs[index]) {
			return
		}
	}
}

// passesTag answers for a tagTest.
func (t *test) passesTag(e *handler.Element, position int64) bool {
	if c := t.condition; c.isMatch() && len(c.paths) == 1 {
		return c.acceptsAttr(c.paths[0].Attr, e.Attrs)
	}
	return evaluation{subject: (*tagSubject)(e), position: position}.boolean(t.condition)
}
