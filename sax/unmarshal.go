package sax

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"sync"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
)

// A DecodeError says that an element does not fit a value: where, which field and what text.
type DecodeError = handler.DecodeError

var errSecondElement = errors.New("there is more than one element at the top; decode them into a slice")

// Unmarshal fills what v points to from the root element of the document in data, by the rules and
// struct tags of encoding/xml. The whole document is checked.
//
// Beyond those rules, a name in a tag may be written as in a path: "{}link", "dc:creator" or
// "xml:lang,attr". Such a field gets only what no ordinarily named field takes.
//
// The error is an [*Error] for a fault in the document, and a [*DecodeError] for one that does not fit v.
func Unmarshal(data []byte, v any, opts ...Option) error { return unmarshal(nil, data, v, opts) }

// UnmarshalRead is [Unmarshal] for the document in r, which it reads to its end.
func UnmarshalRead(r io.Reader, v any, opts ...Option) error {
	if r == nil {
		return errNilReader
	}
	return unmarshal(r, nil, v, opts)
}

type unmarshaler struct {
	reader  *engine.Reader
	cursor  cursor.Cursor
	decoder bind.Decoder
	short   bytes.Reader
}

var idleUnmarshalers = sync.Pool{New: func() any {
	return &unmarshaler{reader: engine.NewReader(engine.Options{}, engine.OnePass)}
}}

func unmarshal(r io.Reader, data []byte, v any, opts []Option) error {
	u := idleUnmarshalers.Get().(*unmarshaler)
	defer u.giveBack()
	engine.Set(&u.reader.Options, opts)
	if !u.reader.Reset(nil) {
		return u.reader.Options.Err
	}
	in := u.reader.Open(u.reader.Options.SystemID)
	const maxCopied = 4 << 10
	switch {
	case r != nil:
		in.Attach(r)
	case len(data) < maxCopied: // only in a copy can the fast path reach the last tags
		u.short.Reset(data)
		in.Attach(&u.short)
	default:
		in.Borrow(data)
	}
	u.reader.Listen(0)
	u.cursor.Reset(u.reader)
	return u.decodeAll(v)
}

// decodeAll meets more than one element only in a fragment, or in a stream of documents.
func (u *unmarshaler) decodeAll(v any) error {
	for count := 0; ; count++ {
		_, err := u.cursor.Next()
		switch {
		case err == io.EOF: //nolint:errorlint // a reader's error may wrap EOF
			return nil
		case err != nil:
			return err
		case count > 0 && !isList(reflect.TypeOf(v).Elem()):
			return &DecodeError{Position: u.reader.Start(), Err: errSecondElement}
		}
		if err := u.decoder.Decode(&u.cursor, v, nil, 0); err != nil {
			return err
		}
	}
}

func isList(t reflect.Type) bool {
	return t.Kind() == reflect.Slice && t.Elem().Kind() != reflect.Uint8
}

func (u *unmarshaler) giveBack() {
	u.reader.Reset(nil)
	u.reader.Options = engine.Options{}
	u.cursor.Err = nil
	u.short.Reset(nil)
	u.decoder.Release()
	idleUnmarshalers.Put(u)
}
