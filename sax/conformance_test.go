package sax_test

import (
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// The canonical outputs are compared in cmd/saxifrage.
func TestConformance(t *testing.T) {
	for _, c := range xmltest.Suite(t) {
		t.Run(c.ID, func(t *testing.T) {
			t.Parallel()
			is := is.New(t)
			sizes := []int{1, 3, 64, len(c.Document) + 1}
			alone := xmltest.ParseInPieces(t, c.Document, sizes, xmltest.All, c.Options(false)...)
			loaded := xmltest.ParseInPieces(t, c.Document, sizes, xmltest.All, c.Options(true)...)
			validated := xmltest.ParseInPieces(t, c.Document, sizes, xmltest.All, c.Options(true, sax.Validate())...)
			switch c.Type {
			case "not-wf":
				// The index says that three cases of IBM's for P77 use no entity, though their error is in one.
				is.True(alone.Err != nil || c.HasEntities || strings.HasPrefix(c.ID, "ibm-1-1-not-wf-P77-"))
				is.True(loaded.Err != nil && validated.Err != nil)
				is.True(loaded.Fault().Class != lexer.Limit)
			case "valid", "invalid":
				is.NoErr(alone.Err)
				is.NoErr(loaded.Err)
				is.NoErr(validated.Err)
				is.Equal(strings.Contains(" "+validated.String(), " invalid("), c.Type == "invalid")
			}
		})
	}
}
