// Command osm decodes the nodes of an OpenStreetMap file on standard input, and prints those with a name.
package main

import (
	"fmt"
	"log"
	"os"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/sax"
)

type node struct {
	ID   int64   `xml:"id,attr"`
	Lat  float64 `xml:"lat,attr"`
	Lon  float64 `xml:"lon,attr"`
	Tags []struct {
		Key   string `xml:"k,attr"`
		Value string `xml:"v,attr"`
	} `xml:"tag"`
}

func main() {
	for n, err := range records.Decode[node](sax.NewReader(os.Stdin), "/osm/node") {
		if err != nil {
			log.Fatal(err)
		}
		for _, tag := range n.Tags {
			if tag.Key == "name" {
				fmt.Printf("%d %.4f %.4f %q\n", n.ID, n.Lat, n.Lon, tag.Value)
			}
		}
	}
}
