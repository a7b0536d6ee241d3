package sax_test

import (
	"io"
	"testing"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func BenchmarkParse(b *testing.B) {
	xmltest.Benchmark(b, append(xmltest.PlainShapes, xmltest.HardShapes...), func(doc io.Reader) error { return sax.Parse(doc, handler.Base{}) })
}

func BenchmarkCheck(b *testing.B) {
	xmltest.Benchmark(b, xmltest.PlainShapes, func(doc io.Reader) error { return sax.Check(doc, nil) })
}

func BenchmarkPull(b *testing.B) {
	xmltest.Benchmark(b, xmltest.PlainShapes, func(doc io.Reader) error { return xmltest.Drain(sax.NewReader(doc).All()) })
}

func BenchmarkValidate(b *testing.B) {
	xmltest.Benchmark(b, []xmltest.Shape{xmltest.Glossary}, func(doc io.Reader) error { return sax.Parse(doc, handler.Base{}, sax.Validate()) })
}
