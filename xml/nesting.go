package xml

import (
	"cmp"
	"io"
	"slices"
	"strings"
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

// noName stands for no element. No tag has this very name, not even one from a TokenReader.
var noName = nameOf(Name{})

// innermost returns the element on top of the stack, or a name that matches nothing.
func (n *nesting) innermost() *name {
	if last := len(n.stack) - 1; last >= 0 && n.stack[last].element != nil {
		return n.stack[last].element
	}
	return noName
}

func (n *nesting) isAtFence() bool { return len(n.stack) > 0 && n.stack[len(n.stack)-1].isFence() }

// isUndisturbed reports whether no error, no TokenReader and no rule of Strict = false has a say in the next token.
func (r *reader) isUndisturbed() bool {
	return r.postponed == nil && r.err == nil && r.tokens == nil && r.settings.Strict
}

// isPlain reports whether the next token is in the checked bytes, with nothing to come before it.
func (r *reader) isPlain() bool {
	return r.in.pos < r.in.checked && r.dueEnd == nil && r.isUndisturbed()
}

// next reads the next token. It takes a short way for the usual tokens inside an element.
func (r *reader) next() (kind, error) {
	open := r.innermost()
	if open == r.dueEnd && r.isUndisturbed() && r.closeQuickly(open) {
		r.dueEnd = nil
		return endToken, nil
	}
	if open == noName || !r.isPlain() {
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
		end := i + len("</") + open.key.size
		if end < in.checked && open.isBefore(b[i+len("</"):], '>') && r.closeQuickly(open) {
			in.pos = end + 1
			return endToken, nil
		}
	case b[i+1] != '!' && b[i+1] != '?' && r.scanStartTag(b, i+len("<")) == startToken:
		r.doubts = 0
		r.open()
		return startToken, nil
	}
	return r.nextOfAnyKind()
}

// closeQuickly ends the innermost element, whose name is given, unless it has declared a namespace.
func (r *reader) closeQuickly(open *name) (isClosed bool) {
	last := len(r.stack) - 1
	if last > 0 && r.stack[last-1].declaration != nil {
		return false
	}
	r.name = open
	r.tag.Name.Local = open.local
	r.tag.Name.Space = r.spaceOfElement(open)
	r.stack = r.stack[:last]
	r.depth--
	r.lowest = min(r.lowest, last)
	return true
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

func (r *reader) close() error {
	open := r.pop().element
	closing := r.name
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
