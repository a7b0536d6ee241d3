package sax_test

import (
	"fmt"
	"io"
	"log"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

type greeter struct{ handler.Base }

func (greeter) Characters(text []byte) error {
	_, err := fmt.Printf("%s\n", text)
	return err
}

func ExampleParse() {
	if err := sax.Parse(strings.NewReader("<greeting>Salt &amp; <![CDATA[stone]]></greeting>"), greeter{}); err != nil {
		log.Fatal(err)
	}
	// Output: Salt & stone
}

func ExampleParser_Write() {
	p := sax.NewParser(greeter{})
	for _, piece := range []string{"<greeting>Hel", "lo</gree", "ting>"} {
		if _, err := io.WriteString(p, piece); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(p.Close())
	// Output:
	// Hello
	// <nil>
}

func ExampleReader() {
	r := sax.NewReader(strings.NewReader("<a><!--note-->\n<b/></a>"))
	r.Listen(handler.KindComment)
	for e, err := range r.All() {
		if err != nil {
			log.Fatal(err)
		}
		start, _ := r.Span()
		fmt.Println(start, e.Kind)
	}
	// Output:
	// 1:1 start-element
	// 1:4 comment
	// 2:1 start-element
	// 2:1 end-element
	// 2:5 end-element
}

func ExampleLoadDTD() {
	dtd, err := sax.LoadDTD(strings.NewReader("<!ELEMENT a (b)> <!ELEMENT b EMPTY>"), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(sax.Parse(strings.NewReader("<a/>"), handler.Base{}, sax.UseDTD(dtd), sax.Validate()))
	// Output: 1:1: <a> ends too early; expected <b>
}

func ExampleRepair() {
	if err := sax.Parse(strings.NewReader("<a>R&D&hellip;</a>"), greeter{}, sax.Repair(sax.BareAmpersand|sax.HTMLEntities)); err != nil {
		log.Fatal(err)
	}
	// Output: R&D…
}
