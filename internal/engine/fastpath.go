package engine

// The fast path goes from the window, which is the buffer of checked text, straight to an event, with
// no token in between. It takes nearly all of an ordinary document, in about a third of the general
// path's instructions. A kind of event is "listened to" if the handler has a method for it, or a
// reader has asked for it.
//
// WHEN IT IS OPEN. The general path opens it after a tag, or a text before a tag, if all of these
// hold (see enterFastPath):
//   - nothing is unfinished: no event is queued, and no text is being gathered;
//   - the lexer is inside the root, between two tokens, with no repair to report;
//   - the bytes cost the amplification budget nothing: they are the document's own, or an external
//     entity's on its first reading;
//   - the repair BareLessThan is off, MaxAttributes is at least 64, and KeepSource is off unless an
//     element is being skipped.
//
// WHAT IT TAKES. It needs the whole token in the window, and 144 bytes from the token's start and from
// each attribute's. So it declines the last few tokens of the input that has come, unless the window
// has put padding behind them. That is done for UTF-8 that is read or pushed, more than a byte at a time.
//   - A text of under 8 KiB, up to the next tag (fasttext.go). It may hold line ends and character
//     references. It may also hold markup: CDATA sections, comments, and references to entities of
//     plain text. It is declined if a section's or an entity's bounds are listened to, or if such
//     markup stands right before a start tag.
//   - A comment that is listened to. It ends the text before it.
//   - A start tag like one that the general path has accepted, here or in an earlier document with the
//     same DTD (knowntags.go). Only the values and the space between attributes may differ. Types,
//     defaults and namespaces are applied (fasttag.go). It declines an element's name of over 56 bytes,
//     an attribute's of over 30, and two prefixed attributes with one local name.
//   - The end of a self-closing tag, and an end tag of up to 72 bytes with no white space in it. It
//     declines the end of an outermost element of the document or of an entity, and under KeepSource
//     that of a skipped element.
//
// While prefixes are listened to, it declines both tags of an element that declares one. While
// validating, it takes only what is valid and needs no more than a look-up to say so.
//
// WHAT IT MAY CHANGE. It finds no fault in a document and queues no event. For a token that it takes,
// it changes what the general path would have: the cursor, the depth, the event, the namespaces in
// scope, the budget, the validator's state, and whether an element is still being skipped. On any
// doubt it changes none of these, and the general path reads the same bytes. So no result depends on
// which path was taken. It also notes which name has followed which, as a guess for the next time.
// It returns the event, or calls the handler itself: see Next.
//
// WHO OWNS THE CURSOR. One side at a time: the lexer lends it in enterFastPath, and has it back in
// leaveFastPath. Whatever needs the lexer calls that first, the general path above all. The fast path
// calls it too, after an end tag that leaves declarations to be undone.

import (
	"math"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/classify"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/symbols"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

type fastPath struct {
	// These three mean something only while the path is open, which is while window is not nil.
	token.Cursor
	window []byte         // as far as a token may reach
	stops  classify.Stops // a bit for each byte at which a text, a value or a name may end

	// The end of an element whose depth is at most floor needs takeWatchedEndTag; see listeners.watchDepth.
	// It is the depth of the root, or of an entity's outermost element; while validating, the largest.
	floor int

	known  knownTags
	attrs  [maxKnownAttrs]handler.Attr
	cost   int // what the budget owes for the entities in the values of the tag being taken
	joined joinedText
}

// A view is the window from some index on. Its size is fixed, and so is the reach of a mask, which
// lets the compiler drop the bounds checks.
type view = [viewSize]byte

const viewSize = window.Padding / 2

func (f *fastPath) isOpen() bool { return f.window != nil }

// bounds returns the window indexes of the latest event.
func (f *fastPath) bounds() (from, to int) {
	if f.joined.next == f.Pos {
		return f.joined.from, f.joined.to
	}
	return f.Start, f.Pos
}

func (f *fastPath) release() {
	f.stops = classify.Stops{}
	f.joined = joinedText{scratch: recycleBytes(f.joined.scratch)}
	clear(f.attrs[:f.known.maxAttrs])
	f.known.trim()
}

// needsTokens reports whether the options rule the fast path out.
func (e *Engine) needsTokens() bool {
	return e.env.Limits.Attributes < maxKnownAttrs || // it does not count attributes
		e.env.Repairing(config.BareLessThan) || // it takes each '<' for the end of a text
		e.env.KeepSource && e.skipDepth == 0 // it does not note each event's bytes
}

func (e *Engine) enterFastPath() {
	f, text := &e.fast, e.lex.In.Padded()
	if !e.lex.CanLend() || !e.stack.InInput() || e.needsTokens() || len(text) > math.MaxInt32-viewSize {
		return
	}
	f.Cursor = e.lex.Lend()
	f.window = text[:f.Pos+min(len(text)-f.Pos, e.env.Limits.TokenSize)] // so no token can pass that limit
	f.stops = e.lex.In.Stops.Stops
	f.joined.next = -1
	f.floor = e.depth - len(f.Open) + 1
	if e.validator != nil {
		f.floor = math.MaxInt
	}
	e.chooseWatchDepth()
}

func (e *Engine) leaveFastPath() {
	if f := &e.fast; f.isOpen() {
		e.lex.TakeBack(f.Cursor)
		f.window, f.Open = nil, nil
	}
}

// Next returns the next event, or nil if the parse is over or needs input.
//
// After SendTo, it sends the fast path's tags and texts to that handler itself, and goes on. It
// returns such an event only with the handler's error.
//
// Each round takes a text, if there is one, and then a tag. The parts are too large for the compiler
// to inline, and a call for each event costs a tenth of the speed; hence one function.
func (e *Engine) Next() (*handler.Event, error) {
	for {
		var ahead *view
		var err error
		f := &e.fast
		i := f.Pos & math.MaxInt32 // the mask rules out overflow, and so a check
		if i+2*viewSize > len(f.window) {
			goto general
		}
		if both := (*[2 * viewSize]byte)(f.window[i : i+2*viewSize : i+2*viewSize]); both[0] == '<' || f.SelfClosing {
			ahead = (*view)(both[:])
		} else {
			n := len("\n") // the commonest text of all
			if both[0] != '\n' || both[1] != '<' {
				n = f.stops.Text.Near(i)
			}
			ahead = (*view)(both[n:])
			if ahead[0] != '<' || !startsTag[ahead[1]] || e.validator != nil {
				goto otherText
			}
			f.Start, f.Pos = i, i+n
			e.event.Kind = handler.KindCharacters
			if e.direct != nil {
				if err = e.direct.Characters(both[:n:n]); err != nil {
					goto answered
				}
			} else if e.wanted&handler.KindCharacters != 0 {
				e.event.Text = both[:n:n]
				return &e.event, nil
			}
			i += n
		}

		if ahead[1] == '/' || f.SelfClosing {
			last := len(f.Open) - 1
			if last < 0 {
				goto general
			}
			name := f.Open[last].Name
			from, to := f.Start, i
			if !f.SelfClosing {
				if !name.EndTag.Matches((*symbols.PatternText)(ahead[:])) {
					if !isEndTagOf(ahead[:], name) {
						goto general
					}
				}
				from, to = i, i+name.EndTag.Size
			}
			if e.depth > e.watchDepth && name.IsResolved() {
				e.takeEndTag(from, to, last)
			} else if !e.takeWatchedEndTag(from, to, last) {
				goto general
			}
			if e.direct != nil {
				// Converting the whole name would copy it through memory.
				space, local, prefix := name.Expanded.Space, name.Expanded.Local, name.Expanded.Prefix
				if err = e.direct.EndElement(handler.Name{Space: space, Local: local, Prefix: prefix}); err != nil {
					goto answered
				}
			} else if e.wanted&handler.KindEndElement != 0 {
				e.event.Name = handler.Name(name.Expanded)
				return &e.event, nil
			}
		} else {
			// Most documents repeat the order of their names, and comparing is cheaper than looking up.
			// Any symbol may be tried, since one that the table has forgotten matches no tag.
			latest := f.LatestAt(len(f.Open))
			if latest == nil {
				latest = symbols.Nameless
			}
			name := latest.Follower
			n := (name.StartTag.Size - len("<")) & 63
			if !name.StartTag.Matches((*symbols.PatternText)(ahead[:])) || ahead[1+n] != '>' && ahead[1+n] != ' ' {
				n = f.stops.Name.Near(i + 1)
				name = e.env.Names.Recent(symbols.KeyOf((*symbols.Head)(ahead[1:]), n))
				if name == nil {
					if ahead[1] == '!' {
						goto otherText
					}
					name = e.env.Names.Cached(ahead[1:], n)
					if name == nil {
						goto general
					}
				}
				if latest != symbols.Nameless {
					latest.Follower = name
				}
			}
			if e.depth >= e.env.Limits.Depth {
				goto general
			}
			end := i + len("<") + n
			if ahead[1+n] == '>' && name.Bare && name.IsResolved() {
				e.event.Attrs, e.event.Namespaces = nil, nil
				e.event.SelfClosing = false
				end++
			} else if end = e.restOfTag(name, end); end == notTaken {
				goto general
			}
			f.Start, f.Pos = i, end
			f.Open = append(f.Open, token.OpenElement{Name: name, At: i})
			e.depth++
			e.event.Kind = handler.KindStartElement
			e.event.Name = handler.Name(name.Expanded)
			if e.direct != nil {
				if err = e.direct.StartElement(&e.event.Element); err != nil {
					goto answered
				}
			} else if e.wanted&handler.KindStartElement != 0 {
				return &e.event, nil
			}
		}
		continue

	answered: // the handler has returned err
		if err != events.ErrPassOver { //nolint:errorlint // Obey would do the same, more slowly
			return &e.event, err
		}
		e.Skip(true)
		continue

	otherText: // one that is long, has more than plain characters, or must be validated
		switch {
		case !e.takeText():
			goto general
		case e.direct != nil && e.event.Kind == handler.KindCharacters:
			if err = e.direct.Characters(e.event.Text); err != nil {
				goto answered
			}
		case e.wanted&e.event.Kind != 0:
			return &e.event, nil
		}
		continue

	general:
		switch event, more := e.step(); {
		case more:
		case event != nil:
			if e.env.KeepSource {
				e.advanceRaw(event)
			}
			return event, nil
		case e.reader != nil:
			return nil, e.reader.finish()
		default:
			return nil, e.Err()
		}
	}
}

// startsTag is token.StartsTag as a table.
var startsTag = func() (table [256]bool) {
	for c := range table {
		table[c] = token.StartsTag(byte(c))
	}
	return table
}()

// isEndTagOf reports whether text, which starts with "</", goes on with name and '>'. Unlike
// name.EndTag, it can tell for a name of any length.
func isEndTagOf(text []byte, name *symbols.Symbol) bool {
	last := name.EndTag.Size - len(">")
	return last < len(text) && text[last] == '>' && string(text[len("</"):last]) == name.Qualified
}

// takeEndTag ends the innermost element, the last of f.Open, with the tag between two indexes.
func (e *Engine) takeEndTag(from, to, last int) {
	f := &e.fast
	f.Start, f.Pos = from, to
	f.SelfClosing = false
	f.Open = f.Open[:last]
	e.depth--
	e.event.Kind = handler.KindEndElement
}

// takeWatchedEndTag is takeEndTag for an element whose end may mean more than its event: it may end
// a skip, a namespace's scope or a content model.
func (e *Engine) takeWatchedEndTag(from, to, last int) (taken bool) {
	endsListenedPrefix := e.listened&handler.KindEndPrefix != 0 && e.env.Names.Depth() == e.depth
	needsItsBytes := e.env.KeepSource && e.depth == e.skipDepth
	if last == 0 || endsListenedPrefix || needsItsBytes || !isBound(e.fast.Open[last].Name) {
		return false
	}
	if e.validator != nil && !e.validator.TryEnd() {
		return false
	}
	e.takeEndTag(from, to, last)
	e.endWatched()
	if e.unfinished {
		e.leaveFastPath()
	}
	return true
}
