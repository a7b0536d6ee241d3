// Command schema takes invoices over HTTP. It validates and decodes each in one pass, against schemas that
// are built into the program.
package main

import (
	"embed"
	"errors"
	"fmt"
	"log"
	"net/http"
	"time"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/schema"
)

//go:embed schemas
var schemas embed.FS

type line struct {
	Amount float64 `xml:"Amount"`
}

type invoiceHandler struct{ schema *schema.Schema }

func newHandler() (invoiceHandler, error) {
	s, err := schema.Load(entities.FS(schemas), "schemas/invoice.xsd")
	return invoiceHandler{s}, err
}

func (h invoiceHandler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	reader := sax.NewReader(http.MaxBytesReader(w, r.Body, 1<<20), sax.Context(r.Context()), sax.NoDoctype())
	total := 0.0
	for l, err := range records.Decode[line](h.schema.Source(reader), "/Invoice/Line") {
		if fault, ok := errors.AsType[*sax.Error](err); ok {
			err = errors.New(fault.WithoutAdvice()) // a client cannot set the parser's options
		}
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		total += l.Amount
	}
	_, _ = fmt.Fprintf(w, "total %.2f\n", total)
}

func main() {
	h, err := newHandler()
	if err != nil {
		log.Fatal(err)
	}
	server := &http.Server{Addr: "localhost:8080", Handler: h, ReadTimeout: 10 * time.Second}
	log.Fatal(server.ListenAndServe())
}
