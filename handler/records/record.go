package records

import (
	"bytes"
	"errors"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/bind"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A Record is an element that [Each] has found. It lasts until the next one, and so does all that
// its fields and [Record.Ancestors] point to. Only one of the methods that read it may be called.
type Record struct {
	handler.Element                // its start tag
	Path            int            // which of the paths matched first
	Start           lexer.Position // of its start tag

	finder *finder
	read   bool
}

// An openRecord is what the finder knows of the record that the loop has.
type openRecord struct {
	depth   int  // the cursor's; 0 between records
	mayNest bool // a path may match inside it
	isKept  bool // it has something for the columns of later records
	heldAt  int  // the number of its start tag in the held element, if the cursor is holding one

	onInnerMatch func(start lexer.Position)
	innerDepth   int // how many elements inside it the selector has entered
}

// tools are what reading one record leaves for the next.
type tools struct {
	tag      tagCopy
	decoder  bind.Decoder
	lookUp   func(prefix string) string // in the ancestors' scope
	innerTag func(e *handler.Event)     // finder.followInnerTag, as a value that is made once
	builder  *tree.Builder[*tree.Node]
	writer   *writer.Writer
	written  bytes.Buffer
}

var (
	errRead       = errors.New("records: the record has been read already, or the loop has left it")
	errNilHandler = errors.New("records: the handler is nil")
)

// Ancestors returns the start tags of the elements around the record, from the root down.
func (r *Record) Ancestors() []*handler.Element {
	if r.finder == nil {
		return nil
	}
	return slices.Clip(r.finder.ancestors.elements)
}

// InheritsPreservedSpace reports whether xml:space="preserve" holds around the record. Unlike a
// search of its ancestors, it takes constant time.
func (r *Record) InheritsPreservedSpace() bool {
	return r.finder != nil && r.finder.ancestors.preserveSpace()
}

// describe fills in the record for a loop that sees it.
func (f *finder) describe() (*Record, error) {
	e := &f.cursor.Latest().Element
	if !e.SelfClosing || !f.cursor.IsDirect() { // else reading the record leaves the tag's memory alone
		e = f.tools.tag.of(e)
	}
	f.record.Element = *e
	f.cursor.WriteStart(&f.record.Start)
	return &f.record, nil
}

// check returns the finder, if the source still stands at the record's start.
func (r *Record) check() (*finder, error) {
	f := r.finder
	switch {
	case f == nil || r != &f.record || r.read || f.open.depth == 0:
		return nil, errRead
	case f.cursor.Err != nil: // it could not be held
		return nil, f.cursor.Err
	case f.cursor.Latest().Kind != handler.KindStartElement || f.cursor.Depth() != f.open.depth:
		return nil, errRead
	}
	return f, f.cursor.Busy()
}

// claim is check for the method that reads the record.
func (r *Record) claim() (*finder, error) {
	f, err := r.check()
	if err != nil {
		return nil, err
	}
	r.read = true
	if f.cursor.IsHolding() && f.open.heldAt == 0 {
		f.cursor.Marks.ReadAhead = false
	}
	return f, nil
}

// OnInnerMatch has found called, while the record is read, for each element inside it that a path
// matches too. Such an element is part of this record, and never a record of its own. Call it before
// the method that reads the record. It makes that a little slower.
func (r *Record) OnInnerMatch(found func(start lexer.Position)) {
	if r.finder == nil || !r.finder.open.mayNest {
		return
	}
	f, err := r.check()
	if err != nil || f.selector.tests > 0 && !f.holdRecord() { // the tests must be tried on the elements inside
		return
	}
	f.open.onInnerMatch, f.cursor.OnTag = found, f.tools.innerTag
}

func (f *finder) followInnerTag(e *handler.Event) {
	switch {
	case e.Kind == handler.KindStartElement:
		f.open.innerDepth++
		if path, _ := f.selector.Enter(&e.Element); path >= 0 {
			f.open.onInnerMatch(f.cursor.Start())
		}
	case f.open.innerDepth > 0:
		f.open.innerDepth--
		f.selector.Leave()
	}
}

// endInnerSearch takes the selector back to the record, whose reading may have ended at any depth.
func (f *finder) endInnerSearch() {
	f.cursor.OnTag = nil
	for ; f.open.innerDepth > 0; f.open.innerDepth-- {
		f.selector.Leave()
	}
}

// Decode fills what v points to from the record, as sax.Unmarshal would.
func (r *Record) Decode(v any) error {
	f, err := r.claim()
	if err != nil {
		return err
	}
	return f.tools.decoder.Decode(&f.cursor, v, f.tools.lookUp, 0)
}

// Text returns all the text inside the record.
func (r *Record) Text() (string, error) {
	f, err := r.claim()
	if err != nil {
		return "", err
	}
	return f.tools.decoder.Text(&f.cursor, 0)
}

// Send gives h the record as a document of its own, whose root declares all the namespaces in
// scope. If h returns handler.Stop, the error is nil.
func (r *Record) Send(h handler.Content) error {
	if h == nil {
		return errNilHandler
	}
	f, err := r.claim()
	if err != nil {
		return err
	}
	// No record has the DTD that a skipped entity's reference would need.
	return f.cursor.Send(h, &f.ancestors.scope, handler.KindSkippedEntity, 0)
}

// Tree returns the record as a tree that is the caller's to keep. Its root has no parent, and
// declares all the namespaces in scope.
func (r *Record) Tree() (*tree.Node, error) {
	f := r.finder
	if f == nil {
		return nil, errRead
	}
	if f.tools.builder == nil {
		f.tools.builder = tree.New()
	}
	if err := r.Send(f.tools.builder); err != nil {
		return nil, err
	}
	root := f.tools.builder.Root().Children[0]
	root.Parent = nil
	return root, nil
}

// XML returns the record as a document of its own, which declares all the namespaces in scope. It
// has an XML declaration only if it is XML 1.1. The bytes last until the next record.
func (r *Record) XML(opts ...writer.Option) ([]byte, error) {
	if r.finder == nil {
		return nil, errRead
	}
	if len(opts) > 0 {
		return r.writeWith(writer.New(nil, opts...))
	}
	if r.finder.tools.writer == nil {
		r.finder.tools.writer = writer.New(nil)
	}
	return r.writeWith(r.finder.tools.writer)
}

func (r *Record) writeWith(w *writer.Writer) ([]byte, error) {
	out := &r.finder.tools.written
	if !r.read {
		out.Reset()
	}
	w.Reset(out)
	if err := r.Send(w); err != nil {
		return nil, err
	}
	return slices.Clip(out.Bytes()), nil
}

// Raw returns the record's own bytes, from its start tag through its end tag, in the file's
// encoding. Nothing is added to them, so they may use prefixes and entities that are declared
// elsewhere. A record that stands in an entity gives that entity's bytes. They last until the next record.
func (r *Record) Raw() ([]byte, error) {
	f, err := r.claim()
	if err != nil {
		return nil, err
	}
	return f.cursor.Raw()
}
