package records

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"golang.org/x/sys/cpu"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/bind"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/events/paths"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A finder goes from record to record.
type finder struct {
	source  events.Stream
	stream  *events.Stream // source, or that of an element which is held
	paths   []paths.Path
	owners  []int          // for each of paths, which of the caller's it is an alternative of
	matcher *paths.Matcher // it stands at the innermost open element, down to the record

	// See state.go.
	hasState     bool
	contentTests int
	ahead        *lookahead   // nil until an element is held
	kept         *keptContent // nil if no column needs it
	recordIsKept bool         // kept has yet to see the record

	scope events.Scope // of the open elements, down to the record

	// Of the open elements outside any record.
	tags      []*tagCopy
	ancestors []*handler.Element
	keepsTags bool
	loose     bool // namespaces are off, so scope follows the attributes that look like declarations

	record   Record
	inRecord bool
	depth    int // the record's, in the stream
	tag      tagCopy
	mayNest  bool // a path may match inside it
	inner    innerSearch

	begun, ended bool
	breakAt      lexer.Position // where the source stood when a loop broke off
	failure      error          // that is not the source's

	decoder bind.Decoder
	lookUp  func(prefix string) string
	excerpt events.Excerpt
	builder *tree.Builder[*tree.Node]
	writer  *writer.Writer
	written bytes.Buffer

	_ cpu.CacheLinePad // the next finder in memory may be another core's
}

// Between records nothing else is listened to, so the parser gathers no text there.
const kindsBetween = handler.KindStartDocument

func newFinder(src handler.Source, texts []string) *finder {
	f := &finder{source: events.NewStream(src)}
	f.stream = &f.source
	f.record.finder = f
	f.lookUp = f.scope.LookUp
	f.paths, f.owners, f.failure = paths.ParseForRecords(texts)
	f.matcher = paths.NewMatcher(f.paths)
	f.matcher.Passes = f.passes
	f.contentTests = f.matcher.ContentTests()
	f.hasState = f.contentTests > 0 || f.matcher.CountsPositions()
	return f
}

// keepFor has f keep what columns take from the content of ancestors.
func (f *finder) keepFor(columns []Column) {
	if f.failure == nil {
		f.kept, f.failure = newKeptContent(columns, func(w *lexer.Error) { f.stream.Warn(w) })
		f.hasState = f.hasState || f.kept != nil
	}
}

// begin starts a loop, and returns what the source has listened to.
func (f *finder) begin() (listened handler.Kind) {
	// Between two loops, the program may have read from the source itself.
	moved := f.begun && !f.isHolding() && f.source.Parser != nil && f.source.Start() != f.breakAt
	if f.failure == nil && (!f.begun || moved) {
		f.begun = true
		f.failure = f.findPlace()
	}
	return f.source.Listen(kindsBetween)
}

func (f *finder) noteBreak() {
	if f.source.Parser != nil {
		f.breakAt = f.source.Start()
	}
}

// findPlace follows the elements that are open already.
func (f *finder) findPlace() error {
	const inside = "records: the source is inside an element, and cannot give the start tags around it"
	f.inRecord = false
	f.endInnerSearch()
	f.stream.SetRecordDepth(0)
	f.scope.Reset()
	f.resetState()
	f.ancestors = f.ancestors[:0]
	if f.stream.Parser == nil {
		if f.stream.Source.Depth() > 0 {
			return fmt.Errorf("%s: only a sax.Reader can", inside)
		}
		if _, end := f.source.Source.Span(); end.Offset > 0 {
			f.forget() // it may be in the middle of a fragment
		}
		return nil
	}
	if err := f.checkPaths(); err != nil {
		return err
	}
	open, err := f.stream.Parser.OpenElements()
	if err != nil {
		return fmt.Errorf("%s: %w", inside, err)
	}
	f.enterOpen(open)
	return nil
}

func (f *finder) checkPaths() error {
	if !f.stream.Document().NoNamespaces {
		return nil
	}
	f.loose = true
	return paths.CheckWithoutNamespaces(f.paths)
}

// end follows the last record, and returns the error that comes after it, if any.
func (f *finder) end() error {
	err := f.stream.Err
	if f.stream.SurvivesTimeout && f.stream.Parser != nil && errors.Is(err, os.ErrDeadlineExceeded) {
		f.stream.Err = nil
		f.noteBreak()
		return err
	}
	f.ended = true
	if f.failure != nil || err == io.EOF { //nolint:errorlint // a reader's error may wrap EOF
		return f.failure
	}
	return err
}

// leaveRecord reads what the loop has left of the record.
func (f *finder) leaveRecord() {
	f.inRecord = false
	f.endInnerSearch()
	f.matcher.Leave()
	f.scope.Leave()
	if err := f.stream.Guard.Err(); err != nil {
		f.failure = err
		return
	}
	if f.stream.SetRecordDepth(f.depth) == 0 { // the loop's body has moved the source past the record
		f.failure = cmp.Or(f.failure, f.findPlace())
		return
	}
	_ = f.stream.Finish(f.depth) // the stream keeps its error
	f.stream.SetRecordDepth(0)
	if f.recordIsKept {
		f.keepFromRecord()
	}
}

// next goes to the start of the next record, if there is one.
func (f *finder) next() (found bool) {
	if f.inRecord {
		f.leaveRecord()
	}
	f.stream.SurvivesTimeout = f.stream.Err == nil
	if f.hasState {
		return f.nextWithState()
	}
	for f.failure == nil {
		e, err := f.stream.Next()
		switch {
		case err != nil:
			return false
		case e.Kind == handler.KindStartElement:
			if f.start(&e.Element) {
				return true
			}
		case e.Kind == handler.KindEndElement && f.scope.Depth() > 0:
			f.leave()
		case e.Kind == handler.KindStartDocument:
			f.failure = f.checkPaths()
		}
	}
	return false
}

// start follows a start tag outside the records, and reports whether it begins one.
func (f *finder) start(e *handler.Element) (isRecord bool) {
	first, deeper := f.matcher.Enter(e)
	if first < 0 {
		f.passBy(e, deeper, false)
		return false
	}
	f.startRecord(e, first, deeper)
	return true
}

// passBy follows the start of an element that is no record. Deeper says whether it may hold one, and
// wanted whether its content is needed anyway.
func (f *finder) passBy(e *handler.Element, deeper, wanted bool) {
	if f.source.Observer != nil {
		f.source.Observer.StartTag(f.stream.Locator().Span())
	}
	if !deeper && !wanted && !e.SelfClosing {
		f.stream.PassOver()
	}
	if f.keepsTags && deeper {
		f.keepTag(e)
	}
	f.declare(e)
}

func (f *finder) startRecord(e *handler.Element, path int, deeper bool) {
	f.inRecord, f.record.read = true, false
	f.mayNest = deeper && !e.SelfClosing
	f.stream.SurvivesTimeout = false
	f.depth = f.stream.Depth()
	f.stream.SetRecordDepth(f.depth)
	f.record.Path = f.owners[path]
	f.declare(e)
}

func (f *finder) enter(e *handler.Element) {
	if f.keepsTags {
		f.keepTag(e)
	}
	f.declare(e)
}

func (f *finder) declare(e *handler.Element) {
	f.scope.Enter(e)
	if f.loose {
		f.scope.DeclareAttrs(e)
	}
}

func (f *finder) leave() {
	if f.source.Observer != nil {
		f.source.Observer.EndTag(f.stream.Locator().Span())
	}
	f.scope.Leave()
	f.ancestors = f.ancestors[:min(len(f.ancestors), f.scope.Depth())]
	f.matcher.Leave()
}

func (f *finder) keepTag(e *handler.Element) {
	depth := len(f.ancestors)
	if depth == len(f.tags) {
		f.tags = append(f.tags, new(tagCopy))
	}
	f.tags[depth].preservesSpace = preservesSpace(e, depth > 0 && f.tags[depth-1].preservesSpace)
	f.ancestors = append(f.ancestors, f.tags[depth].of(e))
}

// preservesSpace applies e's xml:space, if it has one, to what holds around it.
func preservesSpace(e *handler.Element, around bool) bool {
	for i := range e.Attrs {
		if a := &e.Attrs[i]; a.Name.Is(symbols.XMLSpace, "space") || a.Name.Local == "xml:space" {
			return string(a.Value) == "preserve" || around && string(a.Value) != "default"
		}
	}
	return around
}

// describe fills in the record for a loop that sees it.
func (f *finder) describe() *Record {
	e := &f.stream.Latest().Element
	if !e.SelfClosing || f.stream.Parser == nil { // else reading the record leaves the tag's memory alone
		e = f.tag.of(e)
	}
	f.record.Element = *e
	if f.stream.Parser != nil {
		f.stream.Parser.WriteStart(&f.record.Start)
	} else {
		f.record.Start = f.stream.Start()
	}
	return &f.record
}

// A tagCopy holds one start tag after another, in the same memory.
type tagCopy struct {
	element    handler.Element
	attrs      []handler.Attr
	namespaces []handler.Namespace
	values     []byte
	copies     int64 // how many tags it has held

	preservesSpace bool
}

func (t *tagCopy) of(e *handler.Element) *handler.Element {
	t.copies++
	t.attrs = append(t.attrs[:0], e.Attrs...)
	t.namespaces = append(t.namespaces[:0], e.Namespaces...)
	t.values = t.values[:0]
	for i := range t.attrs {
		from := len(t.values)
		t.values = append(t.values, t.attrs[i].Value...)
		t.attrs[i].Value = slices.Clip(t.values[from:])
	}
	t.element.Name, t.element.SelfClosing = e.Name, e.SelfClosing
	t.element.Attrs, t.element.Namespaces = slices.Clip(t.attrs), slices.Clip(t.namespaces)
	return &t.element
}
