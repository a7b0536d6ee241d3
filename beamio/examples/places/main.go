// Command places writes the named nodes of OpenStreetMap files as lines of JSON, in no fixed order.
//
//	go run ./examples/places --input 'maps/*.osm' --output places.jsonl
//
// It runs on Prism, in this process, unless --runner names another.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"log"
	"reflect"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/textio"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/x/beamx"

	"github.com/saxifrage-xml/saxifrage/beamio"
)

var (
	input  = flag.String("input", "", "the files to read, as a glob")
	output = flag.String("output", "", "the file to write")
)

type node struct {
	ID   int64 `xml:"id,attr"`
	Tags []tag `xml:"tag"`
}

type tag struct {
	Key   string `xml:"k,attr"`
	Value string `xml:"v,attr"`
}

type place struct {
	ID   int64  `json:"id"`
	Name string `json:"name"`
}

func init() {
	// With the default coder, a node whose Tags are nil would fail on a runner written in Java.
	beam.RegisterCoder(reflect.TypeFor[node](), encodeNode, decodeNode)
	register.Function2x1(emitPlace)
	register.Emitter1[string]()
}

func encodeNode(n node) ([]byte, error) { return json.Marshal(n) }

func decodeNode(encoded []byte) (n node, err error) {
	err = json.Unmarshal(encoded, &n)
	return n, err
}

func emitPlace(n node, emit func(string)) error {
	for _, t := range n.Tags {
		if t.Key != "name" {
			continue
		}
		line, err := json.Marshal(place{n.ID, t.Value})
		if err != nil {
			return err
		}
		emit(string(line))
	}
	return nil
}

func main() {
	flag.Parse()
	beam.Init()
	if *input == "" || *output == "" {
		log.Fatal("give --input and --output")
	}
	pipeline, s := beam.NewPipelineWithRoot()
	nodes := beamio.Read[node](s, *input, "/osm/node")
	textio.Write(s, *output, beam.ParDo(s, emitPlace, nodes))
	if err := beamx.Run(context.Background(), pipeline); err != nil {
		log.Fatal(err)
	}
}
