package sax

import (
	"bytes"
	"io"
)

// Raw returns the document's own bytes, in its own encoding, from the previous event's end to the
// latest one's; at io.EOF, what remains. It needs [KeepSource], and the bytes last until the next event.
//
// Joining every Raw gives back the file, less the content of skipped elements. So what is not
// listened to comes with the next event. An entity's reference comes with the first event from it,
// and a tag's bytes with its own event, not with the prefixes or problems before that. After
// [Reader.Decode] or [Reader.Text], Raw has the element's content and its end tag. During
// [Reader.Send], it follows the events that the handler gets.
func (r *Reader) Raw() []byte { return r.engine.Raw() }

// ValueBounds returns where the value of the latest start tag's Attrs[i] stands in [Reader.Raw],
// without its quotation marks. It stands nowhere if it is a default, or if the tag is in an entity.
func (r *Reader) ValueBounds(i int) (from, to int, ok bool) { return r.engine.ValueBounds(i) }

// Buffered returns the bytes that have been read from the input and follow the latest event, as
// json.Decoder's method does. With them and the rest of the input, a new document or another
// protocol can go on from that point.
func (r *Reader) Buffered() io.Reader { return bytes.NewReader(bytes.Clone(r.engine.Unparsed())) }

// Raw is [Reader.Raw] for the event that the parser's handler is being sent; after the parse, what remains.
func (p *Parser) Raw() []byte { return p.engine.Raw() }

// ValueBounds is [Reader.ValueBounds] for the start tag that the parser's handler is being sent.
func (p *Parser) ValueBounds(i int) (from, to int, ok bool) { return p.engine.ValueBounds(i) }

// Buffered is [Reader.Buffered], for the handler or after it has returned handler.Stop. Of a pushed
// document it has the rest of that Write, and nothing of later ones.
func (p *Parser) Buffered() io.Reader { return bytes.NewReader(bytes.Clone(p.engine.Unparsed())) }
