package main

import (
	"testing"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

func TestOutput(t *testing.T) {
	xmltest.RunExample(t, main, xmltest.Testdata("dump.xml.bz2"), "example-wikipedia.txt")
}
