package main

import (
	"os"
	"strings"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
)

func TestOnlyTheTwoChange(t *testing.T) {
	pom, err := os.ReadFile(xmltest.Testdata("pom.xml"))
	is.New(t).NoErr(err)
	want := strings.NewReplacer("old.xsd", newSchema, "1.4.2", newVersion).Replace(string(pom))
	is.New(t).Equal(xmltest.Output(t, main, xmltest.Testdata("pom.xml")), want)
}
