package records

import (
	"errors"
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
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

var (
	errRead       = errors.New("records: the record has been read already, or the loop has left it")
	errNoRaw      = errors.New("records: only a sax.Reader can give a record's own bytes")
	errPartial    = errors.New("records: the reader was resumed inside this record, so its bytes are not all there")
	errNilHandler = errors.New("records: the handler is nil")
)

// Ancestors returns the start tags of the elements around the record, from the root down.
func (r *Record) Ancestors() []*handler.Element {
	if r.finder == nil {
		return nil
	}
	return slices.Clip(r.finder.ancestors)
}

// InheritsPreservedSpace reports whether xml:space="preserve" holds around the record. Unlike a
// search of its ancestors, it takes constant time.
func (r *Record) InheritsPreservedSpace() bool {
	f := r.finder
	return f != nil && len(f.ancestors) > 0 && f.tags[len(f.ancestors)-1].preservesSpace
}

// check returns the finder, if the source still stands at the record's start.
func (r *Record) check() (*finder, error) {
	f := r.finder
	if f == nil || r != &f.record || r.read || !f.inRecord {
		return nil, errRead
	}
	if f.hasState && f.stream.Err != nil { // it could not be held
		return nil, f.stream.Err
	}
	if f.stream.Latest().Kind != handler.KindStartElement || f.stream.Depth() != f.depth {
		return nil, errRead
	}
	return f, f.stream.Guard.Err()
}

// claim is check for the method that reads the record.
func (r *Record) claim() (*finder, error) {
	f, err := r.check()
	if err != nil {
		return nil, err
	}
	r.read = true
	if f.isHolding() && f.ahead.record == 0 {
		f.setReadAhead(false)
	}
	return f, nil
}

// Decode fills what v points to from the record, as sax.Unmarshal would.
func (r *Record) Decode(v any) error {
	f, err := r.claim()
	if err != nil {
		return err
	}
	return f.decoder.Decode(f.stream, v, f.lookUp, 0)
}

// Text returns all the text inside the record.
func (r *Record) Text() (string, error) {
	f, err := r.claim()
	if err != nil {
		return "", err
	}
	return f.decoder.Text(f.stream, 0)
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
	if !f.loose {
		f.excerpt.Inherit(&f.scope)
	}
	// No record has the DTD that a skipped entity's reference would need.
	return f.stream.SendExcerpt(&f.excerpt, h, f.excerpt.KindsOf(h)&^handler.KindSkippedEntity, 0)
}

// Tree returns the record as a tree that is the caller's to keep. Its root has no parent, and
// declares all the namespaces in scope.
func (r *Record) Tree() (*tree.Node, error) {
	f := r.finder
	if f == nil {
		return nil, errRead
	}
	if f.builder == nil {
		f.builder = tree.New()
	}
	if err := r.Send(f.builder); err != nil {
		return nil, err
	}
	root := f.builder.Root().Children[0]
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
	if r.finder.writer == nil {
		r.finder.writer = writer.New(nil)
	}
	return r.writeWith(r.finder.writer)
}

func (r *Record) writeWith(w *writer.Writer) ([]byte, error) {
	out := &r.finder.written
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
	parser := f.stream.Parser
	if parser == nil {
		return nil, errNoRaw
	}
	from, whole := parser.KeepElement()
	if !whole {
		return nil, errPartial
	}
	if f.stream.Wrap != nil {
		err = f.stream.Feed(handler.Base{}, &f.stream.Latest().Element)
	} else {
		err = f.stream.Limited(func() error { return f.stream.Finish(f.depth) })
	}
	if err != nil {
		return nil, err
	}
	return parser.KeptElement(from), nil
}
