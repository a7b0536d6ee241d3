package main

import (
	"testing"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

func TestOutput(t *testing.T) {
	xmltest.RunExample(t, main, "../validate/order.dtd", "example-declarations.txt")
}
