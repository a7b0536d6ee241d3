package xml

import (
	"errors"
	"runtime"
	"sync"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// This file feeds tokens to package bind, which fills the values.

const maxDepth, maxDepthOnWasm = 10_000, 5_000

var errDepth = errors.New("exceeded max depth")

// depthError returns the error for decoding an element at the current depth, if any.
func (r *reader) depthError() error {
	if r.depth > maxDepth || runtime.GOARCH == "wasm" && r.depth > maxDepthOnWasm {
		return errDepth
	}
	return nil
}

var idleBinders = sync.Pool{New: func() any { return new(bind.Decoder) }}

func (r *reader) releaseBinder() {
	if r.idleBinder != nil {
		r.idleBinder.Release()
		idleBinders.Put(r.idleBinder)
		r.idleBinder = nil
	}
}

// decode fills what v points to. If start is nil, it takes the next element.
func (r *reader) decode(v any, start *StartElement) error {
	if err := r.depthError(); err != nil {
		return err
	}
	if start != nil {
		r.tag.Name.Space = start.Name.Space
		r.tag.Name.Local = start.Name.Local
		r.loadAttrs(start.Attr)
		r.name = noName
	}
	for k := noToken; start == nil && k != startToken; {
		var err error
		if k, err = r.next(); err != nil {
			return err
		}
	}

	outer := r.binder
	if outer == nil && r.idleBinder == nil {
		r.idleBinder = idleBinders.Get().(*bind.Decoder)
	}
	b := r.idleBinder
	if outer != nil {
		b = outer.Nested()
	}
	r.binder = b
	defer func() {
		b.End()
		r.binder = outer
	}()
	r.inner.in = &r.in
	if err := b.Begin(bind.Host{IsStandard: true, Content: &r.inner}, v); err != nil {
		return err
	}
	return r.feed(b)
}

// feed sends b the latest token, a start tag, and the rest of its element. B needs no name with an end tag.
func (r *reader) feed(b *bind.Decoder) (err error) {
	for k := startToken; ; {
		switch k {
		case startToken:
			err = r.feedStart(b)
		case endToken:
			err = b.EndElement(handler.Name{})
		case textToken:
			err = b.Characters(r.text)
		case commentToken:
			err = b.Comment(r.text)
		case otherToken:
			err = r.feedOther(b)
		}
		if err != nil || b.IsDone() {
			return err
		}
		if !b.WantsText() {
			r.passText()
		}
		r.inner.end = r.in.offset()
		if k, err = r.next(); err != nil {
			return err
		}
		if k == startToken && (r.depth > maxDepthOnWasm || b.DepthError != nil) {
			b.DepthError = r.depthError()
		}
	}
}

func (r *reader) feedStart(b *bind.Decoder) error {
	err := b.StartElement(&r.tag)
	switch err {
	case nil:
		return nil
	case events.ErrPassOver: //nolint:errorlint // neither request is ever wrapped
		err = r.skip()
	case cursor.ErrPull:
		err = r.callMethod(b)
	}
	if err != nil {
		return err
	}
	return b.EndElement(handler.Name{})
}

func (r *reader) feedOther(b *bind.Decoder) error {
	switch token := r.other.(type) {
	case CharData:
		return b.Characters(token)
	case Comment:
		return b.Comment(token)
	}
	return nil
}

// callMethod has an UnmarshalXML method read the element whose start tag is the latest token.
func (r *reader) callMethod(b *bind.Decoder) error {
	receiver, isOwn := b.Method()
	start := StartElement{Name: Name{Space: r.tag.Name.Space, Local: r.tag.Name.Local}, Attr: r.attrsOfStart()}
	r.addFence()
	if !isOwn {
		return r.callStandardMethod(b.Target(), start)
	}
	wasInMethod := r.inMethod
	r.inMethod, r.hasCalledMethod = true, true
	defer func() { r.inMethod = wasInMethod }()
	r.in.commit()
	err := receiver.(Unmarshaler).UnmarshalXML(r.settings, start)
	r.in.revalidate(elementAhead)
	if hasEnded := r.removeFence(); err == nil && !hasEnded {
		return b.NotConsumed(start.Name.Local)
	}
	return err
}

// innerXML gives package bind the bytes between an element's tags.
type innerXML struct {
	in  *input
	end int64 // the offset before the latest token was asked for
}

func (x *innerXML) HasContent() (may, surely bool) { return true, true }

func (x *innerXML) KeepContent() (from int64) {
	x.in.keep()
	return x.in.offset()
}

// KeptContent gives nil if nothing at all has been read since the outermost KeepContent, as encoding/xml does.
func (x *innerXML) KeptContent(from int64) (content []byte, ok bool) {
	in := x.in
	if in.offset() == in.keepFrom {
		return nil, true
	}
	return in.window[from-in.start : x.end-in.start], true
}

func (x *innerXML) DropContent() { x.in.release() }
