package flat_test

import (
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler/flat"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func TestAttrsComeInTheOrderOfTheTag(t *testing.T) {
	doc, err := flat.Read(sax.NewReader(strings.NewReader(`<a z="1" xmlns:p="urn:p" p:b="2"/>`)))
	is.New(t).NoErr(err)
	var got []string
	for root := range doc.Elements() {
		for name, value := range root.Attrs() {
			got = append(got, name.String()+"="+value)
		}
	}
	is.New(t).Equal(got, []string{"z=1", "p:b=2"})
}
