package main

import (
	"os"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

func TestOnlyThatVersionChanges(t *testing.T) {
	pom, err := os.ReadFile(xmltest.Testdata("pom.xml"))
	is.New(t).NoErr(err)
	want := strings.Replace(string(pom), "<version >4.12", "<version >4.13.2", 1)
	is.New(t).True(want != string(pom))
	is.New(t).Equal(xmltest.Output(t, main, xmltest.Testdata("pom.xml")), want)
}
