package beamio_test

import (
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"
	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/beamio"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/xml"
)

// A book decodes itself with the decoder of our package xml.
type book struct {
	Creator string `xml:"dc:creator"`
}

func (b *book) UnmarshalXML(d *xml.Decoder, start xml.StartElement) error {
	type plain book
	err := d.DecodeElement((*plain)(b), &start)
	b.Creator = strings.ToUpper(b.Creator)
	return err
}

func creatorOf(b book) string { return b.Creator }

var rejectUnknown = beamio.ParserOptions("reject-unknown", sax.RejectUnknown())

func TestTagsAndOptionsHoldInsideOurMethod(t *testing.T) {
	name := write(t, []byte(`<shelf xmlns:dc="urn:dc">
		<book><dc:creator>Austen</dc:creator></book>
		<book><dc:creator>Eliot</dc:creator><unknown/></book>
	</shelf>`))
	_, err := run(func(s beam.Scope) {
		good, bad := beamio.ReadWithFailures[book](s, name, "book", rejectUnknown)
		passert.Equals(s, beam.ParDo(s, creatorOf, good), "AUSTEN")
		passert.Count(s, bad, "failures", 1)
	})
	is.New(t).NoErr(err)
}
