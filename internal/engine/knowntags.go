package engine

import (
	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/grammar"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

const (
	maxKnownAttrs = 64   // in one tag, with its defaults
	maxKnownTags  = 8192 // then all are forgotten, and learnt again
	maxKeptTags   = 512  // from one document to the next
	maxSiblings   = 24   // they are tried one by one
	tagsInBlock   = 32
)

// A knownTag is the start of a tag that the general path has accepted: an element's name, and
// perhaps some attributes. The tags of one element form a tree, with one attribute on each branch.
// So a tag that follows a branch repeats no attribute, and needs no look-up of their names.
type knownTag struct {
	first, sibling *knownTag // its first branch, and its parent's next

	// Of its last attribute.
	opening  symbols.Pattern // from the name to the opening quotation mark
	valueAt  int             // from the white space before the name
	quote    byte            // that quotation mark
	attrType dtdevents.AttrType
	name     handler.Name  // with no namespace yet, unless isInXMLSpace
	attr     *handler.Attr // where it is built: the last of attrs

	attrs    []handler.Attr // the fast path's, as many as the tag has
	complete bool           // the tag may end here
	extras   *tagExtras     // nil if it then needs nothing more
	element  *symbols.Symbol
}

// tagExtras is what the DTD and the namespaces add to a complete tag.
type tagExtras struct {
	declared *grammar.Element
	checked  []checkedAttr
	defaults []*grammar.Attr
	locals   []string          // of the defaults
	cost     int               // of the defaults
	names    []*symbols.Symbol // of all attributes; nil if namespaces leave them all alone
	declares bool
}

// A checkedAttr is an attribute whose value its type may change, or the validator refuse.
type checkedAttr struct {
	index      int
	definition *grammar.Attr
}

// knownTags holds the trees.
type knownTags struct {
	roots  []*knownTag // by Symbol.Known, which is 0 for a name that has none
	blocks []*[tagsInBlock]knownTag
	count  int

	maxAttrs int // of any tag that was ever known, with its defaults
}

// unknownTag leads nowhere. It is never written.
var unknownTag knownTag

func (k *knownTags) tagOf(element *symbols.Symbol) *knownTag {
	if i := uint(element.Known - 1); i < uint(len(k.roots)) {
		return k.roots[i]
	}
	return &unknownTag
}

func (k *knownTags) forget() {
	for _, root := range k.roots {
		root.element.Known, root.element.Bare = 0, false
	}
	for _, block := range k.blocks[:(k.count+tagsInBlock-1)/tagsInBlock] {
		clear(block[:])
	}
	k.roots, k.count = k.roots[:0], 0
}

// trim lets go of what an unusual document has left.
func (k *knownTags) trim() {
	if len(k.blocks) > maxKeptTags/tagsInBlock {
		k.forget()
		*k = knownTags{}
	}
}

func (k *knownTags) newTag(element *symbols.Symbol) *knownTag {
	if k.count == len(k.blocks)*tagsInBlock {
		k.blocks = append(k.blocks, new([tagsInBlock]knownTag))
	}
	tag := &k.blocks[k.count/tagsInBlock][k.count%tagsInBlock]
	tag.element = element
	k.count++
	return tag
}

func (k *knownTags) rootOf(element *symbols.Symbol) *knownTag {
	if k.count+maxKnownAttrs >= maxKnownTags {
		k.forget()
	}
	if element.Known == 0 {
		k.roots = append(k.roots, k.newTag(element))
		element.Known = len(k.roots)
	}
	return k.tagOf(element)
}

// branch returns the tag that continues from with opening, or nil if there is no room for it.
func (k *knownTags) branch(from *knownTag, opening []byte) *knownTag {
	var text symbols.PatternText
	if copy(text[:], opening) < len(opening) {
		return nil
	}
	link := &from.first
	for range maxSiblings {
		if *link == nil {
			*link = k.newTag(from.element)
			(*link).opening = symbols.NewPattern("", opening, "")
			(*link).valueAt = len(" ") + len(opening)
			(*link).quote = opening[len(opening)-1]
		}
		if (*link).opening.Matches(&text) {
			return *link
		}
		link = &(*link).sibling
	}
	return nil
}

// learnTag notes the lexer's latest token, a start tag, if that has given no cause for any report.
// Its attributes after the written ones are defaults.
func (e *Engine) learnTag(written int) {
	l, known := e.lex, &e.fast.known
	if e.queue.reports > 0 || e.over || len(l.Attrs) > maxKnownAttrs || !e.stack.InInput() {
		return
	}
	var declared *grammar.Element
	if e.grammar != nil {
		declared = e.grammar.Element(l.Name)
	}
	if e.validator != nil && (declared == nil || declared.Decl == nil) {
		return // its report was held back, as part of an earlier mistake
	}
	known.maxAttrs = max(known.maxAttrs, len(l.Attrs))
	tag := known.rootOf(l.Name)
	for i, a := range l.Attrs[:written] {
		tag = known.branch(tag, l.In.Text[a.At:a.From])
		if tag == nil {
			return
		}
		tag.name.Local = a.Name.Local
		if isInXMLSpace(a.Name) {
			tag.name.Space, tag.name.Prefix = symbols.XMLSpace, "xml"
		}
		tag.attr, tag.attrs = &e.fast.attrs[i], e.fast.attrs[:i+1:i+1]
		if definition := declared.Attr(a.Name); definition != nil {
			tag.attrType = definition.Type
		}
	}
	if !tag.complete && !mayCollide(l.Attrs) {
		tag.extras = e.extrasOf(declared, written)
		tag.complete = true
		l.Name.Bare = l.Name.Bare || written == 0 && tag.extras == nil
	}
}

// isInXMLSpace reports whether name has the one prefix that no document can bind otherwise, as xml:lang has.
func isInXMLSpace(name *symbols.Symbol) bool { return name.Prefix.Name == "xml" }

// mayCollide reports whether other bindings could make two of attrs the same attribute.
func mayCollide(attrs []token.Attr) bool {
	isPrefixed := func(a token.Attr) bool { return !a.Name.Plain && a.Name.Declares == nil }
	for i, a := range attrs {
		for _, b := range attrs[:i] {
			if isPrefixed(a) && isPrefixed(b) && a.Name.Local == b.Name.Local {
				return true
			}
		}
	}
	return false
}

func (e *Engine) extrasOf(declared *grammar.Element, written int) *tagExtras {
	x := tagExtras{declared: declared}
	plainNames := true
	for i, a := range e.lex.Attrs {
		switch definition := declared.Attr(a.Name); {
		case i >= written:
			x.defaults = append(x.defaults, definition)
			x.locals = append(x.locals, a.Name.Local)
			x.cost += defaultCost(definition)
		case definition != nil && (definition.Type != dtdevents.CDATA || definition.Presence == dtdevents.Fixed):
			x.checked = append(x.checked, checkedAttr{i, definition})
		}
		plainNames = plainNames && (a.Name.Plain || i < written && isInXMLSpace(a.Name))
		x.declares = x.declares || a.Name.Declares != nil
	}
	if !plainNames {
		x.names = make([]*symbols.Symbol, len(e.lex.Attrs))
		for i, a := range e.lex.Attrs {
			x.names[i] = a.Name
		}
	}
	if plainNames && x.checked == nil && x.defaults == nil && e.validator == nil {
		return nil
	}
	return new(x)
}
