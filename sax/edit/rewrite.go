package edit

import (
	"errors"
	"fmt"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

var errInEntity = errors.New("it changes what an entity's reference stands for")

// A rewriter writes one record that has changed.
//
// WHAT IT HAS. Two lists of ITEMS, which are tags, texts, comments and the like, each with the XML that
// package writer gives it: the record as it was read, and as it is now. An item of the first has a span
// in the input. An item of the second is OLD if the first has one for the same node.
//
// WHAT IT DOES. It goes through the second list. An old item whose XML is the same keeps its bytes,
// wherever it has moved. An old tag whose XML differs keeps all its parts that are the same; see tag.go.
// Any other item is written as the writer has it. Where two pieces that have become neighbours would be read as
// something else, such as "]]" and ">", seam.go keeps them apart.
//
// ENTITIES. What an entity stands for has no bytes of its own, only those of the reference. So a run of
// such items is kept if all of it is unchanged and in order, and is otherwise an error.
type rewriter struct {
	*output
	before   []item
	unread   map[string]bool // the names of the entities that were not read
	indexOf  map[itemKey]int // in before
	inEntity []bool          // for each of before: it stands in an entity, at least in part
	kept     int             // the index in before of the latest item that was written, or -1
}

// rewrite writes the record, whose parent is given.
func (e *editor) rewrite(parent *tree.Node) error {
	r := &rewriter{output: &e.out, before: e.before, unread: e.unread, indexOf: make(map[itemKey]int, len(e.before)), kept: -1}
	for i := range e.before {
		r.indexOf[e.before[i].itemKey] = i
	}
	r.findEntities()
	if r.inEntity[0] {
		return errInEntity
	}
	if err := r.copyUpTo(e.before[0].start.Offset); err != nil {
		return err
	}
	end := e.before[len(e.before)-1].end.Offset
	if len(e.after) == 0 {
		end = r.dropLine(end)
	}
	isRoot := r.outsideRoot
	for rest := e.after; len(rest) > 0; {
		r.outsideRoot = isRoot && rest[0].node.Parent == parent
		count, err := r.writeNext(rest)
		if err != nil {
			return err
		}
		rest = rest[count:]
	}
	return r.resumeAt(end)
}

// isSelfClosed reports whether before[i] is the end of a self-closing tag.
func (r *rewriter) isSelfClosed(i int) bool {
	return 0 < i && i < len(r.before) && r.before[i].isEndTag && r.before[i-1].node == r.before[i].node && r.before[i-1].start == r.before[i].start
}

// findEntities goes by spans: what an internal entity holds has the span of its reference.
func (r *rewriter) findEntities() {
	r.inEntity = make([]bool, len(r.before))
	own := r.in.Parser.Options.SystemID
	for i := range r.before {
		it := &r.before[i]
		from, to := it.start.Offset, it.end.Offset
		hasBytes := it.start.SystemID == own && it.end.SystemID == own && r.in.Start() <= from && from <= to && to <= r.in.End()
		if !hasBytes || it.node.Kind != tree.Text && !r.charset.EndsWith(r.in.Bytes(from, to), '>') {
			r.inEntity[i] = true
		}
		if i > 0 && !r.isSelfClosed(i) && it.start.SystemID == own && r.before[i-1].end.SystemID == own && from < r.before[i-1].end.Offset {
			r.inEntity[i-1], r.inEntity[i] = true, true
		}
	}
}

// writeNext writes the first of items, or the first few, and returns how many.
func (r *rewriter) writeNext(items []item) (count int, err error) {
	it := &items[0]
	i, isOld := r.indexOf[it.itemKey]
	isEmpty := !it.isEndTag && len(items) > 1 && items[1].itemKey == itemKey{it.node, true}
	switch {
	case isOld && r.inEntity[i]:
		return r.keepEntities(i, items)
	case !isOld && isEmpty && it.node.SelfClosing:
		r.kept = -1
		return 2, r.addTag(strings.TrimSuffix(it.xml, ">") + "/>")
	case !isOld && it.node.Kind == tree.Text && r.keepsSameText(items):
		startTag, endTag := &r.before[r.kept], &r.before[r.indexOf[items[1].itemKey]]
		r.kept = -1
		return 1, r.keep(startTag.end.Offset, endTag.start.Offset)
	case !isOld:
		r.kept = -1
		return 1, r.addItem(it)
	case r.isSelfClosed(i):
		r.kept = -1
		return 1, r.add(it.xml, "")
	case r.isSelfClosed(i+1) && isEmpty:
		err := r.writeOld(i, it, false)
		r.kept = i + 1
		return 2, err
	}
	return 1, r.writeOld(i, it, it.node.Kind == tree.Element && r.isSelfClosed(i+1))
}

// writeOld writes what before[i] has become. Opens says that a self-closing tag has got content.
func (r *rewriter) writeOld(i int, it *item, opens bool) error {
	old := &r.before[i]
	if r.kept >= 0 && r.kept == i-1 && r.before[i-1].end.Offset < old.start.Offset { // a reference to an empty entity
		if err := r.keep(r.before[i-1].end.Offset, old.start.Offset); err != nil {
			return err
		}
	}
	r.kept = i
	switch {
	case it.xml == old.xml && !opens:
		return r.keep(old.start.Offset, old.end.Offset)
	case it.node.Kind == tree.Element && strings.HasSuffix(old.xml, ">") && old.text == "":
		return r.editTag(old, it.xml, opens)
	}
	return r.addItem(it)
}

// keepEntities writes the references that before[first] starts, if all that they stand for is unchanged.
func (r *rewriter) keepEntities(first int, items []item) (count int, err error) {
	end := first
	for r.inEntity[end] {
		end++
	}
	count = end - first
	if r.inEntity[first-1] || count > len(items) || !equalItems(r.before[first:end], items[:count]) {
		return 0, errInEntity
	}
	r.kept = -1
	return count, r.keep(r.before[first-1].end.Offset, r.before[end].start.Offset)
}

// keepsSameText reports whether SetText has given an element the text that it had, in however many nodes.
func (r *rewriter) keepsSameText(items []item) bool {
	followsStartTag := r.kept >= 0 && !r.before[r.kept].isEndTag
	if !followsStartTag || len(items) < 2 || items[1].itemKey != (itemKey{r.before[r.kept].node, true}) {
		return false
	}
	rest, found := items[0].text, true
	for i := r.kept + 1; found && i < r.indexOf[items[1].itemKey]; i++ {
		rest, found = strings.CutPrefix(rest, r.before[i].text)
		found = found && r.before[i].isText()
	}
	return found && rest == ""
}

func (r *rewriter) addItem(it *item) error {
	if err := r.checkUnread(it.xml); err != nil {
		return err
	}
	switch it.node.Kind {
	case tree.Element:
		return r.addTag(it.xml)
	case tree.Text:
		return r.add(it.xml, "&#%d;")
	case tree.CDATA:
		return r.add(it.xml, "]]>&#%d;<![CDATA[")
	default:
		return r.add(it.xml, "")
	}
}

// checkUnread returns an error if xml has, as text, what was a reference to an entity that was not read.
func (r *rewriter) checkUnread(xml string) error {
	if len(r.unread) == 0 {
		return nil
	}
	for _, after := range strings.Split(xml, "&amp;")[1:] {
		if name, _, isReference := strings.Cut(after, ";"); isReference && r.unread[name] {
			return fmt.Errorf("&%s; was not read, and would become plain text; read its DTD with sax.Resolver", quote.Name(name))
		}
	}
	return nil
}
