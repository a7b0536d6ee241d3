package sax_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/parallel"
)

// decodeEveryWay decodes the root of doc, and fails the test unless each way gives the same.
func decodeEveryWay[T any](t *testing.T, doc string, opts ...sax.Option) (want T, wantErr error) {
	t.Helper()
	wantErr = sax.Unmarshal([]byte(doc), &want, opts...)
	reader := func() *sax.Reader { return sax.NewReader(xmltest.InPieces([]byte(doc), 3), opts...) }
	for name, decode := range map[string]func(v *T) error{
		"Reader.Decode": func(v *T) error {
			r := reader()
			return errors.Join(toRoot(r), r.Decode(v))
		},
		"records.Decode": func(v *T) (err error) {
			for *v, err = range records.Decode[T](reader(), "/*") {
			}
			return err
		},
		"parallel.Decode": func(v *T) (err error) {
			for *v, err = range parallel.Decode[T](strings.NewReader(doc), "/*", opts...) {
			}
			return err
		},
		"records.Into": func(v *T) error {
			return sax.ParseBytes([]byte(doc), records.Into(func(got T) error {
				*v = got
				return nil
			}), opts...)
		},
		"Node.Decode": func(v *T) error {
			root, err := tree.Read(reader())
			return errors.Join(err, root.Decode(v))
		},
	} {
		var got T
		err := decode(&got)
		gotXML, _ := xml.Marshal(got) // a type that cannot be written gives nothing both times
		wantXML, _ := xml.Marshal(want)
		if (err == nil) != (wantErr == nil) || err == nil && string(gotXML) != string(wantXML) {
			t.Errorf("%s of %s gives %s, %v; Unmarshal gives %s, %v", name, doc, gotXML, err, wantXML, wantErr)
		}
	}
	return want, wantErr
}

const xsi = ` xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"`

func TestRejectUnknown(t *testing.T) {
	type order struct {
		ID    int          `xml:"id,attr"`
		Items []string     `xml:"items>item"`
		Note  records.Text `xml:"note"`
		Extra struct {
			Inner string `xml:",innerxml"`
		} `xml:"extra"`
	}
	for content, unknown := range map[string]string{
		`<items xml:lang="en"><item xsi:type="t">1</item></items><note>a <i k="v">b</i></note><extra><x k="v"/></extra>`: "",
		`<item/>`:                           "element <item>",
		`<items><other/></items>`:           "element <other>",
		`<items><item>1<b/></item></items>`: "element <b>",
		`<items n="1"/>`:                    `attribute "n"`,
		`<items><item unit="kg"/></items>`:  `attribute "unit"`,
		`<extra k="v"/>`:                    `attribute "k"`,
	} {
		doc := `<order id="1"` + xsi + ">" + content + "</order>"
		_, err := decodeEveryWay[order](t, doc)
		is.New(t).NoErr(err)
		_, err = decodeEveryWay[order](t, doc, sax.RejectUnknown())
		_, isDecodeError := errors.AsType[*sax.DecodeError](err)
		is.New(t).Equal(isDecodeError, unknown != "")
		contains(t, fmt.Sprint(err), unknown)
	}
}

func TestRejectUnknownSpellsTagsThatCannotMatch(t *testing.T) {
	for want, v := range map[string]any{
		`write "id,attr"`: new(struct {
			F string `xml:"@id"`
		}),
		`write "a>b,omitempty"`: new(struct {
			F string `xml:"a/b,omitempty"`
		}),
		`write ",chardata"`: new(struct {
			F string `xml:"#text"`
		}),
		`field tagged "k,attr"`: new(struct {
			F string `xml:"a/@k"`
		}),
	} {
		is.New(t).NoErr(sax.Unmarshal([]byte("<r/>"), v))
		contains(t, fmt.Sprint(sax.Unmarshal([]byte("<r/>"), v, sax.RejectUnknown())), want)
	}
}

func TestSchemaValues(t *testing.T) {
	is := is.New(t)
	type reply struct {
		Count *int       `xml:"count"`
		List  []*int     `xml:"item"`
		Ends  *time.Time `xml:"ends"`
		Last  time.Time  `xml:"last"`
	}
	got, err := decodeEveryWay[reply](t, "<r"+xsi+`><count xsi:nil="true"/><item xsi:nil="false">1</item><item xsi:nil=" 1 "/><ends xsi:nil="1"/><last xsi:nil="1"/></r>`, sax.SchemaValues())
	is.NoErr(err)
	is.True(got.Count == nil && len(got.List) == 2 && *got.List[0] == 1 && got.List[1] == nil && got.Ends == nil && got.Last.IsZero())
	got, _ = decodeEveryWay[reply](t, "<r"+xsi+`><count xsi:nil="true"/></r>`)
	is.True(got.Count != nil) // as in encoding/xml
	got, err = decodeEveryWay[reply](t, "<r"+xsi+`><count xsi:nil="true"> </count></r>`, sax.SchemaValues(), sax.RejectUnknown())
	is.True(err == nil && got.Count == nil)
	_, err = decodeEveryWay[reply](t, "<r"+xsi+`><count xsi:nil="true"><n/></count></r>`, sax.SchemaValues(), sax.RejectUnknown())
	contains(t, fmt.Sprint(err), "no field takes the element <n>")

	for text, want := range map[string]string{
		"2026-12-31": "2026-12-31T00:00:00Z", "2026-12-31Z": "2026-12-31T00:00:00Z", "2026-12-31-05:00": "2026-12-31T00:00:00-05:00",
		"\n 2026-12-31T23:59:01.5 ": "2026-12-31T23:59:01.5Z", "2026-12-31T23:59:01+01:00": "2026-12-31T23:59:01+01:00",
		"2026-12-31T24:00:00": "2027-01-01T00:00:00Z", "2026-02-30": "", "31.12.2026": "", "2026-12-31T24:00:00.5": "",
		"2026-12-31T3:04:05": "", "2026-12-31T03:04:05,5": "", "2026-12-31T03:04:05+24:00": "", "2026-12-31+14:01": "", "2026-12-31+01:60": "",
		"2026-12-31T03:04:05-14:00": "2026-12-31T03:04:05-14:00",
	} {
		got, err := decodeEveryWay[reply](t, "<r><last>"+text+"</last></r>", sax.SchemaValues())
		is.Equal(err == nil, want != "")
		is.True(err != nil || got.Last.Format(time.RFC3339Nano) == want)
	}
}

type endless string

func (e endless) Read(b []byte) (int, error) {
	return copy(b, strings.Repeat(string(e), len(b)/len(e))), nil
}

func TestMaxRecordSize(t *testing.T) {
	type record struct {
		B []string `xml:"b"`
	}
	isLimit := func(err error) bool {
		fault, ok := errors.AsType[*sax.Error](err)
		return ok && fault.Code == lexer.RecordSizeLimit && fault.Option == "sax.MaxRecordSize"
	}
	const dtd = `<!DOCTYPE r [<!ENTITY e "0123456789">]>`
	skipped := "<c>" + strings.Repeat("<d>skipped</d>", 999) + "</c>"
	for content, size := range map[string]int64{"<b>text</b>": 18, "<b>text</b>" + skipped: 25, "<b>&e;</b>": 47} {
		for _, piece := range []int{1, 1 << 20} {
			doc := []byte(dtd + "<r><x>" + strings.Repeat("between ", 99) + "</x><a>" + content + "</a></r>" + room)
			decode := func(limit int64) error {
				return xmltest.Drain(records.Decode[record](sax.NewReader(xmltest.InPieces(doc, piece), sax.MaxRecordSize(limit)), "a"))
			}
			if err := decode(size + 4); err != nil || !isLimit(decode(size-5)) {
				t.Errorf("%.20s in pieces of %d: %v, then %v", content, piece, err, decode(size-5))
			}
		}
	}
	for _, content := range []endless{"text", "<b/>", "<!--c-->"} {
		source := func() io.Reader { return io.MultiReader(strings.NewReader("<a><b>"), content) }
		is.New(t).True(isLimit(sax.UnmarshalRead(source(), new(struct {
			B records.Text `xml:"b"`
		}), sax.MaxRecordSize(1000))))
		is.New(t).True(isLimit(eachRecord(sax.NewReader(source(), sax.MaxRecordSize(1000)), func(r *records.Record) error {
			_, err := r.Raw()
			return err
		})))
	}
}
