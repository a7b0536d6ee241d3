package sax_test

import (
	"cmp"
	"encoding/xml"
	"io"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

var reentered = `<!DOCTYPE r [<!ENTITY e SYSTEM "e">]><r xmlns:p="u"><a k="1">x & y<b/>&e;<!--c--></a><a>z</a></r>` + room

type unmarshalFunc func()

func (f *unmarshalFunc) UnmarshalXML(d *xml.Decoder, _ xml.StartElement) error {
	(*f)()
	return d.Skip()
}

func callingHandler(inside func()) handler.Content {
	return handler.NewRelay(func(*handler.Event) error {
		inside()
		return nil
	})
}

func toRoot(r *sax.Reader) error {
	_, err := r.Next()
	return err
}

func eachRecord(src handler.Source, read func(*records.Record) error) (failure error) {
	for record, err := range records.Each(src, "a") {
		if err == nil {
			err = read(record)
		}
		failure = cmp.Or(failure, err)
	}
	return failure
}

// callbacks read all of r, and call inside from one kind of callback.
var callbacks = map[string]func(r *sax.Reader, inside func()) error{
	"Reader.Send": func(r *sax.Reader, inside func()) error { return cmp.Or(toRoot(r), r.Send(callingHandler(inside))) },
	"Reader.Decode": func(r *sax.Reader, inside func()) error {
		return cmp.Or(toRoot(r), r.Decode(new(unmarshalFunc(inside))))
	},
	"Record.Send": func(r *sax.Reader, inside func()) error {
		return eachRecord(r, func(record *records.Record) error { return record.Send(callingHandler(inside)) })
	},
	"Record.Decode": func(r *sax.Reader, inside func()) error {
		return eachRecord(r, func(record *records.Record) error { return record.Decode(new(unmarshalFunc(inside))) })
	},
	"Problems": func(r *sax.Reader, inside func()) error {
		src := filter.Problems(r, func(*handler.Event) error {
			inside()
			return nil
		})
		return eachRecord(src, func(*records.Record) error { return nil })
	},
	"Shape": func(r *sax.Reader, inside func()) error {
		element := func(*handler.Element) (int, error) {
			inside()
			return 0, nil
		}
		_, err := tree.NewBuilder(tree.Shape[int]{Element: element, Join: func(int, int) int { return 0 }}).Read(r)
		return err
	},
	"Resolver": func(r *sax.Reader, _ func()) error { return xmltest.Drain(r.All()) },
}

// fromEachCallback runs call inside each kind of callback, and gives check the outcome of the reading.
func fromEachCallback(t *testing.T, call func(t *testing.T, r *sax.Reader), check func(t *testing.T, r *sax.Reader, err error)) {
	for name, read := range callbacks {
		t.Run(name, func(t *testing.T) {
			var r *sax.Reader
			calls := 0
			inside := func() {
				calls++
				call(t, r)
			}
			resolver := entities.ResolverFunc(func(entities.Request) (*entities.Resource, error) {
				if name == "Resolver" {
					inside()
				}
				return &entities.Resource{SystemID: "e", Body: io.NopCloser(strings.NewReader("e"))}, nil
			})
			r = sax.NewReader(strings.NewReader(reentered), sax.Resolver(resolver), sax.Repair(sax.BareAmpersand), sax.KeepSource())
			check(t, r, read(r, inside))
			is.New(t).True(calls > 0)
		})
	}
}

func TestCallbacksMayAskButNotMove(t *testing.T) {
	fromEachCallback(t, func(t *testing.T, r *sax.Reader) {
		_, nextErr := r.Next()
		_, textErr := r.Text()
		_, treeErr := tree.Read(r)
		for _, err := range []error{
			nextErr, textErr, treeErr, r.Skip(), r.Decode(new(string)), r.Send(handler.Base{}), r.Close(),
			xmltest.Drain(r.All()), xmltest.Drain(records.Each(r, "b")),
		} {
			is.New(t).True(err != nil)
			contains(t, err.Error(), "in use")
		}
		r.Listen(0)
		r.Span()
		r.Depth()
		r.Raw()
		r.ValueBounds(0)
		r.Buffered()
		r.LookupPrefix("p")
		_, _ = r.Checkpoint() // there is none at some events
	}, func(t *testing.T, _ *sax.Reader, err error) { is.New(t).NoErr(err) })
}

func TestResetFromACallbackFailsTheReader(t *testing.T) {
	fromEachCallback(t, func(_ *testing.T, r *sax.Reader) { r.Reset(strings.NewReader("<x/>")) }, func(t *testing.T, r *sax.Reader, err error) {
		is := is.New(t)
		is.True(err != nil)
		contains(t, err.Error(), "in use")
		is.True(toRoot(r) != nil)
		r.Reset(strings.NewReader("<y/>"))
		is.NoErr(toRoot(r))
	})
}

func TestListenFromAHandlerTakesNoEventFromIt(t *testing.T) {
	is := is.New(t)
	r := sax.NewReader(strings.NewReader("<a>1<b/>2</a>"))
	var got []string
	is.NoErr(toRoot(r))
	is.NoErr(r.Send(handler.NewRelay(func(e *handler.Event) error {
		r.Listen(0)
		if e.Kind&handler.ContentKinds != 0 {
			got = append(got, xmltest.Brief(e))
		}
		return nil
	})))
	is.Equal(got, []string{"<a>", `"1"`, "<b>", "</b>", `"2"`, "</a>"})
}

func TestRecordCannotBeReadWhileTheReaderSends(t *testing.T) {
	r := sax.NewReader(strings.NewReader("<a>1</a>"))
	is.New(t).NoErr(eachRecord(r, func(record *records.Record) error {
		return r.Send(callingHandler(func() {
			_, err := record.Text()
			is.New(t).True(err != nil)
		}))
	}))
}

func TestLoopOverRecordsFollowsAReaderThatItsBodyMoves(t *testing.T) {
	is := is.New(t)
	r := sax.NewReader(strings.NewReader(`<r><g n="1"><a/></g><g n="2"><a/></g></r>`))
	var groups []string
	is.NoErr(eachRecord(r, func(record *records.Record) error {
		groups = append(groups, string(record.Ancestors()[1].Attrs[0].Value))
		return cmp.Or(toRoot(r), toRoot(r), toRoot(r)) // </a></g> and the next tag
	}))
	is.Equal(groups, []string{"1", "2"})
}

type skipped struct{}

func (*skipped) UnmarshalXML(d *xml.Decoder, _ xml.StartElement) error { return d.Skip() }
