package bind

import (
	"bytes"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// Most elements need only their own children and text. One with a field for comments, inner XML or
// all its text, or with an UnmarshalXML method, needs more events, and watches them until its end.
// Only the part of the document inside it is slowed.

// wants says what an element watches for.
type wants struct{ allText, comments, inner, method bool }

type watcher struct {
	wants
	textFrom, commentsFrom int
	sourceFrom             int64
	rewrittenFrom          int
	selfClosing            bool
}

type watchState struct {
	open      []watcher
	listened  handler.Kind // by the source, before the outermost
	listening handler.Kind // and now

	// How many of open want each.
	allTexts, inners, methods int

	text, comments []byte
	call           methodCall

	// Inner XML is the source's own text where that says all, and is otherwise written anew. Both are
	// done where that will show only at the element's end.
	keepsSource, fromSource bool
	rewriter                *writer.Writer
	rewritten               bytes.Buffer
	tag                     handler.Element
}

// watched is what an element has seen, as far as it has wanted it. It lasts until the next event.
type watched struct {
	wants
	text, comment, xml []byte
}

// needsAll reports whether even content that fills nothing must be sent.
func (w *watchState) needsAll() bool { return w.allTexts > 0 || w.methods > 0 || w.rewriting() }

func (w *watchState) rewriting() bool { return w.inners > 0 && !w.fromSource }

func (d *Decoder) watch(f *frame, e *handler.Element, want wants) {
	w := &d.watching
	f.watches = true
	if d.Cursor != nil && len(w.open) == 0 {
		w.listened = d.Cursor.Listen(0)
		w.listening = w.listened
	}
	next := watcher{wants: want, textFrom: len(w.text), commentsFrom: len(w.comments), selfClosing: e.SelfClosing}
	if want.allText {
		w.allTexts++
	}
	if want.comments {
		w.listening |= handler.KindComment
	}
	if want.method {
		w.methods++
		w.call.begin(e, &d.strings)
	}
	if d.Cursor != nil {
		d.Cursor.Listen(w.listening)
	}
	if want.inner {
		d.beginInner(&next)
	}
	w.open = append(w.open, next)
	d.watchers++
}

func (d *Decoder) beginInner(next *watcher) {
	w := &d.watching
	w.inners++
	isOutermost := w.inners == 1
	if isOutermost && d.Cursor != nil {
		w.keepsSource, w.fromSource = d.Cursor.HasContent()
	} else if isOutermost {
		w.keepsSource, w.fromSource = false, false
	}
	if w.keepsSource {
		next.sourceFrom = d.Cursor.KeepContent(isOutermost)
	}
	if w.fromSource {
		return
	}
	if isOutermost {
		d.beginRewriting()
	}
	_ = w.rewriter.Flush() // an error comes again at the end
	next.rewrittenFrom = w.rewritten.Len()
}

func (d *Decoder) beginRewriting() {
	w := &d.watching
	if w.rewriter == nil {
		w.rewriter = writer.New(nil)
	}
	w.rewriter.Reset(&w.rewritten)
	head := handler.Document{Fragment: true, NoNamespaces: true} // so that it adds no declaration
	if d.XML11 {
		head.Version = "1.1"
	}
	_ = w.rewriter.StartDocument(head) // it is sound
	w.rewritten.Reset()
	if d.Cursor != nil {
		w.listening |= events.MarkupKinds
		d.Cursor.Listen(w.listening)
	}
}

func (d *Decoder) watchStart(e *handler.Element) error {
	w := &d.watching
	if w.methods > 0 {
		w.call.enter(e)
	}
	if !w.rewriting() {
		return nil
	}
	w.tag = handler.Element{Name: handler.Name{Local: e.Name.String()}, Attrs: w.tag.Attrs[:0], SelfClosing: e.SelfClosing}
	for ns := range declared(e) {
		w.tag.Attrs = append(w.tag.Attrs, handler.Attr{Name: handler.Name{Local: declarationName(ns).String()}, Value: []byte(ns.URI)})
	}
	for _, a := range e.Attrs {
		w.tag.Attrs = append(w.tag.Attrs, handler.Attr{Name: handler.Name{Local: a.Name.String()}, Value: a.Value})
	}
	return w.rewriter.StartElement(&w.tag)
}

func (d *Decoder) watchText(text []byte) error {
	w := &d.watching
	if w.allTexts > 0 {
		w.text = append(w.text, text...)
	}
	return d.rewrite(func(to *writer.Writer) error { return to.Characters(text) })
}

func (d *Decoder) rewrite(event func(*writer.Writer) error) error {
	if !d.watching.rewriting() {
		return nil
	}
	if err := event(d.watching.rewriter); err != nil {
		return d.failure(err, nil, nil)
	}
	return nil
}

// Comment implements handler.CommentHandler.
func (d *Decoder) Comment(text []byte) error {
	if w := &d.watching; d.watchers > 0 && d.top().watches && w.open[len(w.open)-1].comments {
		w.comments = append(w.comments, text...)
	}
	return d.rewrite(func(to *writer.Writer) error { return to.Comment(text) })
}

// Instruction implements handler.InstructionHandler.
func (d *Decoder) Instruction(target string, data []byte) error {
	return d.rewrite(func(to *writer.Writer) error { return to.Instruction(target, data) })
}

// StartCDATA implements handler.CDATAHandler.
func (d *Decoder) StartCDATA() error { return d.rewrite((*writer.Writer).StartCDATA) }

// EndCDATA implements handler.CDATAHandler.
func (d *Decoder) EndCDATA() error { return d.rewrite((*writer.Writer).EndCDATA) }

func (d *Decoder) watchEnd(f *frame, name handler.Name) (seen watched, err error) {
	w := &d.watching
	if f.watches {
		if seen, err = d.unwatch(); err != nil {
			return seen, err
		}
	} else if w.methods > 0 {
		w.call.inner.Leave()
	}
	if w.rewriting() {
		err = w.rewriter.EndElement(handler.Name{Local: name.String()})
	}
	return seen, err
}

func (d *Decoder) unwatch() (seen watched, err error) {
	w := &d.watching
	ended := w.open[len(w.open)-1]
	w.open = w.open[:len(w.open)-1]
	d.watchers--
	seen.wants = ended.wants
	if ended.allText {
		w.allTexts--
		seen.text = w.text[ended.textFrom:]
	}
	if w.allTexts == 0 {
		w.text = w.text[:0]
	}
	if len(w.comments) > ended.commentsFrom {
		seen.comment = w.comments[ended.commentsFrom:]
		w.comments = w.comments[:ended.commentsFrom]
	}
	if ended.method {
		w.methods--
	}
	if ended.inner {
		seen.xml, err = d.endInner(ended)
	}
	if d.Cursor != nil && len(w.open) == 0 {
		d.Cursor.Listen(w.listened)
	}
	return seen, err
}

func (d *Decoder) endInner(ended watcher) (xml []byte, err error) {
	w := &d.watching
	w.inners--
	isKept := false
	if w.keepsSource {
		xml, isKept = d.Cursor.KeptContent(ended.sourceFrom)
		if w.inners == 0 {
			d.Cursor.DropContent()
		}
	}
	if !isKept {
		err = w.rewriter.Flush()
		xml = w.rewritten.Bytes()[ended.rewrittenFrom:]
		if ended.selfClosing && w.inners > 0 {
			xml = bytes.TrimPrefix(xml, []byte(">")) // a tree's node may say so, and yet have children
		}
	}
	if len(xml) > 0 {
		return xml, err
	}
	if ended.selfClosing && w.inners == 0 {
		return nil, err // as encoding/xml has it
	}
	return []byte{}, err
}
