package stdxml_test

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler/stdxml"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func decoders(doc string) map[string]*xml.Decoder {
	return map[string]*xml.Decoder{
		"tokens": xml.NewTokenDecoder(stdxml.NewTokenReader(sax.NewReader(strings.NewReader(doc)))),
		"bytes":  xml.NewDecoder(stdxml.NewReader(sax.NewReader(strings.NewReader(doc)))),
	}
}

// A node takes all that encoding/xml can give but inner XML.
type node struct {
	XMLName  xml.Name
	Attrs    []xml.Attr `xml:",any,attr"`
	Text     string     `xml:",chardata"`
	Comment  string     `xml:",comment"`
	Children []node     `xml:",any"`
}

func TestEqualsUnmarshal(t *testing.T) {
	for _, doc := range []string{
		`<?xml version="1.0"?><!DOCTYPE a [<!--in-->]><a k="&lt;">1<![CDATA[<]]><!--c--><?p?><b/>&#50;</a>`,
		`<a xmlns="d" xmlns:p="u" p:k="1" xml:lang="en"><p:b/><c xmlns=""><d/></c><p:e xmlns:p="v"/></a>`,
		`<p:a xmlns:p="q" xmlns:q="wrong" p:k="1"/>`, // a URI that is a prefix too must not be resolved twice
		`<a xmlns="xml"><b/></a>`,
		"<a>\r\né😀</a>",
	} {
		var want node
		is.New(t).NoErr(xml.Unmarshal([]byte(doc), &want))
		for name, decoder := range decoders(doc) {
			t.Run(name, func(t *testing.T) {
				var got node
				is.New(t).NoErr(decoder.Decode(&got))
				is.New(t).Equal(got, want)
			})
		}
	}
}

func TestGains(t *testing.T) {
	for _, decoder := range decoders("<?xml version='1.0' encoding='latin1'?><!DOCTYPE a [<!ENTITY e '\xe9'><!ATTLIST a k CDATA 'd'>]><a>&e;</a>") {
		var got node
		is.New(t).NoErr(decoder.Decode(&got))
		is.New(t).Equal(got.Text+got.Attrs[0].Value, "éd")
	}
	for _, decoder := range decoders(`<a><b k="1" k="2"/></a>`) {
		_, fromParser := errors.AsType[*sax.Error](decoder.Decode(new(node)))
		is.New(t).True(fromParser)
	}
}

func TestInnerXMLNeedsBytes(t *testing.T) {
	for name, decoder := range decoders(`<a>1<b k='v'/><![CDATA[<]]></a>`) {
		var got struct {
			Inner string `xml:",innerxml"`
		}
		is.New(t).NoErr(decoder.Decode(&got))
		is.New(t).Equal(got.Inner, map[string]string{"bytes": `1<b k="v"/><![CDATA[<]]>`}[name])
	}
}

func TestTokensEqualTheDecoders(t *testing.T) {
	const doc = `<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE a SYSTEM "a.dtd"><!--c--><a xmlns="u">x<?p d?></a>`
	is := is.New(t)
	ours := decoders(doc)["tokens"]
	theirs := xml.NewDecoder(strings.NewReader(doc))
	for err := error(nil); !errors.Is(err, io.EOF); {
		want, wantErr := theirs.Token()
		var got xml.Token
		got, err = ours.Token()
		is.Equal(err, wantErr)
		is.Equal(got, want)
	}
}

func TestStartInsideTheRoot(t *testing.T) {
	is := is.New(t)
	src := sax.NewReader(strings.NewReader(`<r xmlns="d" xmlns:p="u"><p:a p:k="1"><b/></p:a></r>`))
	_, err := src.Next()
	is.NoErr(err)
	var got struct {
		XMLName xml.Name
		K       string   `xml:"u k,attr"`
		B       xml.Name `xml:"d b"`
	}
	is.NoErr(xml.NewTokenDecoder(stdxml.NewTokenReader(src)).Decode(&got))
	is.Equal([]string{got.XMLName.Space, got.K, got.B.Space}, []string{"u", "1", "d"})
}

func TestPrefixedNamesWithoutNamespaces(t *testing.T) {
	var got struct {
		B string `xml:"b"`
	}
	src := sax.NewReader(strings.NewReader(`<a><dc:b>1</dc:b></a>`), sax.NoNamespaces())
	is.New(t).NoErr(xml.NewTokenDecoder(stdxml.NewTokenReader(src)).Decode(&got))
	is.New(t).Equal(got.B, "1")
}
