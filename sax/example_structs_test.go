package sax_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func ExampleUnmarshal() {
	var order struct {
		ID    int      `xml:"id,attr"`
		Items []string `xml:"items>item"`
	}
	err := sax.Unmarshal([]byte(`<order id="7"><items><item>tea</item><item>jam</item></items></order>`), &order)
	fmt.Println(order, err)
	// Output: {7 [tea jam]} <nil>
}

func ExampleResume() {
	file := strings.NewReader("<list><word>one</word><word>two</word><word>three</word></list>")

	r := sax.NewReader(file)
	for word, err := range records.Decode[string](r, "word") {
		fmt.Println("before the crash:", word, err)
		break
	}
	at, err := r.Checkpoint() // MarshalText gives a line to store
	if err != nil {
		log.Fatal(err)
	}

	for word, err := range records.Decode[string](sax.Resume(file, at), "word") {
		fmt.Println("after it:", word, err)
	}
	// Output:
	// before the crash: one <nil>
	// after it: two <nil>
	// after it: three <nil>
}
