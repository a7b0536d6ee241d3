package sax_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// survivors lists the documents that end well, by their root's name and position, and "!" for each error.
func survivors(t *testing.T, r *sax.Reader) (found []string) {
	r.Listen(handler.KindEndDocument)
	root := ""
	for {
		e, err := r.Next()
		if err != nil && !errors.Is(err, io.EOF) {
			found = append(found, "!")
			err = r.NextDocument()
		} else if err == nil && e.Kind == handler.KindStartElement && r.Depth() == 1 {
			start, _ := r.Span()
			root = fmt.Sprint(e.Name.Space, e.Name.Local, start)
		} else if err == nil && e.Kind == handler.KindEndDocument {
			found = append(found, root)
		}
		if errors.Is(err, io.EOF) {
			return found
		}
		is.New(t).NoErr(err)
	}
}

func TestNextDocument(t *testing.T) {
	const declaration = "<?xml version='1.0'?>"
	for _, broken := range []string{
		"<x>&</x>", "<x xmlns='u'><y>", "<x k='", "<x><!-- ", "<x>\x00\uFFFE</x>", "<x><?xml-stylesheet ?></y>", "<p:x/>", "",
		`<!DOCTYPE x [<!ENTITY e "<y>">]><x>&e;</x>`, "<!DOCTYPE x [<!ELEMENT",
		"<!DOCTYPE x [<!ENTITY e 'cut", `<!DOCTYPE x [<!ENTITY e "cut`, "<!DOCTYPE x [<!ATTLIST x k CDATA 'cut", "<!DOCTYPE x SYSTEM 'cut",
		"<x>" + strings.Repeat("語", 5000) + "</y>",
	} {
		stream := declaration + "<a/>\n" + declaration + broken + "\n<?xml version='9'?><x/>\n" + declaration + "<b/>\n" + declaration + broken
		for _, encoding := range []string{"UTF-8", "UTF-16"} {
			for _, size := range []int{1, 7, 1 << 20} {
				r := sax.NewReader(xmltest.InPieces([]byte(xmltest.Encode(encoding, stream)), size), sax.MultipleDocuments(), sax.KeepSource())
				if got := strings.Join(survivors(t, r), " "); got != "a1:22 ! ! b4:22 !" {
					t.Errorf("%.30q in %s, in pieces of %d: %s", broken, encoding, size, got)
				}
			}
		}
	}
}

func TestNextDocumentAtTheWrongTime(t *testing.T) {
	is := is.New(t)
	r := sax.NewReader(strings.NewReader("<a>&"))
	is.True(xmltest.Drain(r.All()) != nil)
	contains(t, r.NextDocument().Error(), "MultipleDocuments")

	r = sax.NewReader(io.MultiReader(strings.NewReader("<a>"), iotest.ErrReader(errWouldBlock)), sax.MultipleDocuments())
	contains(t, r.NextDocument().Error(), "must follow an error")
	is.True(errors.Is(xmltest.Drain(r.All()), errWouldBlock))
	is.True(errors.Is(r.NextDocument(), errWouldBlock))
}

func TestABrokenDocumentsSourceIsGone(t *testing.T) {
	is := is.New(t)
	r := sax.NewReader(strings.NewReader("<a></b>"+strings.Repeat(" ", 100_000)), sax.MultipleDocuments(), sax.KeepSource())
	is.True(xmltest.Drain(r.All()) != nil)
	is.Equal(len(r.Raw()), 0)
	_, err := io.ReadAll(r.Buffered())
	is.NoErr(err)
	is.NoErr(r.Close())
}

// A countingReader gives 100 bytes a read, and counts them.
type countingReader struct {
	io.Reader
	count int
}

func (c *countingReader) Read(b []byte) (int, error) {
	n, err := c.Reader.Read(b[:min(len(b), 100)])
	c.count += n
	return n, err
}

// Were an open token searched to the end of the stream in each document, time would be quadratic.
func TestAnOpenTokenFailsSoonAfterTheNextDeclaration(t *testing.T) {
	for _, doc := range []string{"<?xml version='1.0'?><a><!-- \n", "<?xml version \n"} {
		is := is.New(t)
		in := &countingReader{Reader: strings.NewReader(strings.Repeat(doc, 1000))}
		r := sax.NewReader(in, sax.MultipleDocuments(), sax.Repair(sax.CommentDashes))
		is.True(xmltest.Drain(r.All()) != nil)
		is.True(in.count <= 300)
		is.NoErr(r.NextDocument())
		is.Equal(len(survivors(t, r)), 999)
	}
}
