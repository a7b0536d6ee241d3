package sax_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// answering logs events, and answers the first whose short form is at with err.
type answering struct {
	*handler.Relay
	log *xmltest.Log
}

func answer(at string, err error) answering {
	log := xmltest.NewLog(xmltest.Markup | handler.KindInvalid)
	return answering{log: log, Relay: handler.NewRelay(func(e *handler.Event) error {
		_ = log.Add(e)
		if xmltest.Brief(e) == at {
			return err
		}
		return nil
	})}
}

func (answering) Selects() handler.Kind { return xmltest.Markup | handler.KindInvalid }

// room puts what precedes it within reach of the shortcuts.
var room = strings.Repeat(" ", 200)

func TestStop(t *testing.T) {
	is := is.New(t)
	h := answer("<b>", fmt.Errorf("enough: %w", handler.Stop))
	is.NoErr(sax.Parse(io.MultiReader(strings.NewReader("<a><b/>"), iotest.ErrReader(io.ErrClosedPipe)), h))
	is.Equal(h.log.String(), "<a> <b>")

	p := sax.NewParser(h)
	_, err := io.WriteString(p, "<a><b/>")
	is.NoErr(err)
	n, err := io.WriteString(p, "<<junk")
	is.True(n == 6 && p.Stopped())
	is.NoErr(errors.Join(err, p.Close()))
	is.Equal(h.log.String(), "<a> <b> <a> <b>")
}

func TestSkipElement(t *testing.T) {
	is := is.New(t)
	for _, tail := range []string{"", room} {
		h := answer("<b>", handler.SkipElement)
		is.NoErr(sax.ParseBytes([]byte("<a><b>1<b>2</b><!--c--></b>3<b/><b>4<a/></b><c/></a>"+tail), h))
		is.Equal(h.log.String(), `<a> <b> </b> "3" <b> </b> <b> </b> <c> </c> </a>`)
		is.True(sax.ParseBytes([]byte("<a><b><c></b></a>"+tail), h) != nil) // skipped content is still checked
	}
	h := answer("<b>", handler.SkipElement)
	is.NoErr(sax.ParseBytes([]byte("<!DOCTYPE b [<!ELEMENT b ANY>]><b><x/></b>"), h, sax.Validate()))
	is.Equal(h.log.String(), "<b> invalid(1:35 validity/element-valid) </b>")
	contains(t, sax.ParseBytes([]byte("<a/>"), answer("</a>", handler.SkipElement)).Error(), "only StartElement")
}

func TestHandlerErrorEndsTheParse(t *testing.T) {
	for _, at := range []string{"<b>", `"x"`, "</b>", "<!--c-->"} {
		is := is.New(t)
		h := answer(at, io.ErrShortBuffer)
		is.Equal(sax.ParseBytes([]byte("<a><b/><b>x</b><!--c--><c/></a>"+room), h), io.ErrShortBuffer)
		is.Equal(h.log.Brief[len(h.log.Brief)-1], at)
	}
}

type readFunc func([]byte) (int, error)

func (f readFunc) Read(b []byte) (int, error) { return f(b) }

func TestReaders(t *testing.T) {
	is := is.New(t)
	is.NoErr(sax.Parse(iotest.DataErrReader(strings.NewReader("<a/>")), handler.Base{}))

	log := xmltest.NewLog(xmltest.Content)
	log.Err = sax.Parse(readFunc(func(b []byte) (int, error) { return copy(b, "<a><b/>\xc3"), io.ErrUnexpectedEOF }), log)
	is.Equal(log.String(), "<a> <b> </b>") // data that comes with an error counts
	is.True(errors.Is(log.Err, io.ErrUnexpectedEOF))
	is.Equal(log.Fault().Class, lexer.Resource)

	calls, rest := 0, iotest.OneByteReader(strings.NewReader("<a/>"))
	is.NoErr(sax.Parse(readFunc(func(b []byte) (int, error) {
		calls++
		if calls%50 != 0 {
			return 0, nil
		}
		return rest.Read(b)
	}), handler.Base{}))
	is.True(errors.Is(sax.Parse(readFunc(func([]byte) (int, error) { return 0, nil }), handler.Base{}), io.ErrNoProgress))
	is.True(sax.Parse(readFunc(func([]byte) (int, error) { return -1, nil }), handler.Base{}) != nil)
	is.True(sax.Parse(nil, handler.Base{}) != nil)
	is.True(sax.ParseBytes([]byte("<a/>"), nil) != nil)
	is.True(errors.Is(sax.ParseFile("no such file", handler.Base{}), fs.ErrNotExist))
}

func TestEventsFireWithTheirLastByte(t *testing.T) {
	steps := [][2]string{
		{"<?xml version='1.0' encoding='NAME'?>", "start-document(1.0)"}, {"<!DOCTYPE a [", "<!DOCTYPE a>"}, {"<!ENTITY e '>'>", `<!ENTITY e ">">`},
		{"]>", "end-dtd"}, {"<a k='>'>", `<a k=">">`}, {"é<b", `"é"`}, {"/>", "</b>"}, {"<!--c-->", "<!--c-->"}, {"<?p?>", "<?p ?>"},
		{"<![CDATA[", "start-cdata"}, {"]]>", "end-cdata"}, {"&e;", "end-entity(e)"}, {"</a>", "</a>"},
	}
	for name, encoded := range map[string]func(string) string{"UTF-8": strings.Clone, "UTF-16": func(s string) string { return encode(t, utf16LE, s) }} {
		is := is.New(t)
		log := xmltest.NewLog(xmltest.All)
		p := sax.NewParser(log)
		for _, step := range steps {
			for _, c := range []byte(encoded(strings.Replace(step[0], "NAME", name, 1))) {
				_, err := p.Write([]byte{c})
				is.NoErr(err)
			}
			is.Equal(log.Brief[len(log.Brief)-1], step[1])
		}
	}
	log := xmltest.NewLog(xmltest.Content)
	_, _ = io.WriteString(sax.NewParser(log), "<a>") // shorter than a byte order mark may be
	is.New(t).Equal(log.String(), "<a>")
}

func TestParserStates(t *testing.T) {
	is := is.New(t)
	p := sax.NewParser(handler.Base{})
	write := func(s string) error {
		_, err := io.WriteString(p, s)
		return err
	}
	is.NoErr(write("<a>"))
	contains(t, p.ParseBytes([]byte("<a/>")).Error(), "still open")
	failure := write("</b>")
	is.True(failure != nil)
	is.Equal([]error{write("</a>"), p.Close()}, []error{failure, failure})
	is.NoErr(errors.Join(p.Reset(), write("<a/>"), p.Close(), p.Close()))
	contains(t, write("<a/>").Error(), "after Close")
	is.True(p.ParseBytes([]byte("<a>")) != nil)
	is.NoErr(p.ParseBytes([]byte("<a/>")))
}

func TestHandlerCannotReenter(t *testing.T) {
	var p *sax.Parser
	p = sax.NewParser(&handler.Funcs{OnEndElement: func(handler.Name) error {
		_, err := p.Write(nil)
		for _, err := range []error{err, p.ParseBytes(nil), p.Close(), p.Reset()} {
			contains(t, fmt.Sprint(err), "call back")
		}
		return io.ErrShortBuffer
	}})
	is.New(t).Equal(p.ParseBytes([]byte("<a/>")), io.ErrShortBuffer)
}

func TestReusedParserKeepsNothing(t *testing.T) {
	is := is.New(t)
	log := xmltest.NewLog(xmltest.Content)
	p := sax.NewParser(log)
	for _, next := range []string{"<a/>", "<a>&e;</a>", "<p:a/>", "<a>&#1;</a>", "<a>é</a>"} {
		_ = p.ParseBytes([]byte("<?xml version='1.1' encoding='latin1'?><!DOCTYPE a [<!ENTITY e 'x'><!ATTLIST a k CDATA 'v'>]><a xmlns='u' xmlns:p='u'>&e;<![CDATA[x"))
		log.Full = nil
		err := p.ParseBytes([]byte(next))
		fresh := xmltest.Parse(next, xmltest.Content)
		is.Equal(log.Full, fresh.Full)
		is.Equal(xmltest.Describe(err), xmltest.Describe(fresh.Err))
	}
}

func TestReusedParserLetsGoOfLargeBuffers(t *testing.T) {
	is := is.New(t)
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	big := strings.Repeat("x", 8<<20)
	doc := "<a k='&lt;" + big + "'" + each(" k{i}=''", 20_000) + ">" + big + "</a>"
	p := sax.NewParser(handler.Base{})
	before := heap()
	is.NoErr(p.Parse(strings.NewReader(doc)))
	is.True(heap()-before < 2<<20)
	runtime.KeepAlive(p)
	runtime.KeepAlive([]string{doc, big})
}

func TestContext(t *testing.T) {
	is := is.New(t)
	ctx, cancel := context.WithCancel(t.Context())
	endless := io.MultiReader(strings.NewReader("<a>"), readFunc(func(b []byte) (int, error) {
		cancel()
		return copy(b, "<b/>"), nil
	}))
	is.True(errors.Is(sax.Parse(endless, handler.Base{}, sax.Context(ctx)), context.Canceled))
	is.True(errors.Is(sax.ParseBytes([]byte("<a/>"), handler.Base{}, sax.Context(ctx)), context.Canceled))
}

func TestStreamText(t *testing.T) {
	for name, c := range map[string]struct{ written, read string }{
		"text":       {strings.Repeat("é語😀]", 20_000), strings.Repeat("é語😀]", 20_000)},
		"references": {strings.Repeat("&lt;\r\n", 90_000), strings.Repeat("<\n", 90_000)},
		"CDATA":      {"<![CDATA[" + strings.Repeat("]", 5<<14+1) + "]]>", strings.Repeat("]", 5<<14+1)},
	} {
		t.Run(name, func(t *testing.T) {
			is := is.New(t)
			doc, opts := "<a>"+c.written+"</a>", options{sax.StreamText(), sax.MaxTokenSize(100)}
			var joined []byte
			is.NoErr(sax.ParseBytes([]byte(doc), &handler.Funcs{OnCharacters: func(piece []byte) error {
				is.True(len(piece) <= 64<<10 && utf8.Valid(piece))
				joined = append(joined, piece...)
				return nil
			}}, opts...))
			is.True(string(joined) == c.read)
			xmltest.ParseInPieces(t, doc, []int{1, 4099}, xmltest.All, opts...)
			is.Equal(len(xmltest.Parse(doc, xmltest.Content).Brief), 3)
		})
	}
}

func TestSlicesHaveNoSpareCapacity(t *testing.T) {
	is := is.New(t)
	doc := xmltest.RandomDocument(rand.New(rand.NewPCG(3, 3)), 50_000)
	data := []byte(doc)
	is.NoErr(sax.ParseBytes(data, handler.NewRelay(func(e *handler.Event) error {
		is.True(len(e.Text) == cap(e.Text) && len(e.Attrs) == cap(e.Attrs) && len(e.Namespaces) == cap(e.Namespaces))
		for _, a := range e.Attrs {
			is.Equal(len(a.Value), cap(a.Value))
		}
		return nil
	})))
	is.True(string(data) == doc) // parsed in place, and not changed
}

func TestNoAllocationOnceWarm(t *testing.T) {
	is := is.New(t)
	record := "<p:a xmlns:p='urn:p' p:k='1' k='&lt;\n'>x&amp;y\r\n<![CDATA[z]]><!--c--><?pi d?><b k=\"v\"/></p:a>\n"
	doc := []byte(declared("UTF-8") + "<r>" + strings.Repeat(record, 5000) + "</r>")
	in := new(bytes.Reader)
	p, r := sax.NewParser(handler.NewRelay(func(*handler.Event) error { return nil })), sax.NewReader(in)
	for name, parse := range map[string]func() error{
		"read":     func() error { return p.Parse(in) },
		"in place": func() error { return p.ParseBytes(doc) },
		"push": func() error {
			_ = p.Reset()
			_, _ = p.Write(doc)
			return p.Close()
		},
		"pull": func() (err error) {
			r.Reset(in)
			for err == nil {
				_, err = r.Next()
			}
			return map[bool]error{false: err}[errors.Is(err, io.EOF)]
		},
	} {
		once := func() {
			in.Reset(doc)
			if parse() != nil {
				t.Error(name, "failed")
			}
		}
		once()
		is.Equal(fmt.Sprint(name, testing.AllocsPerRun(3, once)), name+"0")
	}
}
