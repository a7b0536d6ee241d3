package sax_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func pulledRaw(doc []byte, size int, kinds handler.Kind, opts options) (joined []byte, err error) {
	r := sax.NewReader(xmltest.InPieces(doc, size), opts...)
	r.Listen(kinds)
	for err == nil {
		_, err = r.Next()
		joined = append(joined, r.Raw()...)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return joined, err
}

type selected struct {
	*handler.Relay
	kinds handler.Kind
}

func (s selected) Selects() handler.Kind { return s.kinds }

func pushedRaw(doc []byte, size int, kinds handler.Kind, opts options) (joined []byte, err error) {
	var p *sax.Parser
	p = sax.NewParser(selected{handler.NewRelay(func(*handler.Event) error {
		joined = append(joined, p.Raw()...)
		return nil
	}), kinds &^ handler.KindLocator}, opts...)
	for piece := range slices.Chunk(doc, size) {
		if _, err := p.Write(piece); err != nil {
			return nil, err
		}
	}
	err = p.Close()
	return append(joined, p.Raw()...), err
}

// checkRaw holds that the joined Raw is doc, if that can be read at all.
func checkRaw(t *testing.T, doc []byte, sizes []int, kinds handler.Kind, opts ...sax.Option) (err error) {
	t.Helper()
	for _, size := range sizes {
		for _, way := range []func([]byte, int, handler.Kind, options) ([]byte, error){pulledRaw, pushedRaw} {
			joined, err := way(doc, size, kinds|xmltest.Reports, append(opts, sax.KeepSource()))
			if err != nil {
				return err
			}
			if !bytes.Equal(joined, doc) {
				t.Fatalf("in pieces of %d, with %v:\n got %.600q\nwant %.600q", size, kinds, joined, doc)
			}
		}
	}
	return nil
}

func TestRawJoinsToTheSuite(t *testing.T) {
	for _, c := range xmltest.Suite(t) {
		if c.Type == "valid" || c.Type == "invalid" {
			for _, kinds := range []handler.Kind{xmltest.All, xmltest.Content} {
				is.New(t).NoErr(checkRaw(t, []byte(c.Document), []int{1, 5, 4096}, kinds, c.Options(kinds == xmltest.All)...))
			}
		}
	}
}

func TestRawJoinsToTheCorpus(t *testing.T) {
	xmltest.Corpus(t, func(t *testing.T, doc []byte) {
		is.New(t).NoErr(checkRaw(t, doc, []int{61, 1 << 20}, xmltest.Content))
	})
}

func TestRawJoinsToRandomDocuments(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 9))
	for round := range 400 {
		encoding := xmltest.Encodings[round%len(xmltest.Encodings)]
		doc := xmltest.RandomRecords(random, encoding, random.IntN(20+round%20/19*3000))
		if round%4 == 0 {
			doc = xmltest.RandomDocument(random, 1000)
		}
		sizes, kinds := []int{1 + random.IntN(9), 1 + random.IntN(9000)}, handler.Kind(random.Uint64())
		is.New(t).NoErr(checkRaw(t, []byte(xmltest.Encode(encoding, doc)), sizes, kinds))
		messy := []byte(xmltest.Encode(encoding, xmltest.Damage(random, doc)+"junk"))
		_ = checkRaw(t, messy, sizes, kinds, optionsFrom(random.Uint32()&^(0xF<<18)|uint32(sax.AllRepairs))...) // some cannot be repaired
	}
}

func TestRawOfEachEvent(t *testing.T) {
	r := sax.NewReader(strings.NewReader("<!DOCTYPE a [<!ENTITY e '<c/>'>]> <a k = 'v'>x&lt;<!--c--><b/>&e;<s>skipped</s ></a>\n"), sax.KeepSource())
	var got []string
	for e, err := range r.All() {
		is.New(t).NoErr(err)
		got = append(got, string(r.Raw()))
		if e.Name.Local == "s" && e.Kind == handler.KindStartElement {
			is.New(t).NoErr(r.Skip())
		}
	}
	is.New(t).Equal(append(got, string(r.Raw())),
		[]string{"<!DOCTYPE a [<!ENTITY e '<c/>'>]> <a k = 'v'>", "x&lt;", "<!--c--><b/>", "", "&e;", "", "<s>", "</s >", "</a>", "\n"})
}

func TestValueBounds(t *testing.T) {
	for _, encoding := range xmltest.Encodings {
		is := is.New(t)
		doc := declared(encoding) + `<!DOCTYPE a [<!ATTLIST a d CDATA "x">]><a k = '表&lt;' xmlns:p="u" p:l=""/>`
		r := sax.NewReader(strings.NewReader(xmltest.Encode(encoding, doc)), sax.KeepSource())
		_, err := r.Next()
		is.NoErr(err)
		for i, want := range []string{"表&lt;", ""} {
			from, to, ok := r.ValueBounds(i)
			is.True(ok)
			is.Equal(string(r.Raw()[from:to]), strings.TrimPrefix(xmltest.Encode(encoding, want), "\xff\xfe"))
		}
		for _, nowhere := range []int{-1, 2, 3} {
			_, _, ok := r.ValueBounds(nowhere)
			is.True(!ok)
		}
	}
}

func TestBuffered(t *testing.T) {
	const rest = "\x16\x03\xff binary \x00</not xml"
	stop := &handler.Funcs{OnEndElement: func(handler.Name) error { return handler.Stop }}
	for _, encoding := range xmltest.Encodings {
		for _, size := range []int{1, 9, 9000} {
			is := is.New(t)
			doc := []byte(xmltest.Encode(encoding, declared(encoding)+"<stream>"+strings.Repeat("表", 99)+"<starttls/>") + rest)
			remains := func(parts ...io.Reader) string {
				all, err := io.ReadAll(io.MultiReader(parts...))
				is.NoErr(err)
				return string(all)
			}

			input := xmltest.InPieces(doc, size)
			r := sax.NewReader(input)
			for e, err := range r.All() {
				is.NoErr(err)
				if e.Kind == handler.KindEndElement {
					break
				}
			}
			is.Equal(remains(r.Buffered(), input), rest)

			input = xmltest.InPieces(doc, size)
			p := sax.NewParser(stop)
			is.NoErr(p.Parse(input))
			is.Equal(remains(p.Buffered(), input), rest)

			p = sax.NewParser(stop)
			_, err := p.Write(doc)
			is.NoErr(err)
			is.Equal(remains(p.Buffered()), rest)
		}
	}
}
