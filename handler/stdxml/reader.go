package stdxml

import (
	"bytes"
	"io"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
)

// NewReader returns the content of src as plain UTF-8 XML for xml.NewDecoder: checked, with
// entities expanded and defaults filled in, and with no XML declaration or DOCTYPE.
//
// A ",innerxml" field gets the XML as it is written again, so quotation marks and references may be
// spelled differently. The decoder tokenizes all of it, at its own speed and by its own rules: what
// only XML 1.1 or the Fifth Edition's names allow is an error.
func NewReader(src handler.Source) io.Reader {
	src.Listen(handler.ContentKinds | handler.KindComment | handler.KindInstruction | handler.KindStartCDATA | handler.KindEndCDATA |
		handler.KindStartDocument | handler.KindEndDocument | handler.KindStartDTD | handler.KindEndDTD)
	r := &reader{src: src}
	r.writer = writer.New(&r.out)
	var c cursor.Cursor
	c.Reset(src)
	r.head = *c.Document() // in case its start has gone by
	return r
}

type reader struct {
	src     handler.Source
	writer  *writer.Writer
	out     bytes.Buffer
	head    handler.Document
	started bool
	inDTD   bool
	err     error
}

func (r *reader) Read(b []byte) (int, error) {
	for r.out.Len() == 0 && r.err == nil {
		if r.err = r.step(); r.err == nil {
			r.err = r.writer.Flush()
		}
	}
	if r.out.Len() == 0 {
		return 0, r.err
	}
	return r.out.Read(b)
}

func (r *reader) step() error {
	e, err := r.src.Next()
	switch {
	case err != nil:
		return err
	case e.Kind == handler.KindStartDocument:
		return r.start(e.Document)
	case e.Kind == handler.KindStartDTD || r.inDTD:
		r.inDTD = e.Kind != handler.KindEndDTD
		return nil
	case !r.started:
		if err := r.start(r.head); err != nil {
			return err
		}
	}
	return e.Send(r.writer)
}

func (r *reader) start(d handler.Document) error {
	r.started = true
	return r.writer.StartDocument(handler.Document{Fragment: true, NoNamespaces: d.NoNamespaces})
}
