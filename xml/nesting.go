package xml

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// nesting is what Token adds to RawToken: it matches tags, and resolves prefixes.
//
// One stack holds the open elements, the declarations and the fences, as it does in encoding/xml. That shows
// when Strict is false: an element that is closed for lack of its end tag leaves its declarations on
// the stack, and the next end tag is then an error.
type nesting struct {
	stack []entry
	depth int // how many elements the stack has
	// lowest is the least size that the stack has had since the mirror was brought up to date.
	lowest int

	spaces       map[string]string // by prefix
	defaultSpace string
	hasDefault   bool

	postponed Token // AutoClose has put an end tag before it
}

// An entry is an open element, a declaration or a fence.
type entry struct {
	element     *name
	declaration *declaration
}

// isFence reports whether e stands under the element that an UnmarshalXML method is reading. While a
// fence is on top of the stack, Token gives io.EOF.
func (e *entry) isFence() bool { return e.element == nil && e.declaration == nil }

type declaration struct {
	prefix, space string
	hidden        string // the namespace that the prefix had before
	hides         bool
}

var noName = nameOf(Name{})

// innermost returns the element on top of the stack, or a name that matches nothing.
func (n *nesting) innermost() *name {
	if len(n.stack) == 0 {
		return noName
	}
	return cmp.Or(n.stack[len(n.stack)-1].element, noName)
}

func (n *nesting) isAtFence() bool { return len(n.stack) > 0 && n.stack[len(n.stack)-1].isFence() }

// isPlain reports whether the next token is in the checked bytes, with nothing to come before it.
func (r *reader) isPlain() bool {
	return r.in.pos < r.in.checked && r.dueEnd == nil && r.postponed == nil && r.err == nil && r.settings.Strict
}

// next reads the next token. It takes a short way for the usual tokens inside an element.
func (r *reader) next() (kind, error) {
	last := len(r.stack) - 1
	if last < 0 || r.stack[last].element == nil || !r.isPlain() {
		return r.nextOfAnyKind()
	}
	in := &r.in
	in.peeked = 0
	switch b, i := in.window[:cap(in.window)], in.pos; {
	case b[i] != '<':
		if r.scanText(b, i) == textToken {
			r.doubts = 0
			return textToken, nil
		}
		return r.nest(r.load(r.readDoubtful()))
	case b[i+1] == '/':
		open := r.stack[last].element
		end := i + len("</") + open.key.size
		if end < in.checked && open.isBefore(b[i+len("</"):], '>') && (last == 0 || r.stack[last-1].declaration == nil) {
			in.pos = end + 1
			r.name, r.tag.Name.Local, r.tag.Name.Space = open, open.local, r.spaceOfElement(open)
			r.stack, r.depth, r.lowest = r.stack[:last], r.depth-1, min(r.lowest, last)
			return endToken, nil
		}
	case b[i+1] != '!' && b[i+1] != '?' && r.scanStartTag(b, i+len("<")) == startToken:
		r.doubts = 0
		r.open()
		return startToken, nil
	}
	return r.nextOfAnyKind()
}

// passText passes over the next token if that is a short text with nothing to check, inside an element.
func (r *reader) passText() {
	in := &r.in
	if r.isPlain() {
		if end := in.pos + in.masks.Text.Near(in.pos); end < in.checked && in.window[end] == '<' && !r.isAtFence() {
			in.pos = end
		}
	}
}

func (r *reader) nextOfAnyKind() (kind, error) {
	switch {
	case r.isAtFence():
		return noToken, io.EOF
	case r.postponed != nil:
		token := r.postponed
		r.postponed = nil
		return r.nest(r.load(token, nil))
	}
	return r.nest(r.nextRaw())
}

// nest takes the result of reading a raw token.
func (r *reader) nest(k kind, err error) (kind, error) {
	if err == io.EOF && len(r.stack) > 0 { //nolint:errorlint // a reader's error may wrap EOF
		err = r.syntaxError("unexpected EOF")
	}
	if err != nil {
		return noToken, err
	}
	if !r.settings.Strict && r.closesItself(k) {
		r.postponed = CopyToken(r.box(k))
		r.setName(r.innermost())
		k = endToken
	}
	switch k {
	case startToken:
		r.open()
	case endToken:
		err = r.close()
	}
	return k, err
}

// closesItself reports whether AutoClose ends the innermost element before the latest token.
func (r *reader) closesItself(k kind) bool {
	open := r.innermost()
	isOpen := func(name string) bool { return strings.EqualFold(name, open.local) }
	return open != noName && slices.ContainsFunc(r.settings.AutoClose, isOpen) && (k != endToken || !isOpen(r.name.local))
}

func (r *reader) open() {
	if r.hasPrefixedAttrs {
		r.resolveAttrs(r.tag.Attrs)
	}
	r.stack = append(r.stack, entry{element: r.name})
	r.depth++
	r.tag.Name.Space = r.spaceOfElement(r.name)
}

func (r *reader) resolveAttrs(attrs []handler.Attr) {
	for i := range attrs {
		switch a := &attrs[i]; {
		case a.Name.Space == "xmlns":
			r.declare(a.Name.Local, string(a.Value))
		case a.Name.Is("", "xmlns"):
			r.declare("", string(a.Value))
		}
	}
	for i := range attrs {
		if name := &attrs[i].Name; name.Space != "" {
			name.Space = r.spaceOfPrefix(name.Space)
		}
	}
}

func (n *nesting) declare(prefix, space string) {
	d := &declaration{prefix: prefix, space: space, hidden: n.defaultSpace, hides: n.hasDefault}
	if prefix != "" {
		d.hidden, d.hides = n.spaces[prefix]
	}
	n.stack = append(n.stack, entry{declaration: d})
	n.bind(prefix, space, true)
}

func (n *nesting) bind(prefix, space string, isBound bool) {
	switch {
	case prefix == "":
		n.defaultSpace, n.hasDefault = space, isBound
	case !isBound:
		delete(n.spaces, prefix)
	case n.spaces == nil:
		n.spaces = map[string]string{prefix: space}
	default:
		n.spaces[prefix] = space
	}
}

func (r *reader) spaceOfElement(n *name) string {
	switch {
	case n.isSpecial:
		return r.spaceOfPrefix(n.prefix)
	case r.hasDefault:
		return r.defaultSpace
	}
	return r.settings.DefaultSpace
}

// spaceOfPrefix returns the prefix itself if it is not declared.
func (n *nesting) spaceOfPrefix(prefix string) string {
	switch prefix {
	case "", "xmlns": // the element xmlns is in no namespace
		return prefix
	case "xml":
		prefix = handler.XMLNamespace
	}
	if space, ok := n.spaces[prefix]; ok {
		return space
	}
	return prefix
}

func (r *reader) close() error {
	open, closing := r.pop().element, r.name
	if open != closing {
		if isMatch, err := r.checkEnd(open, closing); !isMatch {
			return err
		}
	}
	r.tag.Name.Space = r.spaceOfElement(closing)
	for len(r.stack) > 0 && r.stack[len(r.stack)-1].declaration != nil {
		d := r.pop().declaration
		r.bind(d.prefix, d.hidden, d.hides)
	}
	return nil
}

// pop removes the top of the stack, if there is one.
func (n *nesting) pop() (top entry) {
	last := len(n.stack) - 1
	if last < 0 {
		return top
	}
	top, n.stack = n.stack[last], n.stack[:last]
	n.lowest = min(n.lowest, last)
	if top.element != nil {
		n.depth--
	}
	return top
}

// checkEnd compares an end tag with the element, if any, that it has taken off the stack. If Strict is
// false, that element may end without its own tag, which is no match and no error.
func (r *reader) checkEnd(open, closing *name) (isMatch bool, err error) {
	switch {
	case open == nil:
		r.err = r.syntaxError("unexpected end element </" + closing.local + ">")
	case open.local != closing.local && !r.settings.Strict:
		r.dueEnd = closing
		r.setName(open)
		return false, nil
	case open.local != closing.local:
		r.err = r.syntaxError("element <" + open.local + "> closed by </" + closing.local + ">")
	case open.prefix != closing.prefix:
		r.err = r.syntaxError("element <" + open.local + "> in space " + open.prefix + " closed by </" + closing.local + "> in space " + cmp.Or(closing.prefix, `""`))
	default:
		return true, nil
	}
	return false, r.err
}

func (r *reader) syntaxError(message string) error {
	return &SyntaxError{Msg: message, Line: r.in.line()}
}

// skip reads through the end of the innermost open element.
func (r *reader) skip() error {
	for open := 1; open > 0; {
		r.passText()
		switch k, err := r.next(); {
		case err != nil:
			return err
		case k == startToken:
			open++
		case k == endToken:
			open--
		}
	}
	return nil
}

// addFence puts a fence under the innermost open element and its declarations.
func (n *nesting) addFence() {
	i := len(n.stack)
	for i > 0 && n.stack[i-1].element == nil {
		i--
	}
	for i = max(i-1, 0); i > 0 && n.stack[i-1].declaration != nil; {
		i--
	}
	n.stack = slices.Insert(n.stack, i, entry{})
	n.lowest = min(n.lowest, i)
}

// removeFence reports whether a fence was on top of the stack, and so whether its element has ended.
func (n *nesting) removeFence() bool {
	if !n.isAtFence() {
		return false
	}
	n.pop()
	return true
}
