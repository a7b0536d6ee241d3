package writer

import (
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
)

type dtdState struct {
	open, hasSubset, seen bool
	hidden                int             // parameter entities open: their reference is written, not their text
	incomplete            bool            // it has parts that a reader may leave unread
	external              map[string]bool // the external parsed entities that it declares
	mixed                 mixedElements

	doctype             *dtdevents.Doctype
	references, ignored int // how many parameter-entity references and ignored declarations are written
}

// StartDTD starts the DOCTYPE. Of the events up to EndDTD, those of the internal subset are
// written; the external subset and parameter entities stay references.
func (w *Writer) StartDTD(d *dtdevents.Doctype) error {
	if w.dtd.seen || w.sawRoot || w.head.Fragment {
		w.refuse("a DOCTYPE may stand only once, before the root element")
	}
	w.checkQualifiedName(d.Name)
	w.checkID(d.ExternalID, false)
	w.started, w.dtd = true, (dtdState{doctype: d, open: true, seen: true, external: map[string]bool{}})
	if w.singleLine {
		w.dtd.hidden = 1
	} else {
		w.dtd.incomplete = d.HasSystem || d.SystemID != ""
		w.out.add(strings.TrimSuffix(d.String(), ">"))
	}
	return w.done()
}

// EndDTD ends the DOCTYPE.
func (w *Writer) EndDTD() error {
	if !w.dtd.open {
		w.refuse("EndDTD with no DTD open")
	}
	w.writeIgnored()
	if w.dtd.hasSubset {
		w.out.add("]")
	}
	w.dtd.open, w.dtd.hidden = false, 0
	if !w.singleLine {
		w.out.add(">\n")
	}
	return w.done()
}

func (w *Writer) openSubset() {
	if !w.dtd.open {
		w.refuse("a declaration or a parameter entity outside the DTD")
	}
	if !w.dtd.hasSubset {
		w.dtd.hasSubset = true
		w.out.add(" [\n")
	}
}

func (w *Writer) parameterReference(name string) {
	if w.dtd.hidden == 0 && name != handler.ExternalSubset {
		w.checkPlainName(name)
		w.writeIgnored()
		w.dtd.references++
		w.openSubset()
		w.dtd.incomplete = true
		w.out.add("%", name, ";\n")
	}
}

// writeIgnored writes the declarations that have made no event, as far as the next reference.
// A reader of the copy may read the entity that they follow, and then they count.
func (w *Writer) writeIgnored() {
	if !w.dtd.open || w.singleLine || w.dtd.references == 0 {
		return
	}
	for references, markup := range w.dtd.doctype.Ignored(w.dtd.ignored) {
		if references > w.dtd.references {
			return
		}
		w.dtd.ignored++
		w.checkLiteral("a declaration", []byte(markup))
		w.out.add(markup, "\n")
	}
}

// StartEntity writes the reference to a parameter entity. A general entity's content is written instead.
func (w *Writer) StartEntity(e handler.Entity) error {
	if e.Parameter {
		w.parameterReference(e.Name)
		w.dtd.hidden++
	}
	return w.done()
}

// EndEntity ends what StartEntity started.
func (w *Writer) EndEntity(e handler.Entity) error {
	if e.Parameter {
		w.dtd.hidden--
		if w.dtd.hidden < 0 {
			w.refuse("the end of entity %s, which is not open", quote.Text(e.Name))
		}
	}
	return w.done()
}

func (w *Writer) declaration(d dtdevents.Declaration) error {
	if w.dtd.hidden == 0 && w.err == nil {
		markup := d.String()
		w.checkLiteral("a declaration", []byte(markup))
		w.openSubset()
		w.out.add(markup, "\n")
	}
	return w.done()
}

// ElementDecl writes an element type declaration.
func (w *Writer) ElementDecl(d *dtdevents.Element) error {
	w.checkQualifiedName(d.Name)
	if d.Model == nil || d.Model.Kind >= dtdevents.Child {
		w.refuse("the content model of %s is missing, or is a bare name", quote.Tag(d.Name))
		return w.err
	}
	if d.Model.Kind == dtdevents.Mixed && w.dtd.open {
		w.dtd.mixed.add(d.Name)
	}
	for m := range d.Model.Walk() {
		if slices.Contains(m.Children, nil) || !wellShaped(m, d.Model) {
			w.refuse("the content model of %s cannot be written in a DTD", quote.Tag(d.Name))
			break
		}
		if m.Kind == dtdevents.Child {
			w.checkQualifiedName(m.Name)
		}
	}
	return w.declaration(d)
}

func wellShaped(m, top *dtdevents.Model) bool {
	switch m.Kind {
	case dtdevents.Empty, dtdevents.Any:
		return m == top
	case dtdevents.Mixed:
		return m == top && (m.Repeat == dtdevents.ZeroOrMore || m.Repeat == dtdevents.Once && len(m.Children) == 0)
	case dtdevents.Sequence, dtdevents.Choice:
		return len(m.Children) > 0 && top.Kind != dtdevents.Mixed && m.Repeat <= dtdevents.OneOrMore
	case dtdevents.Child:
		return len(m.Children) == 0 && (m.Repeat == dtdevents.Once || top.Kind != dtdevents.Mixed && m.Repeat <= dtdevents.OneOrMore)
	}
	return false
}

// AttributeDecl writes an attribute-list declaration with one definition.
func (w *Writer) AttributeDecl(d *dtdevents.Attribute) error {
	w.checkQualifiedName(d.Element)
	w.checkQualifiedName(d.Name)
	w.checkValue(d.Default)
	if d.Type == dtdevents.Undeclared || d.Type > dtdevents.Enumerated || d.Type >= dtdevents.NOTATION && len(d.Enumeration) == 0 {
		w.refuse("attribute %s has no type, or no values to choose from", quote.Text(d.Name))
	}
	for _, value := range d.Enumeration {
		if d.Type == dtdevents.NOTATION {
			w.checkPlainName(value)
		} else if !chars.Fifth.IsToken([]byte(value)) {
			w.refuse("%s is not a name token", quote.Text(value))
		}
	}
	return w.declaration(d)
}

// EntityDecl writes an entity declaration.
func (w *Writer) EntityDecl(d *dtdevents.Entity) error {
	w.checkPlainName(d.Name)
	w.checkID(d.ExternalID, false)
	w.checkValue(d.Value)
	switch {
	case d.Notation != "":
		w.checkPlainName(d.Notation)
		if d.Parameter {
			w.refuse("the parameter entity %s cannot have a notation", quote.Text(d.Name))
		}
	case d.HasSystem && !d.Parameter && w.dtd.hidden == 0 && w.dtd.open:
		w.dtd.external[d.Name] = true
	}
	return w.declaration(d)
}

// NotationDecl writes a notation declaration.
func (w *Writer) NotationDecl(d *dtdevents.Notation) error {
	w.checkPlainName(d.Name)
	w.checkID(d.ExternalID, true)
	if d.ExternalID == (dtdevents.ExternalID{}) {
		w.refuse("notation %s has no identifier", quote.Text(d.Name))
	}
	return w.declaration(d)
}

func (w *Writer) checkQualifiedName(name string) {
	if !chars.Fifth.IsName([]byte(name)) || !w.head.NoNamespaces && !chars.Fifth.IsQualified([]byte(name)) {
		w.refuse("%s is not a name", quote.Text(name))
	}
}

func (w *Writer) checkValue(value string) {
	for text := []byte(value); len(text) > 0; {
		_, size := w.character(text)
		text = text[size:]
	}
}

func (w *Writer) checkID(id dtdevents.ExternalID, publicAlone bool) {
	w.checkLiteral("a system identifier", []byte(id.SystemID))
	switch {
	case slices.ContainsFunc([]byte(id.PublicID), func(c byte) bool { return !chars.IsPublicID(c) }):
		w.refuse("%s is not a public identifier", quote.Text(id.PublicID))
	case strings.Contains(id.SystemID, `"`) && strings.Contains(id.SystemID, "'"):
		w.refuse("the system identifier %s has both kinds of quotation mark", quote.Text(id.SystemID))
	case !publicAlone && (id.HasPublic || id.PublicID != "") && !id.HasSystem && id.SystemID == "":
		w.refuse("the public identifier %s needs a system identifier", quote.Text(id.PublicID))
	}
}
