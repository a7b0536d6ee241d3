package main

import (
	"testing"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

func TestOutput(t *testing.T) {
	xmltest.RunExample(t, main, xmltest.Testdata("library.xml"), "example-rewrite.txt")
}
