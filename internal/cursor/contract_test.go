package cursor_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/flat"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

type embedding struct{ *sax.Reader }

// A forwarding source hides its reader, and passes on that reader's events.
type forwarding struct{ handler.Source }

// A copying source gives copies of its reader's events, after it has passed each to change.
type copying struct {
	handler.Source
	change func(e *handler.Event)
}

func (c copying) Next() (*handler.Event, error) {
	e, err := c.Source.Next()
	if err != nil {
		return nil, err
	}
	e = e.Clone()
	c.change(e)
	return e, nil
}

// A changing source alters its reader's own events.
type changing struct{ *sax.Reader }

func (c changing) Next() (*handler.Event, error) {
	e, err := c.Reader.Next()
	if err == nil && e.Kind == handler.KindCharacters {
		e.Text = bytes.ToUpper(e.Text)
	}
	return e, err
}

func failOnProblems(src handler.Source) handler.Source {
	return filter.Problems(src, func(e *handler.Event) error { return e.Send(handler.Base{}) })
}

var sources = map[string]func(r *sax.Reader) handler.Source{
	"a reader":            func(r *sax.Reader) handler.Source { return r },
	"an embedding struct": func(r *sax.Reader) handler.Source { return embedding{r} },
	"a filter":            func(r *sax.Reader) handler.Source { return failOnProblems(r) },
	"two filters":         func(r *sax.Reader) handler.Source { return failOnProblems(failOnProblems(r)) },
	"a filtered struct":   func(r *sax.Reader) handler.Source { return failOnProblems(embedding{r}) },
	"a user's own":        func(r *sax.Reader) handler.Source { return forwarding{r} },
}

// A consumer reads the first element called m of a document whose root has started with <r><first/>.
type consumer func(r *sax.Reader, src handler.Source) (string, error)

type inner struct {
	XML string `xml:",innerxml"`
}

func fromRecord(path string, read func(*records.Record) (string, error)) consumer {
	return func(_ *sax.Reader, src handler.Source) (string, error) {
		for record, err := range records.Each(src, path) {
			if err != nil {
				return "", err
			}
			return read(record)
		}
		return "", io.EOF
	}
}

// after moves the source to an event of the named element, and then calls read.
func after(kind handler.Kind, name string, read consumer) consumer {
	return func(r *sax.Reader, src handler.Source) (string, error) {
		for {
			e, err := src.Next()
			if err != nil {
				return "", err
			}
			if e.Kind == kind && e.Name.Local == name {
				return read(r, src)
			}
		}
	}
}

func decodeInner(decode func(v any) error) (string, error) {
	var v inner
	err := decode(&v)
	return v.XML, err
}

func written(send func(h handler.Content) error) (string, error) {
	var out strings.Builder
	w := writer.New(&out)
	err := send(w)
	return strings.TrimSpace(out.String()), err
}

const (
	content  = `<p:b  k='&#65;'/>x`
	declared = `<m xmlns="urn:d" xmlns:p="urn:p" xmlns:unused="urn:u"><p:b k="A"/>x</m>`
)

var consumers = map[string]struct {
	read consumer
	want string
}{
	"Record.Decode": {fromRecord("m", func(r *records.Record) (string, error) { return decodeInner(r.Decode) }), content},
	"a held record": {fromRecord("m[b]", func(r *records.Record) (string, error) { return decodeInner(r.Decode) }), content},
	"Record.Text":   {fromRecord("m", (*records.Record).Text), "x"},
	"Record.Send":   {fromRecord("m", func(r *records.Record) (string, error) { return written(r.Send) }), declared},
	"Reader.Decode": {after(handler.KindStartElement, "m", func(r *sax.Reader, _ handler.Source) (string, error) { return decodeInner(r.Decode) }), content},
	"Reader.Text":   {after(handler.KindStartElement, "m", func(r *sax.Reader, _ handler.Source) (string, error) { return r.Text() }), "x"},
	"Reader.Send":   {after(handler.KindStartElement, "m", func(r *sax.Reader, _ handler.Source) (string, error) { return written(r.Send) }), declared},
	"tree.Read": {after(handler.KindEndElement, "first", func(_ *sax.Reader, src handler.Source) (string, error) {
		n, err := tree.Read(src)
		return n.String(), err
	}), declared},
	"flat.Read": {after(handler.KindEndElement, "first", func(_ *sax.Reader, src handler.Source) (string, error) {
		n, err := flat.Read(src)
		if err != nil {
			return "", err
		}
		return written(n.Replay)
	}), declared},
}

const start = `<r xmlns="urn:d" xmlns:p="urn:p" xmlns:unused="urn:u"><first/>`

func forEveryPair(t *testing.T, test func(is *is.I, wrap func(*sax.Reader) handler.Source, read consumer, want string)) {
	for source, wrap := range sources {
		for name, c := range consumers {
			t.Run(name+" from "+source, func(t *testing.T) { test(is.New(t), wrap, c.read, c.want) })
		}
	}
}

func TestEverySourceGivesTheSameElement(t *testing.T) {
	forEveryPair(t, func(is *is.I, wrap func(*sax.Reader) handler.Source, read consumer, want string) {
		r := sax.NewReader(strings.NewReader(start + "<m>" + content + "</m></r>"))
		got, err := read(r, wrap(r))
		is.NoErr(err)
		is.Equal(got, want)
	})
}

func TestListeningIsPutBack(t *testing.T) {
	forEveryPair(t, func(is *is.I, wrap func(*sax.Reader) handler.Source, read consumer, _ string) {
		r := sax.NewReader(strings.NewReader(`<!DOCTYPE r SYSTEM "unread.dtd">` + start + "<m>" + content + "</m>J&uuml;rgen</r>"))
		src := wrap(r)
		src.Listen(handler.ContentKinds | handler.KindComment)
		_, err := read(r, src)
		is.NoErr(err)
		is.Equal(src.Listen(handler.ContentKinds), handler.ContentKinds|handler.KindComment)
		for err == nil {
			_, err = src.Next()
		}
		is.True(strings.Contains(err.Error(), "uuml"))
	})
}

func isTooLarge(err error) bool {
	fault, ok := errors.AsType[*sax.Error](err)
	return ok && fault.Code == lexer.RecordSizeLimit
}

func TestTheRecordLimitHolds(t *testing.T) {
	doc := start + "<m><b/>" + strings.Repeat("<b>0123456789</b>", 1000) + "</m></r>"
	forEveryPair(t, func(is *is.I, wrap func(*sax.Reader) handler.Source, read consumer, _ string) {
		r := sax.NewReader(strings.NewReader(doc), sax.MaxRecordSize(1000))
		_, err := read(r, wrap(r))
		is.True(isTooLarge(err))
	})
	src := copying{sax.NewReader(strings.NewReader(doc), sax.MaxRecordSize(1000)), func(*handler.Event) {}}
	is.New(t).True(isTooLarge(xmltest.Drain(records.Trees(src, "m"))))
}

func TestInnerXMLShowsWhatASourceHasChanged(t *testing.T) {
	for _, path := range []string{"m", "m[b]"} {
		for _, wrap := range []func(*sax.Reader) handler.Source{
			func(r *sax.Reader) handler.Source { return changing{r} },
			func(r *sax.Reader) handler.Source {
				return copying{r, func(e *handler.Event) { e.Text = bytes.ToUpper(e.Text) }}
			},
		} {
			r := sax.NewReader(strings.NewReader(start + "<m>" + content + "</m></r>"))
			got, err := fromRecord(path, func(r *records.Record) (string, error) { return decodeInner(r.Decode) })(r, wrap(r))
			is.New(t).NoErr(err)
			is.New(t).Equal(got, `<p:b k="A"/>X`)
		}
	}
}

// stalling returns a reader of parts, with a timeout after each but the last.
func stalling(parts ...string) io.Reader { return &stallingReader{parts: parts} }

type stallingReader struct{ parts []string }

func (s *stallingReader) Read(b []byte) (int, error) {
	switch {
	case s.parts[0] != "":
		n := copy(b, s.parts[0])
		s.parts[0] = s.parts[0][n:]
		return n, nil
	case len(s.parts) == 1:
		return 0, io.EOF
	}
	s.parts = s.parts[1:]
	return 0, os.ErrDeadlineExceeded
}

func describe(err error) string {
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return "timeout"
	}
	return "error"
}

func TestAfterATimeout(t *testing.T) {
	for name, wrap := range sources {
		for _, c := range []struct {
			parts      []string
			path, want string
		}{
			{[]string{"<s><m>a</m>", "<m>b</m></s>"}, "m", "[a timeout] [b] []"},
			{[]string{"<s><m>a", "</m><m>b</m></s>"}, "m", "[timeout] [error] [error]"},
			{[]string{"<s><m>a", "</m><m>b</m></s>"}, "m[.='b']", "[timeout] [error] [error]"},
			{[]string{"<s><m k=''>a", "</m><m>b</m></s>"}, "m", "[timeout] [b] []"}, // the first record is not read
		} {
			r := sax.NewReader(stalling(append([]string(nil), c.parts...)...))
			src := wrap(r)
			all := records.Each(src, c.path)
			var loops []string
			for range 3 {
				var seen []string
				for record, err := range all {
					text := ""
					if err == nil && len(record.Attrs) > 0 {
						continue
					}
					if err == nil {
						text, err = record.Text()
					}
					if err != nil {
						seen = append(seen, describe(err))
						break
					}
					seen = append(seen, text)
				}
				loops = append(loops, fmt.Sprint(seen))
			}
			if got := strings.Join(loops, " "); got != c.want {
				t.Errorf("%q at %s from %s gives %s, want %s", c.parts, c.path, name, got, c.want)
			}
		}
	}
}

func TestATimeoutInsideAnElementIsFinalForTheReaderToo(t *testing.T) {
	forEveryPair(t, func(is *is.I, wrap func(*sax.Reader) handler.Source, read consumer, _ string) {
		r := sax.NewReader(stalling(start+"<m><b/>a", "</m></r>"))
		_, err := read(r, wrap(r))
		is.Equal(describe(err), "timeout")
		_, err = r.Next()
		is.True(strings.Contains(fmt.Sprint(err), "cannot go on"))
		is.Equal(describe(err), "error")
	})
}
