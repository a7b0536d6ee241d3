package sax_test

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func TestReadingAnEmptyFileAgainIsNotFree(t *testing.T) {
	doc := `<!DOCTYPE a [<!ENTITY e SYSTEM "e">]><a>` + strings.Repeat("&e;", 200) + "</a>"
	resolver := sax.Resolver(entities.FS(fstest.MapFS{"e": {}}))
	log := xmltest.Parse(doc, xmltest.Content, resolver, sax.AmplificationStart(20_000), sax.MaxAmplification(1))
	is.New(t).Equal(log.Fault().Code, lexer.AmplificationLimit)
}

func TestUnmarshalXMLIsNotGivenALongNamespaceWithoutEnd(t *testing.T) {
	doc := `<r xmlns:p="` + strings.Repeat("u", 100_000) + `">` + strings.Repeat(`<b><p:c/></b>`, 200) + "</r>"
	var v struct {
		B []skipped `xml:"b"`
	}
	contains(t, fmt.Sprint(sax.Unmarshal([]byte(doc), &v)), "over and over")
}

func TestCheckpointWhoseTagsOverlapIsRefused(t *testing.T) {
	for secondTag, sound := range map[int]bool{3: true, 2: false} {
		text := fmt.Sprintf("saxifrage-checkpoint/1;prolog=0,1,1,0;open=0,1,1,3;open=%d,1,4,3;at=6,1,7,6;state=0,0,6,0", secondTag)
		text += fmt.Sprintf(";check=%08x", crc32.ChecksumIEEE([]byte(text)))
		is.New(t).Equal(new(sax.Checkpoint).UnmarshalText([]byte(text)) == nil, sound)
	}
}

type overcountingReader struct{}

func (overcountingReader) Read(b []byte) (int, error) { return len(b) + 1, io.EOF }

func TestReaderThatCountsTooManyBytesIsAnError(t *testing.T) {
	contains(t, fmt.Sprint(sax.Parse(overcountingReader{}, handler.Base{})), "impossible count")
}

func TestProblemsThatWaitForAnElementsEndAreBounded(t *testing.T) {
	r := sax.NewReader(strings.NewReader("<a>"+strings.Repeat("<b>& </b>", 100_001)+"</a>"), sax.Repair(sax.BareAmpersand))
	r.Listen(handler.KindWarning)
	contains(t, fmt.Sprint(errors.Join(toRoot(r), r.Send(handler.Base{}))), "limit of 100000 problems")
}

func TestStandaloneIsYesOrNo(t *testing.T) {
	is.New(t).Equal(xmltest.Parse("<?xml version='1.0' standalone='maybe'?><a/>", xmltest.Content).Fault().Code, lexer.Malformed)
}
