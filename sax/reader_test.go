package sax_test

import (
	"io"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func TestReader(t *testing.T) {
	is := is.New(t)
	r := sax.NewReader(strings.NewReader("<a>1<!--c-->2<b>3<c/></b><!--d-->4</a>" + room))
	next := func() string {
		e, err := r.Next()
		if err != nil {
			return err.Error()
		}
		return xmltest.Brief(e.Clone())
	}
	is.Equal([]string{next(), next()}, []string{"<a>", `"12"`})
	is.True(r.Skip() != nil) // not after a start
	for _, err := range r.All() {
		is.NoErr(err)
		break
	}
	is.NoErr(r.Skip())
	is.Equal(r.Listen(handler.KindComment), handler.ContentKinds)
	is.Equal([]string{next(), next(), next(), next(), next()}, []string{"</b>", "<!--d-->", "</a>", "EOF", "EOF"})

	r.Reset(strings.NewReader("<a></b>"))
	is.Equal(next(), "<a>")
	is.Equal(next(), next()) // an error stays

	r.Reset(strings.NewReader("<a><b/></a>"))
	is.NoErr(r.Close())
	_, err := r.Next()
	is.True(err != nil && err != io.EOF) //nolint:errorlint // a closed reader must not look finished
}
