package sax

import (
	"cmp"
	"math"
	"slices"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/chars"
	"github.com/saxifrage-xml/saxifrage/internal/classify"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/grammar"
	"github.com/saxifrage-xml/saxifrage/internal/symbols"
	"github.com/saxifrage-xml/saxifrage/internal/token"
)

// Most tokens are a short text with nothing to rewrite, or a tag made of names that have been seen
// before. Going from those straight to their event, without the calls and copies between lexer and
// parser, saves about half of all instructions.
//
// A shortcut holds no rule of XML and reports no error. It recognises a token that is known to be
// right, and leaves things as step would have; on any doubt it changes nothing, and step takes over.

// A view is the window from some index on. Its size is fixed, and so is the reach of a mask, which
// lets the compiler drop the bounds checks.
type view = [viewSize]byte

const (
	viewSize  = 72
	mostUsual = 24 // attributes in a tag that takes the shortcut
)

// allowShortcuts follows an event that step has built in place.
func (e *engine) allowShortcuts() {
	l := e.lex
	if limits := &e.env.Limits; l.Steady() && len(l.In.Text) <= math.MaxInt32-viewSize && limits.Attributes >= mostUsual {
		// What is in sight is too short to pass the token size limit.
		e.cursor, e.easy = &l.Cursor, l.In.Text[:l.Pos+min(len(l.In.Text)-l.Pos, limits.TokenSize)]
		e.easyDepth = limits.Depth
		if e.validator != nil {
			e.easyDepth = 0 // the validator wants a start tag as the lexer gives it
		}
	}
}

// next returns the next event, or nil and what e.atEnd gives if the parse is over or needs input.
//
// Given a handler, which must want all content and no validation, it calls that for the events of
// shortcuts and goes on. It then returns such an event only with the handler's error, and with
// only its Kind set.
//
// The three shortcuts are too large for the compiler to inline, and a call for each event costs a
// tenth of the speed; hence one function.
func (e *engine) next(h handler.Content) (_ *handler.Event, err error) {
	for {
		c := e.cursor
		event := &e.event
		text := e.easy
		i := c.Pos & math.MaxInt32 // the mask rules out overflow, and so a check
		if i+viewSize > len(text) {
			goto noShortcut
		}
		switch ahead := (*view)(text[i : i+viewSize : i+viewSize]); {
		case ahead[0] != '<' && !c.SelfClosing: // text
			n := c.In.Stops.Text.Near(i)
			plain := ahead[:n:n]
			if ahead[n] != '<' {
				if n > 0 || ahead[0] != '\r' || ahead[1] != '\n' || !e.lex.HasRawLineEnds() {
					goto noShortcut
				}
				n = 1 + c.In.Stops.Text.Near(i+1)
				if ahead[n] != '<' {
					goto noShortcut
				}
				plain = ahead[1:n:n] // indentation in a CRLF file
			}
			if !token.StartsTag(ahead[n+1]) {
				goto noShortcut
			}
			c.Start = i
			c.Pos = i + n
			event.Kind = handler.KindCharacters
			if h != nil {
				err = h.Characters(plain)
			} else {
				event.Text = plain
			}

		case c.SelfClosing || ahead[1] == '/': // an end tag
			last := len(c.Open) - 1
			if last < 1 || e.depth <= e.watchDepth {
				goto noShortcut
			}
			name := c.Open[last].Name
			if c.SelfClosing {
				c.SelfClosing = false
			} else if name.EndTag.Matches((*symbols.PatternText)(ahead[:])) {
				c.Start, c.Pos = i, i+name.EndTag.Size
			} else {
				goto noShortcut
			}
			c.Open = c.Open[:last]
			e.depth = e.depth - 1
			event.Kind = handler.KindEndElement
			if h != nil {
				err = h.EndElement(handler.Name{Space: name.Prefix.Space, Local: name.Local, Prefix: name.Prefix.Name})
			} else {
				setName(&event.Name, name)
			}

		default: // a start tag
			n := c.In.Stops.Name.Near(i + 1)
			name := e.env.Names.Recent(symbols.KeyOf((*symbols.Head)(ahead[1:]), n))
			if name == nil {
				name = e.env.Names.Cached(ahead[1:], n)
			}
			if name == nil || name.Prefix.Unbound() || len(c.Open) == cap(c.Open) || e.depth >= e.easyDepth {
				goto noShortcut
			}
			end := i + n + len("<>")
			if ahead[1+n] == '>' && (e.grammar == nil || e.grammar.KnownToLackDefaults(name)) {
				event.Attrs, event.SelfClosing = nil, false
			} else if end = e.restOfTag(name, end-1); end < 0 {
				goto noShortcut
			}
			c.Start = i
			c.Pos = end
			c.Open = c.Open[:len(c.Open)+1]
			c.Open[len(c.Open)-1], event.Namespaces = cursor.Element{Name: name, At: i}, nil
			setName(&event.Name, name)
			e.depth, event.Kind = e.depth+1, handler.KindStartElement
			if h != nil {
				err = h.StartElement(&event.Element)
			}
		}
		if err != nil || h == nil && (e.validator == nil || e.validateShortcut()) && e.wanted&event.Kind != 0 {
			return event, err
		}
		continue

	noShortcut:
		if event, more := e.step(); event != nil && !more {
			return event, nil
		} else if !more {
			return nil, e.atEnd()
		}
	}
}

// validateShortcut validates the text or end tag in e.event. If that has queued an error, the
// event goes after it, and may not be returned.
func (e *engine) validateShortcut() (mayReturn bool) {
	if e.event.Kind == handler.KindCharacters {
		e.event.Kind = e.textKind(e.event.Text, false)
	} else {
		e.fail(e.validator.EndElement())
	}
	if e.busy {
		e.emitOwn()
		e.easy = nil
	}
	return !e.busy
}

// restOfTag takes what follows a start tag's name, from index i, and returns the tag's end, or -1.
func (e *engine) restOfTag(element *symbols.Symbol, i int) int {
	c := e.cursor
	text := e.easy
	plain := e.grammar == nil
	for count := 0; ; count++ {
		i &= math.MaxInt32
		if i+viewSize > len(text) {
			return -1
		}
		ahead := (*view)(text[i : i+viewSize : i+viewSize])
		var name *symbols.Symbol
		switch {
		case ahead[0] == '>' || ahead[0] == '/' && ahead[1] == '>':
			if !plain && !e.qualify(element, count) {
				return -1
			}
			e.event.Attrs = e.tag.usual[:count:count]
			e.event.SelfClosing = ahead[0] == '/'
			c.SelfClosing = ahead[0] == '/'
			if ahead[0] == '/' {
				i++
			}
			return i + 1
		case uint(count) >= mostUsual:
			return -1
		case count < len(element.Usual) && element.Usual[count].Attribute.Matches((*symbols.PatternText)(ahead[:])):
			name = element.Usual[count]
			i += name.Attribute.Size
		default:
			name, i = e.unusual(element, count, i)
			if name == nil {
				count-- // it was white space
				continue
			}
		}
		to := i + c.In.Stops.Value.Near(i)
		if to == i+classify.Reach {
			to = c.In.Stops.Value.Next(to, len(text))
		}
		if to >= len(text) || text[to] != text[i-1] {
			return -1
		}
		a := &e.tag.usual[count]
		a.Type, a.Defaulted = dtdevents.Undeclared, false
		a.Name.Space = ""
		a.Name.Local = name.Local
		a.Name.Prefix = ""
		a.Value = text[i:to:to]
		plain, i = plain && name.Plain, to+1
	}
}

// unusual takes white space, or an attribute up to its value, and makes that the element's usual one
// at this place. It returns the index after what it took: the window's end, if it took nothing.
func (e *engine) unusual(element *symbols.Symbol, count, i int) (name *symbols.Symbol, end int) {
	text := e.easy
	if !chars.IsSpace(text[i]) {
		return nil, len(text)
	}
	at := chars.SkipSpace(text, i)
	if at+viewSize > len(text) || text[at] == '/' || text[at] == '>' {
		return nil, at
	}
	n := e.cursor.In.Stops.Name.Near(at)
	name, end = e.env.Names.Cached(text[at:], n), at+n+len(`="`)
	if name == nil || text[end-2] != '=' || text[end-1] != '"' && text[end-1] != '\'' {
		return nil, len(text)
	}
	if count == len(element.Usual) || element.Usual[count] != name {
		if slices.Contains(element.Usual[:count], name) {
			return nil, len(text)
		}
		element.Usual = append(element.Usual[:count], name)
	}
	return name, end
}

// qualify gives the first count of element's usual attributes their namespaces and types, if that
// needs no check, changes no value and adds no default.
func (e *engine) qualify(element *symbols.Symbol, count int) bool {
	var declared *grammar.Element
	if e.grammar != nil {
		declared = e.grammar.Element(element)
		if declared != nil && len(declared.Defaults) > 0 {
			return false
		}
	}
	var first *symbols.Prefix
	for i, name := range element.Usual[:count] {
		a := &e.tag.usual[i]
		if declared != nil {
			if definition := declared.Attr(name); definition != nil {
				a.Type = definition.Type
				if collapses(a) {
					return false
				}
			}
		}
		if name.Plain {
			continue
		}
		// Only under two prefixes can two names be the same.
		first = cmp.Or(first, name.Prefix)
		if name.Declares != nil || name.Prefix.Unbound() ||
			name.Prefix != first && countLocal(element.Usual[:count], name.Local) > 1 {
			return false
		}
		a.Name.Space, a.Name.Prefix = name.Prefix.Space, name.Prefix.Name
	}
	return true
}

func countLocal(names []*symbols.Symbol, local string) (n int) {
	for _, name := range names {
		if name.Local == local {
			n++
		}
	}
	return n
}
