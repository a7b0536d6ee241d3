package edit

import (
	"cmp"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// MatchIndent has [Copy] put an element that is added or moved on a line of its own, indented like its
// siblings, and has one that is removed take its line along. New elements inside each other are indented too.
//
// It changes no white space in an element that has text or xml:space="preserve", or whose children do not
// start lines. Package sax ignores this option.
func MatchIndent() sax.Option { return func(o *engine.Options) { o.MatchIndent = true } }

// An indenter mends the white space of one record after the change. A MARGIN is a line end and the white
// space that follows it; a node that does not start a line has the empty margin.
type indenter struct {
	old     map[*tree.Node]*place // of the nodes from before the change
	margins map[*tree.Node]string // of the elements, as they will be written
	kept    map[*tree.Node]bool   // the elements under xml:space="preserve"
	texts   map[*tree.Node]bool   // what hasText has answered
	unit    string                // one level of indentation
	added   int                   // bytes
}

// A place is where a node stood before the change.
type place struct {
	parent, previous, next *tree.Node
	margin                 string
	childMargin            string // of its first child that started a line
	hasElements            bool
	isPreserved            bool // it is an element with or under xml:space="preserve"
	sharesBytes            bool // with a neighbour, as the parts of an entity do; it cannot be changed
	lostMargin             bool // it is a text whose margin has gone with the next node
	stays                  bool // it has not been removed or moved
}

// matchIndent takes the parent of a record that has so many ancestors.
func (e *editor) matchIndent(parent *tree.Node, depth int) error {
	if err := e.out.copyUpTo(e.before[0].start.Offset); err != nil {
		return err
	}
	in := &indenter{old: map[*tree.Node]*place{}, margins: map[*tree.Node]string{}, kept: map[*tree.Node]bool{}, texts: map[*tree.Node]bool{}}
	top := ""
	if margin, ok := e.out.margin(); ok || depth == 0 {
		top = "\n" + margin
	}
	in.notePlaces(e.before, parent, top)
	if in.unit == "" && depth > 0 && len(top) > depth {
		in.unit = top[len(top)-(len(top)-1)/depth:]
	}
	in.dropLines(e.before, parent)
	for n := range parent.All() {
		in.kept[n] = in.kept[n.Parent] || preservesSpace(n)
		if n == parent {
			in.layOutTop(parent, top)
		} else if n.Kind == tree.Element && !in.kept[n] {
			in.layOut(n)
		}
		if err := e.charge(in.added, e.before[0].node, "the margins of the added elements"); err != nil {
			return err
		}
		in.added = 0
	}
	return nil
}

func preservesSpace(n *tree.Node) bool {
	space, _ := n.Attr(handler.XMLNamespace, "space")
	return string(space) == "preserve"
}

// marginIn returns the margin that n ends with, if it is a text of white space.
func marginIn(n *tree.Node) string {
	if n == nil || n.Kind != tree.Text || !isSpace(n.Data) {
		return ""
	}
	if i := strings.LastIndexByte(n.Data, '\n'); i >= 0 {
		return n.Data[i:]
	}
	return ""
}

func (in *indenter) notePlaces(before []item, parent *tree.Node, top string) {
	in.old[parent] = new(place)
	var previous *tree.Node
	for i, it := range before {
		n := it.node
		if it.isEndTag {
			previous, parent = n, in.old[n].parent
			continue
		}
		p := &place{parent: parent, previous: previous, margin: marginIn(previous)}
		around := in.old[parent]
		p.sharesBytes = i > 0 && it.start.Offset < before[i-1].end.Offset || i+1 < len(before) && before[i+1].start.Offset < it.end.Offset
		in.old[n] = p
		if previous != nil {
			in.old[previous].next = n
		}
		previous = n
		if n.Kind != tree.Element {
			continue
		}
		p.isPreserved = around.isPreserved || preservesSpace(n)
		if n == before[0].node {
			p.margin = top
		}
		around.hasElements = true
		if around.childMargin == "" {
			around.childMargin = p.margin
		}
		if unit, ok := strings.CutPrefix(p.margin, around.margin); ok && around.margin != "" && in.unit == "" {
			in.unit = unit
		}
		previous, parent = nil, n
	}
}

// dropLines takes away the margin of each node that has left a line on which it stood alone.
func (in *indenter) dropLines(before []item, parent *tree.Node) {
	for n := range parent.All() {
		var previous *tree.Node // of the old nodes
		for _, child := range n.Children {
			if p := in.old[child]; p != nil {
				p.stays = p.parent == n && (p.previous == previous || marginIn(p.previous) == "")
				previous = child
			}
		}
	}
	for _, it := range before {
		p := in.old[it.node]
		if it.isEndTag || it.isText() || p.stays || marginIn(p.previous) == "" || p.previous.Parent != p.parent || in.hasText(p.parent) {
			continue
		}
		if endsLine := marginIn(p.next) != "" || p.next == nil; endsLine && !in.old[p.parent].isPreserved {
			p.previous.Data = strings.TrimSuffix(p.previous.Data, marginIn(p.previous))
			in.old[p.previous].lostMargin = true
			if next := in.old[p.next]; next != nil && !next.sharesBytes {
				p.next.Data = strings.TrimLeft(p.next.Data, " \t") // the rest of its line
			}
		}
	}
}

// hasText reports whether n has a text that is more than white space, or must keep its white space.
func (in *indenter) hasText(n *tree.Node) bool {
	has, isKnown := in.texts[n]
	if !isKnown {
		has = preservesSpace(n) || slices.ContainsFunc(n.Children, func(child *tree.Node) bool {
			return child != nil && (child.Kind == tree.CDATA || child.Kind == tree.Text && !isSpace(child.Data))
		})
		in.texts[n] = has
	}
	return has
}

// layOutTop lays out what stands in the record's place. The margin before that has been copied already.
func (in *indenter) layOutTop(parent *tree.Node, margin string) {
	if margin != "" && !in.hasText(parent) {
		parent.Children = in.withMargins(parent, parent.Children, margin, true)
	}
}

func (in *indenter) layOut(n *tree.Node) {
	children := slices.DeleteFunc(slices.Clone(n.Children), func(child *tree.Node) bool {
		return child == nil || child.Kind == tree.Text && child.Data == ""
	})
	if in.hasText(n) {
		return
	}
	in.shift(n)
	if !slices.ContainsFunc(children, func(child *tree.Node) bool { return child.Kind == tree.Element }) {
		return
	}
	old := in.old[n]
	margin := ""
	var closer *tree.Node // the white space before the end tag
	switch {
	case old != nil && old.hasElements:
		margin = old.childMargin
		if isOld := func(child *tree.Node) bool { return in.old[child] != nil }; in.margins[n] != "" && !slices.ContainsFunc(children, isOld) {
			closer = in.space(n, in.margins[n])
		}
	case in.margins[n] != "":
		margin = in.margins[n] + cmp.Or(in.unit, "  ")
		closer = in.space(n, in.margins[n])
	}
	if margin == "" {
		return
	}
	children = slices.DeleteFunc(children, func(child *tree.Node) bool {
		isCloser := in.old[child] != nil && in.old[child].next == nil && in.old[child].parent == n && marginIn(child) != ""
		if isCloser {
			closer = child
		}
		return isCloser || old == nil && marginIn(child) != "" // a copy may come from another depth
	})
	n.Children = in.withMargins(n, children, margin, false)
	if closer != nil {
		n.Children = append(n.Children, closer)
	}
}

// shift moves the lines in n as far as n's own line has moved.
func (in *indenter) shift(n *tree.Node) {
	const maxShift = 256 // bytes; each line gets a new string before any is charged for
	old, to := in.old[n], in.margins[n]
	if old == nil || old.margin == "" || to == "" || to == old.margin || len(to)-len(old.margin) > maxShift {
		return
	}
	shifted := func(margin string) string {
		if rest, ok := strings.CutPrefix(margin, old.margin); ok {
			return to + rest
		}
		return margin
	}
	old.childMargin = shifted(old.childMargin)
	for _, child := range n.Children {
		margin := marginIn(child)
		p := in.old[child]
		if margin != "" && p != nil && !p.lostMargin && !p.sharesBytes {
			child.Data = strings.TrimSuffix(child.Data, margin) + shifted(margin)
			in.added += max(len(to)-len(old.margin), 0)
		}
	}
}

// withMargins returns the children of n, with the margin before each that is new or follows a new one.
func (in *indenter) withMargins(n *tree.Node, children []*tree.Node, margin string, startsLine bool) (all []*tree.Node) {
	current, followsNew := "", false
	if startsLine {
		current = margin
	}
	for _, child := range children {
		if child == nil || child.Kind == tree.Text {
			all = append(all, child)
			if old := in.old[child]; old == nil || !old.lostMargin { // what is left of such a text is blank lines
				current = cmp.Or(marginIn(child), current)
			}
			continue
		}
		isNew := in.old[child] == nil || !in.old[child].stays
		if current == "" && (isNew || followsNew) {
			all = append(all, in.space(n, margin))
			current = margin
		}
		all = append(all, child)
		in.margins[child] = current
		current, followsNew = "", isNew
	}
	return all
}

func (in *indenter) space(parent *tree.Node, text string) *tree.Node {
	in.added += len(text)
	return &tree.Node{Kind: tree.Text, Data: text, Parent: parent}
}

// margin returns the white space between the latest line end and the pending bytes' end, if there is
// nothing else. The start of the file counts as a line end.
func (o *output) margin() (margin string, ok bool) {
	c := &o.charset
	before := c.TrimRight(o.pending, " \t")
	text, _ := c.DecodeAll(o.pending[len(before):])
	return string(text), o.startsLine(before)
}
