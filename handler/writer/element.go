package writer

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// StartElement writes a start tag. Where a name's prefix does not stand for its namespace, a
// declaration is added, and an attribute gets another prefix if it must.
func (w *Writer) StartElement(e *handler.Element) error {
	outer := w.scope.Len()
	if len(e.Namespaces) > 0 || len(w.open) == 0 {
		w.declareAll(e, outer)
	}
	return w.writeStartTag(e, w.elementPrefix(&e.Name, outer), outer, false)
}

// writeStartTag writes e with the given prefix, and with all the declarations but the first outer.
// IsChecked says that its local name is known to be sound.
func (w *Writer) writeStartTag(e *handler.Element, prefix string, outer int, isChecked bool) error {
	w.beginContent("an element")
	if w.outsideRoot() && w.sawRoot {
		w.refuse("a second root element, %s", quote.Tag(e.Name.String()))
	}
	contents := layout{untouched: true}
	if w.out.indenting {
		w.breakBeforeChild()
		contents = w.layoutOf(e)
	}
	if !isChecked {
		w.checkPlainName(e.Name.Local)
	}
	w.out.buf = appendName(append(w.out.buf, '<'), prefix, e.Name.Local)
	if w.scope.Len() > outer || len(e.Attrs) > 0 && !w.writeKnownAttrs(e) {
		w.attributes(e, outer)
	}
	contents.contentAt = w.out.offset()
	w.open = append(w.open, openElement{})
	open := &w.open[len(w.open)-1]
	open.name.Space, open.name.Prefix, open.name.Local, open.prefix = e.Name.Space, e.Name.Prefix, e.Name.Local, prefix
	open.bindings, open.layout = outer, contents

	w.sawRoot, w.tagOpen = true, e.SelfClosing
	if !w.tagOpen {
		w.out.addByte('>')
		w.out.markupEnded()
	}
	return w.done()
}

// attributes writes e's attributes, after all the declarations but the first outer.
func (w *Writer) attributes(e *handler.Element, outer int) {
	w.prefixes = w.prefixes[:0]
	for i := range e.Attrs {
		prefix := ""
		if name := &e.Attrs[i].Name; name.Space != "" || name.Prefix != "" || name.Local == "xmlns" {
			prefix = w.attributePrefix(name)
		}
		w.prefixes = append(w.prefixes, prefix)
	}
	for number := outer + 1; number <= w.scope.Len(); number++ {
		d := w.scope.At(number)
		w.out.add(" xmlns")
		if d.Prefix != "" {
			w.out.add(":", d.Prefix)
		}
		w.written = append(w.written[:0], d.URI...)
		w.value(w.written)
	}
	if len(e.Attrs) > 1 {
		w.checkUnique(e)
	}
	for i := range e.Attrs {
		a := &e.Attrs[i]
		w.checkPlainName(a.Name.Local)
		w.out.buf = appendName(append(w.out.buf, ' '), w.prefixes[i], a.Name.Local)
		w.value(a.Value)
	}
	w.learnAttrs(e)
}

// EndElement writes an end tag, or closes a self-closing start tag that has stayed empty.
func (w *Writer) EndElement(name handler.Name) error {
	if len(w.open) == 0 {
		w.refuse("the end of %s, which is not open", quote.Tag(name.String()))
		return w.err
	}
	e := &w.open[len(w.open)-1]
	if e.name.Local != name.Local || e.name.Space != name.Space {
		w.refuse("the end of %s %s, while %s %s is open", quote.Tag(name.String()), quote.Text(name.Space), quote.Tag(e.name.String()), quote.Text(e.name.Space))
	}
	return w.endInnermost()
}

func (w *Writer) endInnermost() error {
	e := &w.open[len(w.open)-1]
	if w.tagOpen {
		w.tagOpen = false
		w.out.buf = append(w.out.buf, "/>"...)
	} else {
		w.beginContent("an end tag")
		if e.hasChildren {
			w.breakBeforeEnd()
		}
		w.out.buf = append(appendName(append(w.out.buf, "</"...), e.prefix, e.name.Local), '>')
	}
	if w.scope.Len() > e.bindings {
		w.scope.leave(e.bindings)
	}
	w.open = w.open[:len(w.open)-1]
	if w.outsideRoot() {
		w.endMarkup()
		return w.Flush() // a parse that is stopped here has no EndDocument
	}
	w.out.markupEnded()
	return w.done()
}

func appendName(b []byte, prefix, local string) []byte {
	if prefix != "" {
		b = append(append(b, prefix...), ':')
	}
	return append(b, local...)
}

func (w *Writer) value(text []byte) {
	w.out.buf = append(w.out.buf, `="`...)
	w.escape(text, &inValue)
	w.out.addByte('"')
}

// An attrKey tells attributes apart, with no need to compare their namespaces' names.
type attrKey struct {
	space *namespace
	local string
}

func (w *Writer) checkUnique(e *handler.Element) {
	const maxForScan = 16
	if len(e.Attrs) > maxForScan {
		w.checkUniqueAmongMany(e)
		return
	}
	var initials uint64 // a bit for the names so far; most differ in it
	for i := range e.Attrs {
		local := e.Attrs[i].Name.Local
		bit := uint64(1) << (nameHash(local) % 64)
		for j := 0; initials&bit != 0 && j < i; j++ {
			if e.Attrs[j].Name.Local == local && w.scope.namespaceOf(w.prefixes[j]) == w.scope.namespaceOf(w.prefixes[i]) {
				w.refuseTwice(e, i)
			}
		}
		initials |= bit
	}
}

func (w *Writer) checkUniqueAmongMany(e *handler.Element) {
	if w.keys == nil {
		w.keys = map[attrKey]bool{}
	}
	keyOf := func(i int) attrKey { return attrKey{w.scope.namespaceOf(w.prefixes[i]), e.Attrs[i].Name.Local} }
	for i := range e.Attrs {
		if w.keys[keyOf(i)] {
			w.refuseTwice(e, i)
		}
		w.keys[keyOf(i)] = true
	}
	for i := range e.Attrs {
		delete(w.keys, keyOf(i)) // clearing would cost as much as the largest tag so far
	}
}

func (w *Writer) refuseTwice(e *handler.Element, attr int) {
	w.refuse("attribute %s stands twice in %s", quote.Text(e.Attrs[attr].Name.String()), quote.Tag(e.Name.String()))
}
