// Command server takes orders as XML over HTTP, from clients that it does not trust.
package main

import (
	"errors"
	"fmt"
	"log"
	"mime"
	"net/http"
	"time"

	"github.com/saxifrage-xml/saxifrage/sax"
)

type order struct {
	Items []struct {
		Quantity int `xml:"quantity,attr"`
	} `xml:"item"`
}

func takeOrder(w http.ResponseWriter, r *http.Request) {
	_, parameters, _ := mime.ParseMediaType(r.Header.Get("Content-Type")) // with no charset, the document says
	var o order
	err := sax.UnmarshalRead(http.MaxBytesReader(w, r.Body, 1<<20), &o,
		sax.Encoding(parameters["charset"]), sax.Context(r.Context()), sax.NoDoctype(), sax.MaxDepth(32), sax.MaxTokenSize(64<<10))

	_, tooLarge := errors.AsType[*http.MaxBytesError](err)
	fault, isFault := errors.AsType[*sax.Error](err)
	switch {
	case tooLarge:
		http.Error(w, "the order is too large", http.StatusRequestEntityTooLarge)
	case isFault:
		http.Error(w, fault.WithoutAdvice(), http.StatusBadRequest) // a client cannot set the parser's options
	case err != nil:
		http.Error(w, err.Error(), http.StatusUnprocessableEntity)
	default:
		_, _ = fmt.Fprintln(w, len(o.Items), "items")
	}
}

func main() {
	server := &http.Server{Addr: "localhost:8080", Handler: http.HandlerFunc(takeOrder), ReadTimeout: 10 * time.Second}
	log.Fatal(server.ListenAndServe())
}
