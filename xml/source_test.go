package xml_test

import (
	"bufio"
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/xml"
)

// These tests use the decoder's source between two calls, as a protocol with binary parts does.

type header struct {
	Number int `xml:"n,attr"`
}

// same runs a program that needs no random numbers on both packages, and compares the logs.
func same(t *testing.T, program func(s side, l *log)) {
	t.Helper()
	is.New(t).True(compare(t, 0, t.Name(), func(s side, _ *rand.Rand, l *log) { program(s, l) }))
}

func TestAPayloadMayHaveTheSizeOfTheBuffer(t *testing.T) {
	const size = 4096
	var doc strings.Builder
	for i := range 3 {
		fmt.Fprintf(&doc, `<h n="%d"/>%s`, i, strings.Repeat("x", size))
	}
	same(t, func(s side, l *log) {
		source := bufio.NewReaderSize(strings.NewReader(doc.String()), size)
		d := s.newDecoder(source)
		for range 4 {
			var h header
			l.addResult(&h, d.DecodeElement(&h, nil))
			l.addResult(source.Discard(size))
		}
	})
}

func TestABufferMayBeFilledWithAsManyOtherBytes(t *testing.T) {
	same(t, func(s side, l *log) {
		padding := strings.Repeat(" ", 40)
		source := bytes.NewBufferString(`<h n="1"/><h n="2"/>` + padding)
		d := s.newDecoder(source)
		var h header
		l.addResult(&h, d.DecodeElement(&h, nil))
		source.Reset()
		source.WriteString(`<h n="3"/>` + padding)
		l.addResult(&h, d.DecodeElement(&h, nil))
	})
}

func TestTheByteAfterATextCanBeUnread(t *testing.T) {
	is := is.New(t)
	source := bufio.NewReader(strings.NewReader("text<a/>"))
	_, err := xml.NewDecoder(source).Token()
	is.NoErr(err)
	is.NoErr(source.UnreadByte())
	rest, _ := source.ReadString(0)
	is.Equal(rest, "<a/>")
}
