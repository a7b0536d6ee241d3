// Package writer turns events back into XML.
package writer

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// ErrMalformed is wrapped by the error for a call that would make the output not well-formed, or
// make it read back as something else.
var ErrMalformed = errors.New("writer: not well-formed")

// A Writer is a handler that writes XML, in UTF-8. A program may call its methods itself.
//
// It escapes all text, adds the namespace declarations that names need, and refuses what would
// not be well-formed. After an error it writes nothing more. Entities come out expanded, and
// defaulted attributes as if they had been given. Output is buffered until the root's end, EndDocument
// or Flush.
type Writer struct {
	out        output
	singleLine bool
	chosen     []handler.Namespace // by the option Prefix
	err        error
	values     *valueSink

	// For each attribute of the current tag, the prefix it gets, and its namespace and local name.
	prefixes []string
	keys     map[attrKey]bool

	checked checkedNames
	known   *knownAttrs
	own     []handler.Namespace // those of the current tag
	written []byte              // a name, for a look-up
	scope   scope

	document
}

// document is the state that starts afresh with each document.
type document struct {
	head    handler.Document
	open    []openElement
	dtd     dtdState
	started bool // something has been written
	sawRoot bool
	start   int64 // the output offset at which it starts

	tagOpen  bool // a self-closing start tag waits to see if it stays empty
	inCDATA  bool
	brackets int // at the end of the CDATA section so far
}

type openElement struct {
	name     handler.Name
	prefix   string // as written
	bindings int    // in scope outside it
	layout
}

// An Option changes how a [Writer] lays out its output, or which prefixes it uses.
type Option func(*Writer)

// Indent puts each child of an element that holds only elements on a line of its own, indented by
// unit for each level, in place of the line breaks that were there.
//
// An element that has text or xml:space="preserve", or that the DTD declares mixed, is left as it
// is, with all that it holds. To see text that comes after child elements, the writer looks at
// least half a MiB ahead.
func Indent(unit string) Option {
	return func(w *Writer) { w.out.indenting, w.out.unit = true, unit }
}

// SingleLine writes no line break: line ends in text become references and CDATA becomes text,
// while comments, instructions and the DOCTYPE are left out. It overrides [Indent].
func SingleLine() Option { return func(w *Writer) { w.singleLine = true } }

// New returns a writer to w.
func New(w io.Writer, opts ...Option) *Writer {
	writer := new(Writer)
	for _, opt := range opts {
		if opt != nil {
			opt(writer)
		}
	}
	writer.out.indenting = writer.out.indenting && !writer.singleLine
	writer.Reset(w)
	return writer
}

// Reset discards what is buffered and any error, and starts afresh on to. The options stay.
// A writer needs it after a parse that has failed or been stopped.
func (w *Writer) Reset(to io.Writer) {
	w.out.reset(to)
	w.err = nil
	w.restart()
	if w.out.unit != "" && strings.Trim(w.out.unit, " \t") != "" {
		w.refuse("an indent may hold only spaces and tabs, not %s", quote.Text(w.out.unit))
	}
}

// restart readies the writer for a document, and keeps its memory.
func (w *Writer) restart() {
	w.scope.leave(0)
	w.document = document{open: w.open[:0], start: w.out.offset()}
}

// Selects implements [handler.Selector].
func (w *Writer) Selects() handler.Kind {
	if w.singleLine {
		return handler.ContentKinds
	}
	return ^handler.Kind(0)
}

func (w *Writer) refuse(format string, args ...any) {
	if w.err == nil {
		w.err = fmt.Errorf("%w: %s", ErrMalformed, fmt.Sprintf(format, args...))
	}
}

// done ends each method.
func (w *Writer) done() error {
	if len(w.out.buf) >= w.out.spillAt && w.err == nil {
		w.err = w.out.spill()
	}
	return w.err
}

// Flush writes what is buffered.
func (w *Writer) Flush() error {
	if w.err == nil {
		w.err = w.out.flush()
	}
	return w.err
}

func (w *Writer) isXML11() bool { return w.head.Version == "1.1" }

// StartDocument writes an XML declaration if d has a version. Calling it is optional, unless the
// output is a fragment, is XML 1.1 or has no namespaces.
func (w *Writer) StartDocument(d handler.Document) error {
	if w.started {
		w.refuse("StartDocument inside a document; after one that is unfinished, call Reset")
	}
	w.restart()
	w.head, w.started = d, true
	if d.Version == "" {
		return w.done()
	}
	if !chars.IsVersion(d.Version) {
		w.refuse("%s is no version of XML", quote.Text(d.Version))
	}
	w.out.add(`<?xml version="`, d.Version, `"`)
	if d.Encoding != "" {
		w.out.add(` encoding="UTF-8"`)
	}
	if d.Standalone == "yes" || d.Standalone == "no" {
		w.out.add(` standalone="`, d.Standalone, `"`)
	} else if d.Standalone != "" {
		w.refuse("standalone is yes or no, not %s", quote.Text(d.Standalone))
	}
	w.out.add("?>")
	w.endMarkup()
	return w.done()
}

// EndDocument checks that the document is complete, and flushes it. Another may follow.
func (w *Writer) EndDocument() error {
	switch {
	case len(w.open) > 0:
		w.refuse("the document ends inside %s", quote.Tag(w.open[len(w.open)-1].name.String()))
	case w.inCDATA || w.dtd.open:
		w.refuse("the document ends inside a CDATA section or the DTD")
	case !w.sawRoot && !w.head.Fragment:
		w.refuse("the document has no root element")
	}
	w.restart()
	return w.Flush()
}

// beginContent readies the output for anything that may stand in an element.
func (w *Writer) beginContent(what string) {
	w.started = true
	if w.inCDATA || w.dtd.open || w.tagOpen {
		w.interrupt(what)
	}
}

func (w *Writer) interrupt(what string) {
	if w.inCDATA || w.dtd.open {
		w.refuse("%s inside a CDATA section or the DTD", what)
	}
	if w.tagOpen {
		w.tagOpen = false
		w.out.addByte('>')
		w.out.markupEnded()
	}
}

func (w *Writer) outsideRoot() bool { return len(w.open) == 0 && !w.head.Fragment }

// endMarkup follows a tag, comment or instruction. Outside the root, each gets a line.
func (w *Writer) endMarkup() {
	if (w.outsideRoot() || w.dtd.open) && !w.singleLine {
		w.out.add("\n")
	}
	w.out.markupEnded()
}

// Characters writes text. Outside the root element it may only be white space.
func (w *Writer) Characters(text []byte) error {
	switch {
	case w.inCDATA && !w.singleLine:
		w.cdata(text)
	case w.outsideRoot() && !chars.AllSpace(text):
		w.refuse("text outside the root element: %s", quote.Text(text))
	case !w.outsideRoot() && len(text) > 0:
		if !w.inCDATA {
			w.beginContent("text")
		}
		w.text(text)
	}
	return w.done()
}

func (w *Writer) text(text []byte) {
	const maxQuickCheck = 32 // a longer text would be read twice too often
	if w.out.indenting && w.noteText(text) || len(text) <= maxQuickCheck && isPlain(text) {
		w.out.addShort(text)
		return
	}
	if len(w.open) == 0 {
		text = w.escapeFalseMark(text)
	}
	w.escape(text, &inText)
}

// escapeFalseMark writes a U+FEFF that would be the first of a fragment, and so be taken for a byte
// order mark. It returns the rest of text.
func (w *Writer) escapeFalseMark(text []byte) []byte {
	rest, found := bytes.CutPrefix(text, []byte("\uFEFF"))
	if !found || w.out.offset() > w.start {
		return text
	}
	w.out.add("&#65279;")
	return rest
}

// StartCDATA starts a CDATA section. Text that one cannot hold is put between two.
func (w *Writer) StartCDATA() error {
	w.beginContent("a CDATA section")
	if w.outsideRoot() {
		w.refuse("a CDATA section outside the root element")
	}
	w.inCDATA, w.brackets = true, 0
	if !w.singleLine {
		w.noteMixed()
		w.out.add("<![CDATA[")
	}
	return w.done()
}

// EndCDATA ends a CDATA section.
func (w *Writer) EndCDATA() error {
	if !w.inCDATA {
		w.refuse("EndCDATA with no section open")
	}
	w.inCDATA = false
	if !w.singleLine {
		w.out.add("]]>")
	}
	return w.done()
}

// Comment writes a comment.
func (w *Writer) Comment(text []byte) error {
	if bytes.Contains(text, []byte("--")) || bytes.HasSuffix(text, []byte("-")) {
		w.refuse(`a comment may neither hold "--" nor end with "-": %s`, quote.Text(text))
	}
	return w.misc("a comment", "<!--", "", text, "-->")
}

// Instruction writes a processing instruction.
func (w *Writer) Instruction(target string, data []byte) error {
	w.checkPlainName(target)
	if strings.EqualFold(target, "xml") {
		w.refuse("the instruction target %s is reserved", quote.Text(target))
	}
	if bytes.Contains(data, []byte("?>")) || chars.SkipSpace(data, 0) > 0 {
		w.refuse(`an instruction's data may neither hold "?>" nor start with white space: %s`, quote.Text(data))
	}
	return w.misc("an instruction", "<?", target, data, "?>")
}

func (w *Writer) misc(what, start, target string, text []byte, end string) error {
	if w.singleLine || w.dtd.hidden > 0 {
		return w.done()
	}
	w.checkLiteral(what, text)
	if w.dtd.open {
		w.openSubset()
	} else {
		w.beginContent(what)
		w.breakBeforeChild()
	}
	w.out.add(start, target)
	if target != "" && len(text) > 0 {
		w.out.addByte(' ')
	}
	w.out.buf = append(append(w.out.buf, text...), end...)
	w.endMarkup()
	return w.done()
}

// SkippedEntity writes the reference as it stood. Where that cannot be done, in an attribute or
// with no DOCTYPE to allow it, the error is why.
func (w *Writer) SkippedEntity(e handler.Entity, why *lexer.Error) error {
	switch {
	case e.Parameter:
		w.parameterReference(e.Name)
	case e.Attribute == "" && !w.outsideRoot() && (w.dtd.external[e.Name] || w.dtd.incomplete && w.head.Standalone != "yes"):
		w.checkPlainName(e.Name)
		w.beginContent("a reference")
		w.noteMixed()
		w.out.add("&", e.Name, ";")
	case why != nil && w.err == nil:
		w.err = why
	default:
		w.refuse("a reference to the undeclared entity %s", quote.Text(e.Name))
	}
	return w.done()
}
