package filter_test

import (
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func TestRoute(t *testing.T) {
	is := is.New(t)
	picked := xmltest.NewLog(xmltest.Content)
	rest := xmltest.NewLog(xmltest.Content)
	sum := 0
	handlers := map[string]handler.Content{"b": picked, "n": records.Into(func(n int) error {
		sum += n
		return nil
	})}
	route := filter.Route(func(e *handler.Element) handler.Content { return handlers[e.Name.Local] }, rest)
	is.NoErr(sax.ParseBytes([]byte(`<a xmlns:p="u">x<b><n>100</n></b>y<n>1</n><c><n>2</n></c></a>`), route))
	is.Equal(picked.String(), `<b xmlns:p="u"> <n> "100" </n> </b>`)
	is.Equal(rest.String(), `<a xmlns:p="u"> "xy" <c> </c> </a>`)
	is.Equal(sum, 3)
}

type typeReader struct {
	handler.Base
	handler.Prefixes
	found []string
}

func (h *typeReader) StartElement(*handler.Element) error {
	uri, _ := h.LookupPrefix("t")
	h.found = append(h.found, uri)
	return nil
}

func TestPrefixes(t *testing.T) {
	var h typeReader
	is.New(t).NoErr(sax.ParseBytes([]byte(`<a><b xmlns:t="1"><c xmlns:t="2"/><d/></b><e/></a>`), &h))
	is.New(t).Equal(h.found, []string{"", "1", "2", "1", ""})
}

func TestReusedFilterStartsAfresh(t *testing.T) {
	log := xmltest.NewLog(xmltest.Content)
	p := sax.NewParser(withoutB{filter.New(log)})
	is.New(t).True(p.Parse(strings.NewReader("<a>old<b/><")) != nil)
	log.Brief = nil
	is.New(t).NoErr(p.Parse(strings.NewReader("<a>new</a>")))
	is.New(t).Equal(log.String(), `<a> "new" </a>`)
}

func TestRouteKeepsAPickedElementsDeclarationsFromTheNext(t *testing.T) {
	var declared []int
	picked := &handler.Funcs{OnStartElement: func(e *handler.Element) error {
		declared = append(declared, len(e.Namespaces))
		return nil
	}}
	route := filter.Route(func(e *handler.Element) handler.Content {
		if e.Name.Local == "a" {
			return picked
		}
		return nil
	}, nil)
	is.New(t).NoErr(sax.ParseBytes([]byte(`<r xmlns:p="u"><a xmlns:q="v"/><a/></r>`), route))
	is.New(t).Equal(declared, []int{2, 1})
}
