package filter_test

import (
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/filter"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func TestEachBranchSeesWhatAParserWouldSend(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for round := range 200 {
		doc := xmltest.EveryKind
		if round%2 == 0 {
			doc = xmltest.RandomDocument(random, 1000)
		}
		kinds := []handler.Kind{handler.Kind(random.Uint64()) | handler.KindSkippedEntity, xmltest.All}
		logs := []*xmltest.Log{xmltest.NewLog(kinds[0]), xmltest.NewLog(kinds[1])}
		is.New(t).NoErr(sax.ParseBytes([]byte(doc), filter.Tee(logs[0], filter.New(logs[1])), sax.DTDWarnings()))
		for i, log := range logs {
			is.New(t).Equal(xmltest.Diff(log.Brief, xmltest.Parse(doc, kinds[i], sax.DTDWarnings()).Brief), "")
		}
	}
}

func TestJoinedTextKeepsItsPosition(t *testing.T) {
	const doc = "<a>1<!--c-->\n2<b/></a>"
	log := xmltest.NewLog(xmltest.Content)
	is.New(t).NoErr(sax.ParseBytes([]byte(doc), filter.New(log)))
	is.New(t).Equal(log.Full, xmltest.Parse(doc, xmltest.Content).Full)
}

func TestStreamedTextIsNotHeld(t *testing.T) {
	longest := 0
	h := &handler.Funcs{OnCharacters: func(text []byte) error {
		longest = max(longest, len(text))
		return nil
	}}
	is.New(t).NoErr(sax.ParseBytes([]byte("<a>"+strings.Repeat("x", 1<<20)+"</a>"), filter.New(h), sax.StreamText()))
	is.New(t).True(0 < longest && longest <= 64<<10)
}

func TestBranchesSkipAndStopAlone(t *testing.T) {
	is := is.New(t)
	atB := func(log *xmltest.Log, answer error) handler.Content {
		return &handler.Funcs{OnEndElement: log.EndElement, OnCharacters: log.Characters, OnStartElement: func(e *handler.Element) error {
			_ = log.StartElement(e)
			if e.Name.Local == "b" {
				return answer
			}
			return nil
		}}
	}
	const doc = "<a><b><c/>x</b><d/></a>"
	skips := xmltest.NewLog(0)
	stops := xmltest.NewLog(0)
	all := xmltest.NewLog(0)
	is.NoErr(sax.ParseBytes([]byte(doc), filter.Tee(atB(skips, handler.SkipElement), atB(stops, handler.Stop), all)))
	is.Equal([]string{skips.String(), stops.String(), all.String()}, []string{"<a> <b> </b> <d> </d> </a>", "<a> <b>", `<a> <b> <c> </c> "x" </b> <d> </d> </a>`})
	is.NoErr(sax.ParseBytes([]byte("<a><b></junk>"), filter.New(atB(stops, handler.Stop))))
	is.Equal(sax.ParseBytes([]byte(doc), filter.Tee(all, atB(stops, io.ErrShortWrite))), io.ErrShortWrite)
}

func TestProblemsNeedAListener(t *testing.T) {
	is := is.New(t)
	const skipped, invalid = `<!DOCTYPE a SYSTEM "a"><a>&u;</a>`, "<!DOCTYPE a []><a/>"
	is.True(sax.ParseBytes([]byte(skipped), filter.New(handler.Base{})) != nil)
	is.True(sax.ParseBytes([]byte(invalid), filter.New(handler.Base{}), sax.Validate()) != nil)
	is.NoErr(sax.ParseBytes([]byte(invalid), filter.Tee(handler.Base{}, xmltest.NewLog(xmltest.Reports)), sax.Validate()))

	log := xmltest.NewLog(xmltest.All)
	src := filter.Problems(sax.NewReader(strings.NewReader(skipped)), log.Add)
	is.Equal(src.Listen(0), handler.ContentKinds)
	for _, want := range []handler.Kind{handler.KindStartElement, handler.KindEndElement} {
		e, err := src.Next()
		is.NoErr(err)
		is.Equal(e.Kind, want)
	}
	is.Equal(log.String(), "skipped-entity(u)")
}

// withoutB drops each b, and listens to as little as it can.
type withoutB struct{ *filter.Filter }

func (withoutB) Selects() handler.Kind { return handler.ContentKinds }

func (f withoutB) StartElement(e *handler.Element) error {
	if e.Name.Local == "b" {
		return nil
	}
	return f.Filter.StartElement(e)
}

func (f withoutB) EndElement(name handler.Name) error {
	if name.Local == "b" {
		return nil
	}
	return f.Filter.EndElement(name)
}

func TestTextAcrossDroppedElements(t *testing.T) {
	is := is.New(t)
	log := xmltest.NewLog(xmltest.All)
	is.NoErr(sax.ParseBytes([]byte("<a>1<b/>2</a>"), withoutB{filter.New(log)}))
	is.Equal(log.String(), `start-document() <a> "12" </a> end-document`)

	var sizes []int
	h := &handler.Funcs{OnCharacters: func(text []byte) error {
		sizes = append(sizes, len(text))
		return nil
	}}
	is.NoErr(sax.ParseBytes([]byte("<a>"+strings.Repeat(strings.Repeat(" ", 1024)+"<b/>", 2049)+"</a>"), withoutB{filter.New(h)}))
	is.Equal(sizes, []int{1 << 20, 1 << 20, 1024})
}
