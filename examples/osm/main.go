// Command osm decodes the nodes, ways and relations of an OpenStreetMap file on standard input, in one pass.
package main

import (
	"fmt"
	"log"
	"os"

	"github.com/saxifrage-xml/saxifrage/handler/records"
	"github.com/saxifrage-xml/saxifrage/sax"
)

type object struct {
	ID   int64 `xml:"id,attr"`
	Tags []struct {
		Key   string `xml:"k,attr"`
		Value string `xml:"v,attr"`
	} `xml:"tag"`
}

func (o object) name() string {
	for _, tag := range o.Tags {
		if tag.Key == "name" {
			return tag.Value
		}
	}
	return ""
}

type node struct {
	object
	Lat float64 `xml:"lat,attr"`
	Lon float64 `xml:"lon,attr"`
}

type way struct {
	object
	Nodes []reference `xml:"nd"`
}

type relation struct {
	object
	Members []reference `xml:"member"`
}

type reference struct {
	ID int64 `xml:"ref,attr"`
}

func describe(record *records.Record) (string, error) {
	switch record.Name.Local {
	case "node":
		var n node
		err := record.Decode(&n)
		return fmt.Sprintf("node %d %q at %.4f %.4f", n.ID, n.name(), n.Lat, n.Lon), err
	case "way":
		var w way
		err := record.Decode(&w)
		return fmt.Sprintf("way %d %q through %v", w.ID, w.name(), w.Nodes), err
	}
	var r relation
	err := record.Decode(&r)
	return fmt.Sprintf("relation %d %q of %v", r.ID, r.name(), r.Members), err
}

func main() {
	for record, err := range records.Each(sax.NewReader(os.Stdin), "/osm/node", "/osm/way", "/osm/relation") {
		if err != nil {
			log.Fatal(err)
		}
		line, err := describe(record)
		if err != nil {
			log.Print(err) // the loop can go on after a record that does not fit
			continue
		}
		fmt.Println(line)
	}
}
