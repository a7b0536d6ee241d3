package writer

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

// StartElement writes a start tag. Where a name's prefix does not stand for its namespace, a
// declaration is added, and an attribute gets another prefix if it must.
func (w *Writer) StartElement(e *handler.Element) error {
	w.beginContent("an element")
	if w.outsideRoot() && w.sawRoot {
		w.refuse("a second root element, %s", quote.Tag(e.Name.String()))
	}
	w.breakBeforeChild()
	outer := len(w.scope.bindings)
	w.declareAll(e, outer)
	w.out.add("<")
	w.name(w.elementPrefix(e.Name), e.Name.Local)

	w.prefixes = w.prefixes[:0]
	for i := range e.Attrs {
		w.prefixes = append(w.prefixes, w.attributePrefix(e.Attrs[i].Name))
	}
	for _, b := range w.scope.bindings[outer:] {
		w.out.add(" xmlns")
		if b.prefix != "" {
			w.out.add(":", b.prefix)
		}
		w.value([]byte(b.uri))
	}
	w.checkUnique(e)
	for i := range e.Attrs {
		w.out.add(" ")
		w.name(w.prefixes[i], e.Attrs[i].Name.Local)
		w.value(e.Attrs[i].Value)
	}

	w.open = append(w.open, openElement{e.Name, outer, w.layoutOf(e)})
	w.sawRoot, w.tagOpen = true, e.SelfClosing
	if !w.tagOpen {
		w.out.add(">")
		w.out.markupEnded()
	}
	return w.done()
}

// EndElement writes an end tag, or closes a self-closing start tag that has stayed empty.
func (w *Writer) EndElement(name handler.Name) error {
	if len(w.open) == 0 {
		w.refuse("the end of %s, which is not open", quote.Tag(name.String()))
		return w.err
	}
	e := &w.open[len(w.open)-1]
	if !e.name.Is(name.Space, name.Local) {
		w.refuse("the end of %s %s, while %s %s is open", quote.Tag(name.String()), quote.Text(name.Space), quote.Tag(e.name.String()), quote.Text(e.name.Space))
	}
	if w.tagOpen {
		w.tagOpen = false
		w.out.add("/>")
	} else {
		w.beginContent("an end tag")
		w.breakBeforeEnd()
		w.out.add("</")
		w.name(w.elementPrefix(e.name), e.name.Local)
		w.out.add(">")
	}
	w.scope.leave(e.bindings)
	w.open = w.open[:len(w.open)-1]
	w.endMarkup()
	if w.outsideRoot() {
		return w.Flush() // a parse that is stopped here has no EndDocument
	}
	return w.done()
}

func (w *Writer) name(prefix, local string) {
	w.checkPlainName(local)
	if prefix != "" {
		w.out.add(prefix, ":")
	}
	w.out.add(local)
}

func (w *Writer) value(text []byte) {
	w.out.add(`="`)
	w.escape(text, &inValue)
	w.out.add(`"`)
}

// checkPlainName checks a name, or a part of one, that may have a colon only with namespaces off.
func (w *Writer) checkPlainName(name string) {
	if !chars.Fifth.IsName([]byte(name)) || !w.head.NoNamespaces && chars.HasColon([]byte(name)) {
		w.refuse("%s is not a name, or has a colon where none may stand", quote.Text(name))
	}
}

func (w *Writer) checkUnique(e *handler.Element) {
	const mostForScan = 16
	var seen map[[2]string]bool
	if len(e.Attrs) > mostForScan {
		seen = make(map[[2]string]bool, len(e.Attrs))
	}
	for i := range e.Attrs {
		name := e.Attrs[i].Name
		key := [2]string{w.prefixes[i], name.Local}
		if key[0] != "" {
			key[0] = w.scope.lookUp(key[0])
		}
		if seen[key] || seen == nil && slices.Contains(w.keys[:i], key) {
			w.refuse("attribute %s stands twice in %s", quote.Text(name.String()), quote.Tag(e.Name.String()))
		}
		w.keys = append(w.keys[:i], key)
		if seen != nil {
			seen[key] = true
		}
	}
}
