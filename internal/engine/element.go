package engine

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/grammar"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// tagScratch is memory that one start tag leaves for the next.
type tagScratch struct {
	attrs      []handler.Attr // the element gets these without their spare capacity
	namespaces []handler.Namespace
	values     []byte   // those that had to be rewritten
	specified  []uint64 // by attribute definition, the stamp of the last tag that gave it
	stamp      uint64
	written    []int // for ValueBounds, the lexer's index of each of the event's attributes
}

func (t *tagScratch) release() {
	t.values = recycleBytes(t.values)
	t.namespaces = recycle(t.namespaces)
	t.specified = recycle(t.specified)
	t.written = recycle(t.written)
	t.attrs = recycle(t.attrs)
	t.attrs = t.attrs[:cap(t.attrs)]
}

// startTag builds the element in e.event. Each stage runs only for a tag that needs it.
func (e *Engine) startTag() {
	l, element := e.lex, &e.event.Element
	e.event.Kind = handler.KindStartElement
	e.depth++
	if e.depth == 1 || e.depth > e.env.Limits.Depth {
		e.admitElement()
	}
	written := len(l.Attrs)
	e.chargeMarkup(written)
	if e.over {
		return
	}
	element.Attrs, element.Namespaces = nil, nil
	element.SelfClosing = l.SelfClosing
	e.tag.written = e.tag.written[:0]
	if written > 0 || e.grammar != nil {
		e.attributes()
	}
	if l.Name.Prefix.Unbound() {
		e.repairPrefix(l.Name, l.Start+1)
	}
	if e.wanted&handler.KindStartPrefix != 0 {
		for _, ns := range element.Namespaces {
			e.emit(handler.KindStartPrefix).Namespace = ns
		}
	}
	if l.Name.Prefix.Unbound() {
		e.unboundPrefix(l.Name, l.Start+1)
	}
	setName(&element.Name, l.Name)
	if !e.noteAttrDeclarations() {
		e.learnTag(written)
	}
}

func setName(name *handler.Name, s *symbols.Symbol) {
	name.Space = s.Prefix.Space
	name.Local = s.Local
	name.Prefix = s.Prefix.Name
}

// attributes gives the element its attributes. Until namespaces are applied, they and the lexer's
// have the same indexes.
func (e *Engine) attributes() {
	text, written := e.lex.In.Text, e.lex.Attrs
	if len(written) > len(e.tag.attrs) {
		e.tag.attrs = make([]handler.Attr, 2*len(written))
	}
	attrs := e.tag.attrs[:len(written):len(written)]
	e.event.Attrs, e.tag.values = attrs, e.tag.values[:0]
	plainValues, plainNames := true, true
	for i := range written {
		from, to := &written[i], &attrs[i]
		to.Type, to.Defaulted = dtdevents.Undeclared, false
		to.Name.Space = ""
		to.Name.Local = from.Name.Local
		to.Name.Prefix = ""
		to.Value = text[from.From:from.To:from.To]
		if !from.Plain {
			plainValues = false
		}
		if !from.Name.Plain {
			plainNames = false
		}
	}
	if !plainValues {
		e.normalizeValues()
	}
	if e.grammar != nil {
		plainNames = e.applyDTD() && plainNames
	}
	if !plainNames {
		e.applyNamespaces()
	}
}

func (e *Engine) admitElement() {
	if e.depth > e.env.Limits.Depth {
		e.fail(e.lex.Exceeded(e.lex.Start, lexer.DepthLimit, quote.Tag(e.lex.Name.Qualified)))
	}
	e.checkContext()
	e.endProlog()
	if !e.dtd.settled {
		e.doWithoutDoctype()
	}
}

// keepValue makes what was appended to the scratch buffer the value of a.
func (e *Engine) keepValue(a *handler.Attr, grown []byte) {
	a.Value, e.tag.values = slices.Clip(grown[len(e.tag.values):]), grown
}

func (e *Engine) normalizeValues() {
	for i, a := range e.lex.Attrs {
		if a.Plain {
			continue
		}
		grown, err := e.stack.AppendAttributeValue(e.tag.values, e.lex.Literal(a.From, a.To), a.Name.Qualified)
		if err != nil {
			e.fail(err)
			return
		}
		e.keepValue(&e.event.Attrs[i], grown)
	}
}

// applyDTD gives attributes their types and defaults, and validates the tag if that is on.
// It reports whether namespaces can leave alone the attributes that it added.
func (e *Engine) applyDTD() (plainNames bool) {
	declared := e.grammar.Element(e.lex.Name)
	if e.validator != nil {
		e.fail(e.validator.StartElement(e.lex.Name.Qualified, declared))
	}
	if declared == nil || len(declared.Attrs) == 0 && e.validator == nil {
		return true
	}
	if missing := len(declared.Attrs) - len(e.tag.specified); missing > 0 {
		e.tag.specified = append(e.tag.specified, make([]uint64, missing)...)
	}
	e.tag.stamp++
	stamp := e.tag.stamp
	for i := range e.lex.Attrs {
		written := &e.lex.Attrs[i]
		if definition := declared.Attr(written.Name); definition != nil {
			e.tag.specified[definition.Index] = stamp
			e.applyType(&e.event.Attrs[i], definition, written.At)
		} else if e.validator != nil {
			e.validator.Undeclared(written.Name.Qualified, written.At)
		}
	}
	if e.validator != nil {
		for _, definition := range declared.Required {
			if e.tag.specified[definition.Index] != stamp && !e.over {
				e.fail(e.validator.Missing(definition))
			}
		}
	}
	plainNames = true
	for _, definition := range declared.Defaults {
		if e.tag.specified[definition.Index] != stamp && !e.over {
			plainNames = e.addDefault(definition) && plainNames
		}
	}
	return plainNames
}

func (e *Engine) applyType(a *handler.Attr, definition *grammar.Attr, at int) {
	size := len(a.Value)
	a.Type = definition.Type
	if collapses(a) {
		e.keepValue(a, chars.CollapseSpaces(e.tag.values, a.Value))
	}
	if e.validator != nil {
		e.validator.Specified(definition, a.Value, len(a.Value) != size, at)
	}
}

// collapses reports whether a's declared type may change its value.
func collapses(a *handler.Attr) bool {
	return a.Type != dtdevents.CDATA && slices.Contains(a.Value, ' ')
}

func (e *Engine) addDefault(definition *grammar.Attr) (plainName bool) {
	l, name := e.lex, e.env.Names.InternDeclared(definition.Name)
	if len(l.Attrs) >= e.env.Limits.Attributes {
		e.fail(l.Exceeded(l.Start, lexer.AttributesLimit, quote.Tag(l.Name.Qualified)+", with its defaults,"))
	}
	e.fail(e.stack.Charge(l.Start, defaultCost(definition), "adding default attributes"))
	if e.validator != nil {
		e.validator.Defaulted(definition)
	}
	l.AddAttr(name, l.Start)
	attrs := append(e.tag.attrs[:len(e.event.Attrs)], handler.Attr{})
	a := &attrs[len(attrs)-1]
	a.Name.Local = name.Local
	a.Value = definition.DefaultValue
	a.Type = definition.Type
	a.Defaulted = true
	e.tag.attrs, e.event.Attrs = attrs[:cap(attrs)], slices.Clip(attrs)
	return name.Plain
}

// defaultCost is what the budget pays for a defaulted attribute: its bytes, as if written.
func defaultCost(definition *grammar.Attr) int {
	return len(definition.Name) + len(` =""`) + len(definition.DefaultValue)
}

// endTag builds the event in e.event.
func (e *Engine) endTag() {
	e.event.Kind = handler.KindEndElement
	setName(&e.event.Name, e.lex.Name)
	e.depth--
	e.chargeMarkup(0)
	if e.validator != nil {
		e.fail(e.validator.EndElement())
	}
	if e.depth < e.watchDepth {
		e.endWatched()
	}
	if e.depth == 0 && e.env.StopAfterRoot {
		e.beginEndOfDocument(true)
	}
}
