package bind

import (
	"bytes"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// Most elements need only their own children and text. One with a field for comments, inner XML or
// all its text, or with an UnmarshalXML method, needs more events, and watches them until its end.
// Only the part of the document inside it is slowed.

// wants says what an element watches for.
type wants struct{ allText, comments, inner, method, recording bool }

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
	recorder       handler.Content // not nil while an element is being recorded
	recorded       *cursor.Cursor  // that replays it

	// Inner XML is the source's own text where that says all, and is otherwise written anew. Both are
	// done where that will show only at the element's end.
	keepsSource, fromSource bool
	rewriter                *writer.Writer
	rewritten               bytes.Buffer
	tag                     handler.Element
	event                   handler.Event
}

// watched is what an element has seen, as far as it has wanted it. It lasts until the next event.
type watched struct {
	wants
	text, comment, xml []byte
}

// needsAll reports whether even content that fills nothing must be sent.
func (w *watchState) needsAll() bool {
	return w.allTexts > 0 || w.methods > 0 || w.recorder != nil || w.rewriting()
}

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
		w.call.begin(e, d.startToken(e))
	}
	if want.recording {
		d.beginRecording(e)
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

func (d *Decoder) beginRecording(e *handler.Element) {
	w := &d.watching
	if w.recorded == nil {
		w.recorded = new(cursor.Cursor)
	}
	at := d.Locator
	if d.Cursor != nil {
		at = d.Cursor.Locator()
	}
	w.recorder = w.recorded.Record(at, &handler.Document{})
	w.listening |= events.MarkupKinds
	_ = w.recorder.StartElement(e) // a recorder never fails
}

func (d *Decoder) beginInner(next *watcher) {
	w := &d.watching
	w.inners++
	isOutermost := w.inners == 1
	if isOutermost && d.Content != nil {
		w.keepsSource, w.fromSource = d.Content.HasContent()
	} else if isOutermost {
		w.keepsSource, w.fromSource = false, false
	}
	if w.keepsSource {
		next.sourceFrom = d.Content.KeepContent()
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
	if w.recorder != nil {
		_ = w.recorder.StartElement(e)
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
	return d.passOn(handler.KindCharacters, "", text)
}

// passOn gives an event that is no tag to the recorder and the rewriter, if they are at work.
func (d *Decoder) passOn(kind handler.Kind, target string, text []byte) error {
	w := &d.watching
	if w.recorder == nil && !w.rewriting() {
		return nil
	}
	w.event.Kind, w.event.Target, w.event.Text = kind, target, text
	if w.recorder != nil {
		_ = w.event.Send(w.recorder)
	}
	if w.rewriting() {
		if err := w.event.Send(w.rewriter); err != nil {
			return d.failure(err, nil, nil)
		}
	}
	return nil
}

// Comment implements handler.CommentHandler.
func (d *Decoder) Comment(text []byte) error {
	if w := &d.watching; d.watchers > 0 && d.top().watches && w.open[len(w.open)-1].comments {
		w.comments = append(w.comments, text...)
	}
	return d.passOn(handler.KindComment, "", text)
}

// Instruction implements handler.InstructionHandler.
func (d *Decoder) Instruction(target string, data []byte) error {
	return d.passOn(handler.KindInstruction, target, data)
}

// StartCDATA implements handler.CDATAHandler.
func (d *Decoder) StartCDATA() error { return d.passOn(handler.KindStartCDATA, "", nil) }

// EndCDATA implements handler.CDATAHandler.
func (d *Decoder) EndCDATA() error { return d.passOn(handler.KindEndCDATA, "", nil) }

func (d *Decoder) watchEnd(f *frame, name handler.Name) (seen watched, err error) {
	w := &d.watching
	if w.recorder != nil {
		_ = w.recorder.EndElement(name)
	}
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
	if ended.recording {
		w.recorder = nil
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
		xml, isKept = d.Content.KeptContent(ended.sourceFrom)
		d.Content.DropContent()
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
	return d.dialect.emptyInnerXML(xml, ended.selfClosing && w.inners == 0), err
}
