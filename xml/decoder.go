package xml

import (
	"errors"
	"io"
	"reflect"
	"sync"

	"github.com/saxifrage-xml/saxifrage/internal/bind"
)

// A Decoder reads tokens and values from a stream in UTF-8. Its fields may be changed between tokens.
type Decoder struct {
	// Strict is true at first. If it is false, missing end tags are made up, attributes need no value
	// or no quotation marks, and a reference that is unknown or malformed stays as text.
	Strict bool

	// AutoClose names the elements that end right after their start, unless Strict is true.
	AutoClose []string

	// Entity has the text of entities beyond XML's five.
	Entity map[string]string

	// CharsetReader turns the input into UTF-8 if the XML declaration names another encoding.
	CharsetReader func(charset string, input io.Reader) (io.Reader, error)

	// DefaultSpace is the namespace of elements that would have none.
	DefaultSpace string

	// One of these two is set. Call is for a method that the decoder of package sax has called.
	reader *reader
	call   *bind.Call
}

func init() {
	bind.RegisterMethod(reflect.TypeFor[Unmarshaler](), func(receiver any, call *bind.Call, start StartElement) error {
		return receiver.(Unmarshaler).UnmarshalXML(&Decoder{Strict: true, call: call}, start)
	})
}

// NewDecoder returns a decoder that reads r. It may read ahead, unless r is an io.ByteReader.
func NewDecoder(r io.Reader) *Decoder {
	d := &Decoder{Strict: true, reader: new(reader)}
	d.reader.in.use(r)
	return d
}

// NewTokenDecoder returns a decoder that takes its raw tokens from t.
func NewTokenDecoder(t TokenReader) *Decoder {
	if d, ok := t.(*Decoder); ok {
		return d
	}
	return &Decoder{Strict: true, reader: &reader{tokens: t}}
}

// begin starts each method that reads. It compares up to ahead of the previewed bytes with the source.
// The method must end with reader.in.commit.
func (d *Decoder) begin(ahead int) *reader {
	r := d.reader
	if r.settings != d { // the program may have copied the decoder
		r.settings = d
	}
	r.in.revalidate(ahead)
	return r
}

// pause follows a call that may have been the last.
func (r *reader) pause() {
	if len(r.stack) == 0 && r.binder == nil {
		r.in.giveBack()
		r.releaseBinder()
	}
}

// Token returns the next token, or io.EOF after the last. Its bytes last until the next call.
//
// Start and end tags are checked to match, and a self-closing tag gives both. The Space of a name is
// its namespace, or else the prefix if that is not declared.
func (d *Decoder) Token() (Token, error) {
	if d.call != nil {
		return d.call.Token()
	}
	r := d.begin(tokenAhead)
	kind, err := r.next()
	r.in.commit()
	if err != nil {
		r.pause()
		return nil, err
	}
	return r.box(kind), nil
}

var errRawToken = errors.New("xml: cannot use RawToken from UnmarshalXML method")

// RawToken is [Decoder.Token], but it neither matches tags nor resolves prefixes.
func (d *Decoder) RawToken() (Token, error) {
	if d.call != nil || d.reader.inMethod {
		return nil, errRawToken
	}
	if d.reader.tokens != nil {
		return d.reader.tokens.Token()
	}
	r := d.begin(tokenAhead)
	kind, err := r.nextRaw()
	r.in.commit()
	if err != nil {
		r.pause()
		return nil, err
	}
	return r.box(kind), nil
}

// Skip reads through the end tag of the innermost open element.
func (d *Decoder) Skip() error {
	if d.call != nil {
		return d.call.Skip()
	}
	r := d.begin(elementAhead)
	err := r.skip()
	r.in.commit()
	return err
}

// Decode fills what v points to from the next element, as [Unmarshal] does.
func (d *Decoder) Decode(v any) error { return d.DecodeElement(v, nil) }

// DecodeElement is [Decoder.Decode] for the element whose start tag the caller has read already.
func (d *Decoder) DecodeElement(v any, start *StartElement) error {
	switch pointer := reflect.ValueOf(v); {
	case pointer.Kind() != reflect.Pointer:
		return errors.New("non-pointer passed to Unmarshal")
	case pointer.IsNil():
		return errors.New("nil pointer passed to Unmarshal")
	case d.call != nil:
		return d.decodeEvents(v, start)
	}
	r := d.begin(elementAhead)
	err := r.decode(v, start)
	r.in.commit()
	r.pause()
	return err
}

func (d *Decoder) decodeEvents(v any, start *StartElement) error {
	for start == nil {
		token, err := d.call.Token()
		if err != nil {
			return err
		}
		if tag, ok := token.(StartElement); ok {
			start = &tag
		}
	}
	return d.call.Decode(v, start)
}

// InputOffset returns the offset between the latest token and the next.
func (d *Decoder) InputOffset() int64 {
	if d.call != nil {
		return d.call.End().Offset
	}
	return d.reader.in.offset()
}

// InputPos returns the line and the column, both from 1, after the latest token.
func (d *Decoder) InputPos() (line, column int) {
	if d.call != nil {
		end := d.call.End()
		return int(end.Line), int(end.Column)
	}
	return d.reader.in.position()
}

// idleReaders spares a small document the cost of new buffers.
var idleReaders = sync.Pool{New: func() any { return new(reader) }}

// Unmarshal fills what v points to from the first element in data, by the rules and struct tags of encoding/xml.
func Unmarshal(data []byte, v any) error {
	r := idleReaders.Get().(*reader)
	r.in.useBytes(data)
	d := &Decoder{Strict: true, reader: r}
	err := d.Decode(v)
	r.in.discard()
	r.releaseBinder()
	if r.hasCalledMethod {
		d.reader = &reader{err: io.EOF} // a method may have kept the decoder
	}
	if r.reset() {
		idleReaders.Put(r)
	}
	return err
}
