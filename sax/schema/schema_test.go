package schema_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/schema"
)

// load takes the content of a schema document.
func load(body string) (*schema.Schema, error) {
	doc := `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t">` + body + `</xs:schema>`
	return schema.Load(entities.FS(fstest.MapFS{"s.xsd": {Data: []byte(doc)}}), "s.xsd")
}

func invoices(t testing.TB) *schema.Schema {
	t.Helper()
	s, err := schema.Load(entities.Dir("../../examples/schema/schemas"), "invoice.xsd")
	is.New(t).NoErr(err)
	return s
}

const (
	invoiceHead = `<Invoice xmlns="urn:example:invoice" currency="EUR">` + "\n<IssueDate>2026-12-24</IssueDate>\n"
	invoice     = invoiceHead + `<Line number="1"><Item>tea</Item><Amount>2.50</Amount></Line>` + "\n" +
		`<Line number="2"><Item>milk</Item><Amount>1</Amount></Line>` + "\n</Invoice>"
)

// faultsOf returns the faults that a filter finds, and holds that a source finds the same.
func faultsOf(t *testing.T, s *schema.Schema, doc string) (faults []string) {
	t.Helper()
	var fromSource []string
	skipper := &handler.Funcs{
		OnStartElement: func(*handler.Element) error { return handler.SkipElement },
		OnInvalid: func(e *sax.Error) error {
			faults = append(faults, e.Error())
			return nil
		},
	}
	is.New(t).NoErr(sax.Parse(xmltest.InPieces([]byte(doc), 3), s.Filter(skipper), sax.StreamText()))
	_, err := tree.Read(filter.Problems(s.Source(sax.NewReader(strings.NewReader(doc))), func(e *handler.Event) error {
		fromSource = append(fromSource, e.Problem.Error())
		return nil
	}))
	is.New(t).NoErr(err)
	is.New(t).Equal(fromSource, faults)
	return faults
}

func TestOneFaultGivesOneError(t *testing.T) {
	s := invoices(t)
	is.New(t).Equal(faultsOf(t, s, invoice), nil)
	for _, c := range []struct{ old, new, want string }{
		{"2026-12-24", "banana", `2:1: <IssueDate> is "banana"; expected a date such as 2026-12-31`},
		{"2.50", "-2", `3:34: <Amount> is "-2"; expected at least 0 (minInclusive)`},
		{"tea", strings.Repeat("é", 36), `3:18: <Item> is "` + strings.Repeat("é", 20)},
		{"EUR", "eur", `1:1: the attribute currency of <Invoice> is "eur"; expected a value that matches the pattern [A-Z]{3}`},
		{` currency="EUR"`, "", "1:1: <Invoice> lacks the required attribute currency"},
		{" currency", ` xmlns:i="urn:i" i:currency`, `1:1: the attribute i:currency of <Invoice> is in the namespace "urn:i"; expected it in no namespace`},
		{"<IssueDate>2026-12-24</IssueDate>", "", "3:1: <Line> cannot stand here in <Invoice>; expected <IssueDate>"},
		{"<Item>tea</Item>", "<Itme>tea</Itme>", "3:18: <Itme> cannot stand here in <Line>; expected <Item>"},
		{"<Item>tea</Item><Amount>2.50</Amount>", "<Amount>2.50</Amount><Item>tea</Item>", "3:18: <Amount> cannot stand here in <Line>; expected <Item>"},
		{"<Amount>1</Amount>", "", "4:35: <Line> ends too early; expected <Amount>"},
		{"example:invoice", "example:v2", `1:1: <Invoice> is in the namespace "urn:example:v2"; expected it in the namespace "urn:example:invoice"`},
		{"<Item>", `<Item xmlns="">`, `3:18: <Item> is in no namespace; expected it in the namespace "urn:example:invoice"`},
		{`number="2"`, `number="+01"`, `4:1: <Line> has the key "+01", which stands already at 3:1; the constraint "lineNumber" wants it once`},
		{"2.50", "2<b/>.<b/>", "3:43: <Amount> may hold only text, but has the element <b>"},
	} {
		faults := faultsOf(t, s, strings.Replace(invoice, c.old, c.new, 1))
		if len(faults) != 1 || !strings.HasPrefix(faults[0], c.want) {
			t.Errorf("with %q: got %q, want %q", c.new, faults, c.want)
		}
	}
}

func TestAnInvalidRecordIsNotGiven(t *testing.T) {
	type line struct{ Item string }
	var got []string
	src := invoices(t).Source(sax.NewReader(strings.NewReader(strings.Replace(invoice, "<Amount>1</Amount>", "", 1))))
	for l, err := range records.Decode[line](src, "//Line") {
		if fault, ok := errors.AsType[*sax.Error](err); ok {
			l.Item = fault.Class.String()
		}
		got = append(got, l.Item)
	}
	is.New(t).Equal(got, []string{"tea", lexer.Validity.String()})
}

func TestASourceMustStartAtTheRoot(t *testing.T) {
	is := is.New(t)
	reader := sax.NewReader(strings.NewReader(invoice))
	_, err := reader.Next()
	is.NoErr(err)
	_, err = invoices(t).Source(reader).Next()
	is.True(strings.Contains(fmt.Sprint(err), "inside an element already"))
}

func TestEventsPassUnchanged(t *testing.T) {
	s, err := load(`<xs:import namespace="urn:t"/><xs:element name="r"/>`)
	is.New(t).NoErr(err)
	const doc = `<!DOCTYPE r [<!ENTITY e "x">]><!--c--><r xmlns:p="urn:p" p:k="v">a&e;<![CDATA[b]]><?p d?><p:b/></r>`
	for _, kinds := range []handler.Kind{handler.ContentKinds, ^handler.Kind(0)} {
		want, got := xmltest.NewLog(kinds), xmltest.NewLog(kinds)
		is.New(t).NoErr(errors.Join(sax.ParseBytes([]byte(doc), want), sax.ParseBytes([]byte(doc), s.Filter(got))))
		is.New(t).Equal(got.Full, want.Full)
	}
}

func TestManyGoroutinesShareASchema(t *testing.T) {
	s := invoices(t)
	var all sync.WaitGroup
	for range 4 {
		all.Go(func() {
			if err := s.Validate(strings.NewReader(invoice)); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
}

func TestLiveMemoryIsFlat(t *testing.T) {
	s, record := invoices(t), "<Line><Item>"+strings.Repeat("tea ", 8)+"</Item><Amount>2.50</Amount></Line>"
	xmltest.CheckFlatMemory(t, invoiceHead, record, "</Invoice>", func(doc io.Reader) error {
		return xmltest.Drain(records.Decode[struct{ Item string }](s.Source(sax.NewReader(doc)), "//Line"))
	})
}

// chain returns so many definitions, in each of which "#" is its number and "@" that of the next.
func chain(n int, definition string) string {
	var all strings.Builder
	for i := range n {
		all.WriteString(strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(definition))
	}
	return all.String()
}

func BenchmarkMessage(b *testing.B) {
	s := invoices(b)
	doc := invoiceHead + chain(40, `<Line number="@"><Item>tea</Item><Amount>2.50</Amount></Line>`) + "</Invoice>"
	b.SetBytes(int64(len(doc)))
	b.ReportAllocs()
	for b.Loop() {
		if err := s.Validate(strings.NewReader(doc)); err != nil {
			b.Fatal(err)
		}
	}
}
