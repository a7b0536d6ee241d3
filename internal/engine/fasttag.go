package engine

import (
	"math"
	"slices"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/dtd/validate"
	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
)

// notTaken stands in place of an index, for what the fast path leaves to the general one.
const notTaken = -1

// An attrView is a view that holds an attribute's name, and as much of its value as a mask shows at once.
type attrView = [136]byte

// restOfTag takes what follows element's name in a start tag, from index i, and returns the tag's end.
func (e *Engine) restOfTag(element *symbols.Symbol, i int) (end int) {
	f := &e.fast
	tag := f.known.tagOf(element)
	f.cost = 0
	e.tag.values = e.tag.values[:0]
	var ahead *attrView
	for {
		i &= math.MaxInt32
		if i+len(ahead) > len(f.window) {
			return notTaken
		}
		ahead = (*attrView)(f.window[i : i+len(ahead) : i+len(ahead)])
		if ahead[0] > ' ' { // the window holds no control character but white space
			break
		}
		next := tag.first
		for next != nil && !next.opening.Matches((*symbols.PatternText)(ahead[1:])) {
			next = next.sibling
		}
		if next == nil {
			if c := ahead[1]; c > ' ' && c != '/' && c != '>' {
				return notTaken
			}
			i = max(i+1, chars.SkipSpace(f.window, i)-1) // an attribute needs one space before it
			continue
		}
		tag = next
		a := tag.attr
		a.Name = tag.name
		a.Type, a.Defaulted = tag.attrType, false
		opening := tag.valueAt & 63
		value := (*view)(ahead[opening:])
		i += opening
		if n := f.stops.Value.Near(i); value[n] == tag.quote {
			a.Value = value[:n:n]
			i += n
		} else if i = e.restOfValue(a, i, tag.quote); i == notTaken {
			return notTaken
		}
		i++
	}

	selfClosing := ahead[0] == '/' && ahead[1] == '>'
	if selfClosing {
		i++
	} else if ahead[0] != '>' {
		return notTaken
	}
	if !tag.complete {
		return notTaken
	}
	e.event.Attrs, e.event.Namespaces = tag.attrs, nil
	if tag.extras != nil {
		if !e.applyExtras(tag) {
			return notTaken
		}
	} else if f.cost > 0 || !element.IsResolved() {
		if !element.Resolve() || !e.stack.TryCharge(f.cost) {
			return notTaken
		}
	}
	f.SelfClosing, e.event.SelfClosing = selfClosing, selfClosing
	return i + 1
}

// isBound reports whether an element's prefix is bound, and readies its expanded name.
func isBound(element *symbols.Symbol) bool { return element.IsResolved() || element.Resolve() }

// restOfValue gives a the value that starts at index from, which is long or must be rewritten, and
// returns the index of its closing quotation mark.
func (e *Engine) restOfValue(a *handler.Attr, from int, quote byte) (end int) {
	window, stops := e.fast.window, e.fast.stops.Value
	out, rewritten := e.tag.values, false
	for i := from; ; {
		i = stops.Next(i, len(window))
		if i+1 >= len(window) || window[i] == '<' || len(out)+i-from > e.env.Limits.TokenSize {
			return notTaken
		}
		size := 1
		switch c := window[i]; {
		case c == quote && !rewritten:
			a.Value = window[from:i:i]
			return i
		case c == quote:
			e.keepValue(a, append(out, window[from:i]...))
			return i
		case c == '"' || c == '\'':
			i++
			continue
		case c == '&':
			out, size = e.appendReference(append(out, window[from:i]...), window[i:])
		case c > ' ': // no true stop, but padding
			return notTaken
		case c == '\r' && window[i+1] == '\n':
			out = append(out, window[from:i]...)
		default:
			out = append(append(out, window[from:i]...), ' ')
		}
		if size == 0 {
			return notTaken
		}
		rewritten = true
		i += size
		from = i
	}
}

// appendReference appends what the reference at the start of text stands for in a value. The size
// is 0 if it cannot.
func (e *Engine) appendReference(out, text []byte) (_ []byte, size int) {
	if r, size := chars.Reference(text, e.env.Limits.NameSize); size > 0 {
		return utf8.AppendRune(out, r), size
	}
	replacement, size, cost := e.plainEntity(text)
	e.fast.cost += cost
	if !e.stack.CanCharge(e.fast.cost) || slices.ContainsFunc(replacement, func(c byte) bool { return c < ' ' }) {
		return out, 0
	}
	return append(out, replacement...), size
}

// applyExtras completes the element in e.event. It makes every check before it makes any lasting change.
func (e *Engine) applyExtras(tag *knownTag) bool {
	f, x := &e.fast, tag.extras
	var move validate.Move
	if e.validator != nil && !e.validator.Foresee(&move, x.declared) {
		return false
	}
	for _, c := range x.checked {
		a := &f.attrs[c.index]
		if collapses(a) || e.validator != nil && !e.validator.ForeseeValue(&move, c.definition, a.Value) {
			return false
		}
	}
	if len(x.defaults) > 0 {
		e.appendDefaults(x)
	}
	cost := f.cost + x.cost
	if cost > 0 && !e.stack.CanCharge(cost) || x.declares && !e.declareAll(x.names) {
		return false
	}
	if !isBound(tag.element) || x.names != nil && !e.qualifyAll(x.names) {
		e.undeclareAll()
		return false
	}
	e.stack.TryCharge(cost)
	if e.validator != nil {
		e.validator.Make(&move)
	}
	return true
}

func (e *Engine) appendDefaults(x *tagExtras) {
	count := len(e.event.Attrs)
	for i, definition := range x.defaults {
		a := &e.fast.attrs[count]
		a.Name.Space, a.Name.Prefix = "", ""
		a.Name.Local = x.locals[i]
		a.Value = definition.DefaultValue
		a.Type, a.Defaulted = definition.Type, true
		count++
	}
	e.event.Attrs = e.fast.attrs[:count:count]
}

// declareAll binds the declarations among the attributes called names, if all are beyond doubt.
func (e *Engine) declareAll(names []*symbols.Symbol) bool {
	if e.wanted&prefixBounds != 0 {
		return false
	}
	for i, name := range names {
		prefix, a := name.Declares, &e.fast.attrs[i]
		if prefix == nil {
			continue
		}
		if !symbols.MayBind(prefix.Name, a.Value) || len(a.Value) == 0 && prefix.Name != "" {
			e.undeclareAll()
			return false
		}
		e.declareNamespace(prefix, a.Value, e.depth+1, a.Defaulted)
	}
	return true
}

func (e *Engine) undeclareAll() {
	e.env.Names.UnbindFrom(e.depth + 1)
	e.chooseWatchDepth()
}

// qualifyAll gives the attributes called names their namespaces, and takes out the declarations.
func (e *Engine) qualifyAll(names []*symbols.Symbol) bool {
	attrs, kept := &e.fast.attrs, 0
	for i, name := range names {
		if name.Declares != nil {
			continue
		}
		if !name.Plain {
			if name.Prefix.Unbound() {
				return false
			}
			attrs[i].Name.Space, attrs[i].Name.Prefix = name.Prefix.Space, name.Prefix.Name
		}
		if kept < i {
			attrs[kept] = attrs[i]
		}
		kept++
	}
	e.event.Attrs = attrs[:kept:kept]
	return true
}
