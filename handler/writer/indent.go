package writer

import (
	"bytes"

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
	isMixed := false
	if len(w.dtd.mixed) > 0 && !w.insideUntouched() {
		w.written = appendName(w.written[:0], e.Name.Prefix, e.Name.Local)
		isMixed = w.dtd.mixed[string(w.written)]
	}
	return layout{untouched: isMixed || string(space) == "preserve" || w.insideUntouched()}
}

func (w *Writer) insideUntouched() bool { return len(w.open) > 0 && w.indented() == nil }

// indented returns the innermost element's layout if its children are being indented.
func (w *Writer) indented() *layout {
	if len(w.open) == 0 || w.open[len(w.open)-1].untouched {
		return nil
	}
	return &w.open[len(w.open)-1].layout
}

func (w *Writer) noteText(text []byte) {
	if l := w.indented(); l != nil {
		l.sawNewline = l.sawNewline || bytes.IndexByte(text, '\n') >= 0
		if !isLayout(text) {
			w.noteMixed()
		}
	}
}

// isLayout reports whether text is only spaces, tabs and line feeds. A CR has come from a reference.
func isLayout(text []byte) bool {
	for _, c := range text {
		if c != ' ' && c != '\n' && c != '\t' {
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
