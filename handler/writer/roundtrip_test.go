package writer_test

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

const kept = xmltest.Markup | handler.DTDKinds | handler.KindSkippedEntity | handler.KindStartPrefix | handler.KindEndPrefix

// roundTrip holds that doc, written and read again, gives the same events, and is written the same
// a second time. It returns the error of the first pass.
func roundTrip(t *testing.T, doc string, opts ...sax.Option) error {
	t.Helper()
	var once, twice strings.Builder
	if err := sax.ParseBytes([]byte(doc), writer.New(&once), opts...); err != nil {
		return err
	}
	is := is.New(t)
	is.NoErr(sax.ParseBytes([]byte(once.String()), writer.New(&twice), opts...))
	is.Equal(xmltest.Diff(xmltest.ParseBriefly(once.String(), kept, opts...), xmltest.ParseBriefly(doc, kept, opts...)), "")
	is.True(once.String() == twice.String())
	return nil
}

func TestRoundTripOfRandomDocuments(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		is.New(t).NoErr(roundTrip(t, xmltest.RandomDocument(random, 1500)))
	}
}

func TestRoundTripOfTheSuite(t *testing.T) {
	for _, c := range xmltest.Suite(t) {
		if c.Type == "valid" || c.Type == "invalid" {
			t.Run(c.ID, func(t *testing.T) { is.New(t).NoErr(roundTrip(t, c.Document, c.Options(true)...)) })
		}
	}
}

func TestRoundTripOfTheCorpus(t *testing.T) {
	xmltest.Corpus(t, func(t *testing.T, doc []byte) { is.New(t).NoErr(roundTrip(t, string(doc))) })
}

func FuzzRoundTrip(f *testing.F) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 8 {
		f.Add(xmltest.RandomDocument(random, 300), false)
	}
	f.Add(xmltest.EveryKind, true)
	f.Fuzz(func(t *testing.T, doc string, noNamespaces bool) {
		opts := []sax.Option{sax.AmplificationStart(100_000)}
		if noNamespaces {
			opts = append(opts, sax.NoNamespaces())
		}
		// Only an entity can put into a comment or an instruction what cannot be written there.
		if err := roundTrip(t, doc, opts...); errors.Is(err, writer.ErrMalformed) && !strings.Contains(err.Error(), "cannot hold") {
			t.Fatal(err)
		}
	})
}
