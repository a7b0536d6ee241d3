package main

import (
	"testing"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

func TestOutput(t *testing.T) {
	xmltest.RunExample(t, main, xmltest.Testdata("map.osm"), "example-flattree.txt")
}
