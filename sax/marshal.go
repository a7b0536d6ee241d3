package sax

import (
	"bytes"
	"sync"

	"github.com/saxifrage-xml/saxifrage/handler/writer"
)

// Marshal returns v as a whole document, with no XML declaration and no line end after the root.
// [Unmarshal] reads it back. [writer.Writer.Encode] has the rules, and streams.
func Marshal(v any, opts ...writer.Option) ([]byte, error) {
	if len(opts) > 0 {
		return marshalWith(writer.New(nil, opts...), v)
	}
	w := idleWriters.Get().(*writer.Writer)
	doc, err := marshalWith(w, v)
	const maxKept = 16 << 10 // a larger document may have left large buffers in w
	if err == nil && len(doc) <= maxKept {
		w.Reset(nil)
		idleWriters.Put(w)
	}
	return doc, err
}

// idleWriters spares small documents the cost of new buffers. A writer keeps its options, so these have none.
var idleWriters = sync.Pool{New: func() any { return writer.New(nil) }}

func marshalWith(w *writer.Writer, v any) ([]byte, error) {
	var doc bytes.Buffer
	w.Reset(&doc)
	if err := w.Encode(v); err != nil {
		return nil, err
	}
	if err := w.EndDocument(); err != nil {
		return nil, err
	}
	return bytes.TrimSuffix(doc.Bytes(), []byte("\n")), nil
}
