package engine

// The fast path goes from the window's bytes straight to an event, with no token in between. It
// takes nearly all of an ordinary document, in about a third of the general path's instructions.
//
// WHEN IT IS OPEN. The general path opens it after a tag, or a text before a tag, if all of these
// hold (see enterFastPath):
//   - nothing is unfinished: no event is queued, and no text is being gathered;
//   - the lexer is inside the root, between two tokens, with no repair to report;
//   - the bytes are input, and not an entity's text that the budget pays for;
//   - no option needs to see each token: see needsTokens.
//
// WHAT IT TAKES, if the whole of it is in the window with viewSize bytes to spare:
//   - a text up to the next tag, with any line ends, references to characters and to entities of
//     plain text, CDATA sections and comments in it (fasttext.go). Not if the bounds of its entities
//     or sections are listened to. A comment that is listened to ends the text, and is taken next;
//   - a start tag whose element and attributes, in that order, the general path has accepted before
//     (knowntags.go), with their types, defaults and namespaces (fasttag.go). Not if it declares a
//     namespace while prefixes are listened to;
//   - an end tag with no white space in it, but not the root's.
//
// While validating, it takes only what the validator accepts at a glance.
//
// WHAT IT MAY CHANGE. It reports no error and queues no event. For a token that it takes, it changes
// what the general path would have: the cursor, the depth, the event, the namespaces in scope, the
// budget, the validator's state and the end of a skip. On any doubt it changes none of these, and
// the general path reads the same bytes. So no result depends on which path was taken.
//
// WHO OWNS THE CURSOR. One side at a time: the lexer lends it in enterFastPath, and has it back in
// leaveFastPath, which is the first thing that the general path does.

import (
	"math"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/classify"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

type fastPath struct {
	// These three mean something only while the path is open, which is while window is not nil.
	token.Cursor
	window []byte // as far as a token may reach
	stops  classify.Stops

	known  knownTags
	attrs  [mostKnownAttrs]handler.Attr
	cost   int // what the budget owes for the entities in the values of the tag being taken
	joined joinedText
}

// A view is the window from some index on. Its size is fixed, and so is the reach of a mask, which
// lets the compiler drop the bounds checks.
type view = [viewSize]byte

const viewSize = 72

func (f *fastPath) isOpen() bool { return f.window != nil }

// bounds returns the window indexes of the latest event.
func (f *fastPath) bounds() (from, to int) {
	if f.joined.next == f.Pos {
		return f.joined.from, f.joined.to
	}
	return f.Start, f.Pos
}

func (f *fastPath) release() {
	f.known.trim()
	f.stops = classify.Stops{}
	f.joined = joinedText{scratch: recycleBytes(f.joined.scratch)}
	clear(f.attrs[:])
}

// needsTokens reports whether the options rule the fast path out.
func (e *Engine) needsTokens() bool {
	return e.env.Limits.Attributes < mostKnownAttrs
}

func (e *Engine) enterFastPath() {
	f, text := &e.fast, e.lex.In.Text
	if !e.lex.CanLend() || !e.stack.InInput() || e.needsTokens() || len(text) > math.MaxInt32-viewSize {
		return
	}
	f.Cursor = e.lex.Lend()
	f.window = text[:f.Pos+min(len(text)-f.Pos, e.env.Limits.TokenSize)] // so no token can pass that limit
	f.stops = e.lex.In.Stops.Stops
	f.joined.next = -1
}

func (e *Engine) leaveFastPath() {
	if f := &e.fast; f.isOpen() {
		e.lex.TakeBack(f.Cursor)
		f.window, f.Open = nil, nil
	}
}

// Next returns the next event, or nil and what AtEnd gives if the parse is over or needs input.
//
// Given a handler, it sends the fast path's tags and texts to that, and goes on. It returns such an
// event only with the handler's error.
//
// The three cases are too large for the compiler to inline, and a call for each event costs a
// tenth of the speed; hence one function.
func (e *Engine) Next(h handler.Content) (*handler.Event, error) {
	f, event := &e.fast, &e.event
	for {
		var err error
		i := f.Pos & math.MaxInt32 // the mask rules out overflow, and so a check
		if i+viewSize > len(f.window) {
			goto general
		}
		switch ahead := (*view)(f.window[i : i+viewSize : i+viewSize]); {
		case f.SelfClosing || ahead[0] == '<' && ahead[1] == '/': // an end tag
			last := len(f.Open) - 1
			if last < 1 {
				goto general
			}
			name, start, end := f.Open[last].Name, i, i
			if f.SelfClosing {
				start = f.Start
			} else if name.EndTag.Matches((*symbols.PatternText)(ahead[:])) || isLongEndTag(ahead, name) {
				end += name.EndTag.Size
			} else {
				goto general
			}
			watched := e.depth <= e.watchDepth
			if watched && e.endsListenedPrefix() || e.validator != nil && !e.validator.TryEnd() {
				goto general
			}
			f.Start, f.Pos = start, end
			f.SelfClosing = false
			f.Open = f.Open[:last]
			e.depth--
			event.Kind = handler.KindEndElement
			pause := watched && e.endWatchedQuickly()
			if e.wanted&handler.KindEndElement == 0 {
				continue
			}
			if h == nil || pause {
				setName(&event.Name, name)
				return event, nil
			}
			err = h.EndElement(handler.Name{Space: name.Prefix.Space, Local: name.Local, Prefix: name.Prefix.Name})

		case ahead[0] != '<' || ahead[1] == '!': // text, or what may be part of it
			n := f.stops.Text.Near(i)
			text, kind := ahead[:n:n], handler.KindCharacters
			if ahead[n] == '<' && token.StartsTag(ahead[n+1]) && (e.validator == nil || e.acceptsText(text)) {
				f.Start, f.Pos = i, i+n
			} else if text, kind = e.joinText(i); kind == refused {
				goto general
			}
			event.Kind = kind
			if e.wanted&kind == 0 {
				continue
			}
			if h == nil || kind != handler.KindCharacters {
				event.Text = text
				return event, nil
			}
			err = h.Characters(text)

		default: // a start tag
			n := f.stops.Name.Near(i + 1)
			name := e.env.Names.Recent(symbols.KeyOf((*symbols.Head)(ahead[1:]), n))
			if name == nil {
				name = e.env.Names.Cached(ahead[1:], n)
			}
			if name == nil || len(f.Open) == cap(f.Open) || e.depth >= e.env.Limits.Depth {
				goto general
			}
			tag, end := f.known.tagOf(name), i+len("<")+n
			if ahead[1+n] == '>' && tag.complete && tag.extras == nil && !name.Prefix.Unbound() {
				event.Attrs, event.Namespaces = nil, nil
				end++
			} else if end = e.restOfTag(tag, end); end == notTaken {
				goto general
			}
			f.Start, f.Pos = i, end
			f.Open = f.Open[:len(f.Open)+1]
			f.Open[len(f.Open)-1] = token.OpenElement{Name: name, At: i}
			e.depth++
			event.Kind = handler.KindStartElement
			if e.wanted&handler.KindStartElement == 0 {
				continue
			}
			setName(&event.Name, name)
			event.SelfClosing = f.SelfClosing
			if h == nil {
				return event, nil
			}
			err = h.StartElement(&event.Element)
			if err == events.ErrPassOver { //nolint:errorlint // Obey would do the same, more slowly
				e.PassOver()
				continue
			}
		}
		if err != nil {
			return event, err
		}
		continue

	general:
		switch event, more := e.step(); {
		case more:
		case event != nil:
			return event, nil
		case e.AtEnd != nil:
			return nil, e.AtEnd()
		default:
			return nil, e.Err()
		}
	}
}

// isLongEndTag is the comparison for a name that no pattern can hold.
func isLongEndTag(ahead *view, name *symbols.Symbol) bool {
	last := name.EndTag.Size - 1
	return last < viewSize && ahead[last] == '>' && string(ahead[len("</"):last]) == name.Qualified
}

func (e *Engine) endsListenedPrefix() bool {
	return e.listened&handler.KindEndPrefix != 0 && e.env.Names.Depth() == e.depth
}

// endWatchedQuickly is endWatched for the fast path, which must close if that leaves work unfinished.
func (e *Engine) endWatchedQuickly() (pause bool) {
	pause = e.endWatched()
	if e.unfinished {
		e.leaveFastPath()
	}
	return pause
}
