package sax_test

import (
	"errors"
	"io"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func TestNamesAsInAPath(t *testing.T) {
	type item struct {
		Link     string       `xml:"{}link"`
		Atom     string       `xml:"{urn:atom}link"`
		Written  string       `xml:"dc:creator"`
		Ordinary string       `xml:"creator"`
		Date     string       `xml:"dc:date"`
		Lang     string       `xml:"xml:lang,attr"`
		Title    records.Text `xml:"title"`
	}
	var got item
	is.New(t).NoErr(sax.Unmarshal([]byte(`<item xml:lang="de" xmlns:dc="urn:dc" xmlns:a="urn:atom"><link>1</link><a:link>2</a:link>
		<dc:creator>3</dc:creator><dc:date>4</dc:date><title>a <i>b</i> c</title></item>`), &got))
	is.New(t).Equal(got, item{Link: "1", Atom: "2", Ordinary: "3", Date: "4", Lang: "de", Title: "a b c"})
}

type order struct {
	Lines []struct {
		Price int `xml:"price,attr"`
	} `xml:"line"`
}

func TestDecodeErrorSaysWhereAndWhat(t *testing.T) {
	is := is.New(t)
	err := sax.Unmarshal([]byte("<o>\n<line price='1'/> <line price='ten'/></o>"), new(order))
	fault, ok := errors.AsType[*sax.DecodeError](err)
	is.True(ok && errors.Is(err, strconv.ErrSyntax))
	is.Equal([]string{fault.Position.String(), fault.Field, fault.Text}, []string{"2:19", "order.Lines.Price", "ten"})
}

func TestUnmarshalRefuses(t *testing.T) {
	for name, err := range map[string]error{
		"no pointer":     sax.Unmarshal([]byte("<a/>"), order{}),
		"nil":            sax.Unmarshal([]byte("<a/>"), nil),
		"nil interface":  sax.Unmarshal([]byte("<a/>"), new(any)),
		"after the root": sax.Unmarshal([]byte("<a/><"), new(order)),
		"two elements":   sax.Unmarshal([]byte("<a/><a/>"), new(order), sax.Fragment()),
		"unread entity":  sax.Unmarshal([]byte("<!DOCTYPE a SYSTEM 'a'><a>&e;</a>"), new(string)),
		"nil reader":     sax.UnmarshalRead(nil, new(order)),
	} {
		if err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestInnerXMLStandsWithoutTheDTD(t *testing.T) {
	var got struct {
		Inner string `xml:",innerxml"`
	}
	is.New(t).NoErr(sax.Unmarshal([]byte(`<!DOCTYPE a [<!ENTITY e "<b>&#38;lt;</b>">]><a>x&e;</a>`), &got))
	is.New(t).Equal(got.Inner, "x<b>&lt;</b>")
}

type nested struct {
	Inner *nested `xml:"a"`
}

func TestDecodingDepthCostsNoStack(t *testing.T) {
	const depth = 300_000
	var root nested
	is.New(t).NoErr(sax.Unmarshal([]byte(strings.Repeat("<a>", depth)+strings.Repeat("</a>", depth)), &root, sax.MaxDepth(depth)))
	count := 0
	for n := &root; n != nil; n = n.Inner {
		count++
	}
	is.New(t).Equal(count, depth)
}

func TestPlansAreSharedByGoroutines(t *testing.T) {
	type fresh struct {
		N    int     `xml:"n,attr"`
		Kids []fresh `xml:"a"`
	}
	var all sync.WaitGroup
	for n := range 8 {
		all.Go(func() {
			var got fresh
			err := sax.Unmarshal([]byte("<a><a n='"+strconv.Itoa(n)+"'/></a>"), &got)
			if err != nil || got.Kids[0].N != n {
				t.Error(got, err)
			}
		})
	}
	all.Wait()
}

// Reading on would be an error, as it would block on a live connection.
func TestElementMethodsReadNoFurther(t *testing.T) {
	const doc = `<s xmlns:t="urn:t"><m type="t:Dog">a<b>c</b></m>`
	log := xmltest.NewLog(xmltest.Content)
	for want, read := range map[string]func(r *sax.Reader) (string, error){
		"ac": (*sax.Reader).Text,
		"a": func(r *sax.Reader) (text string, err error) {
			err = r.Decode(&text)
			return text, err
		},
		`<m xmlns:t="urn:t" type="t:Dog"> "a" <b> "c" </b> </m>`: func(r *sax.Reader) (string, error) {
			err := r.Send(log)
			return log.String(), err
		},
	} {
		is := is.New(t)
		r := sax.NewReader(io.MultiReader(strings.NewReader(doc), readFunc(func([]byte) (int, error) {
			t.Error("it has read past the element")
			return 0, io.EOF
		})))
		_, err := read(r)
		is.True(err != nil) // no element has started
		_, rootErr := r.Next()
		_, err = r.Next()
		is.NoErr(errors.Join(rootErr, err))
		uri, bound := r.LookupPrefix("t")
		_, other := r.LookupPrefix("z")
		is.True(uri == "urn:t" && bound && !other)
		got, err := read(r)
		is.NoErr(err)
		is.Equal(got, want)
	}
}

func TestReaderGoesOnAfterABadElement(t *testing.T) {
	r := sax.NewReader(strings.NewReader("<r><n>1</n><n>x<deep/></n><n>&</n></r>"), sax.Repair(sax.BareAmpersand))
	r.Listen(handler.ContentKinds | handler.KindWarning)
	var got []string
	for e, err := range r.All() {
		is.New(t).NoErr(err)
		got = append(got, xmltest.Brief(e))
		if n := 0; e.Kind == handler.KindStartElement && e.Name.Local == "n" {
			got = append(got, strconv.FormatBool(r.Decode(&n) == nil))
		}
	}
	is.New(t).Equal(strings.Join(got, " "), "<r> <n> true <n> false <n> false warning(1:30 syntax/bare-ampersand) </r>")
}
