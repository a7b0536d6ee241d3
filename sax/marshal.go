package sax

import (
	"bytes"

	"github.com/saxifrage-xml/saxifrage/handler/writer"
)

// Marshal returns v as a whole document, with no XML declaration and no line end after the root.
// [Unmarshal] reads it back. [writer.Writer.Encode] has the rules, and streams.
func Marshal(v any, opts ...writer.Option) ([]byte, error) {
	var doc bytes.Buffer
	w := writer.New(&doc, opts...)
	if err := w.Encode(v); err != nil {
		return nil, err
	}
	if err := w.EndDocument(); err != nil {
		return nil, err
	}
	return bytes.TrimSuffix(doc.Bytes(), []byte("\n")), nil
}
