package writer

import (
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
)

// A layout is what indenting knows of an open element.
type layout struct {
	contentAt   int64 // the output offset at which its content starts
	untouched   bool  // it, or an element around it, has text or preserves space
	hasChildren bool
	sawNewline  bool // in the white space since the last markup
}

func (w *Writer) layoutOf(e *handler.Element) layout {
	space, _ := e.Attr(symbols.XMLSpace, "space")
	if w.head.NoNamespaces {
		space, _ = e.Attr("", "xml:space")
	}
	return layout{untouched: w.insideUntouched() || string(space) == "preserve" || w.dtd.mixed.has(&e.Name)}
}

// mixedElements holds the names that a DTD declares mixed.
type mixedElements struct {
	names  map[string]bool
	recent *[64]mixedAnswer // comparing an interned name is much cheaper than hashing it
}

type mixedAnswer struct {
	prefix, local string
	mixed         bool
}

func (m *mixedElements) add(name string) {
	if m.names == nil {
		m.names = map[string]bool{}
	}
	m.names[name], m.recent = true, nil
}

func (m *mixedElements) has(name *handler.Name) bool {
	if m.names == nil {
		return false
	}
	if m.recent == nil {
		m.recent = new([64]mixedAnswer)
	}
	answer := &m.recent[nameHash(name.Local)%uint(len(m.recent))]
	if answer.local != name.Local || answer.prefix != name.Prefix {
		var written [64]byte
		*answer = mixedAnswer{name.Prefix, name.Local, m.names[string(appendName(written[:0], name.Prefix, name.Local))]}
	}
	return answer.mixed
}

func (w *Writer) insideUntouched() bool { return len(w.open) > 0 && w.indented() == nil }

// indented returns the innermost element's layout if its children are being indented.
func (w *Writer) indented() *layout {
	if len(w.open) == 0 || w.open[len(w.open)-1].untouched {
		return nil
	}
	return &w.open[len(w.open)-1].layout
}

// noteText reports whether text is white space that a line break may replace.
func (w *Writer) noteText(text []byte) (isLayout bool) {
	l := w.indented()
	if l == nil {
		return false
	}
	for _, c := range text {
		switch c {
		case '\n':
			l.sawNewline = true
		case ' ', '\t':
		default: // a CR too, since that has come from a reference
			w.noteMixed()
			return false
		}
	}
	return true
}

func (w *Writer) noteMixed() {
	if l := w.indented(); l != nil {
		l.untouched = true
		w.out.cancelBreaks(l.contentAt)
	}
}

func (w *Writer) breakBeforeChild() {
	if l := w.indented(); l != nil {
		l.hasChildren = true
		w.breakLine(l, len(w.open))
	}
}

func (w *Writer) breakBeforeEnd() {
	if l := w.indented(); l != nil && l.hasChildren {
		w.breakLine(l, len(w.open)-1)
	}
}

func (w *Writer) breakLine(l *layout, depth int) {
	if w.out.offset() > w.out.markupEnd && !l.sawNewline {
		w.noteMixed() // a space on the same line separates words, as in <b>x</b> <i>y</i>
		return
	}
	l.sawNewline = false
	w.out.addBreak(depth)
}
