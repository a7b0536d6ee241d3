package apitest

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

// A template is a document in which "{…}" is repeated, with each "#" in that counting up, and in
// which "~" is a run of letters. All grow together, so whatever costs their product shows.
var templates = []string{
	`<!DOCTYPE r SYSTEM "~"><r k="{&u;}"/>`,
	`<!DOCTYPE r [<!ENTITY e SYSTEM "~">]><r>{&e;}</r>`,
	`<!DOCTYPE r [<!ENTITY e "{<a/>x}">]><r>{&e;}</r>`,
	`<!DOCTYPE r [<!ENTITY ~ "x"><!ENTITY e "&~;">]><r>{&e;}</r>`,
	`<!DOCTYPE r [<!ATTLIST a {k# CDATA "" }>]><r>{<a/>}</r>`,
	`<!DOCTYPE r [<!ELEMENT r ({a#|}b)><!ATTLIST r f IDREFS #IMPLIED e ({v#|}w) #IMPLIED>]><r f="{i# }">{<r e="x"/>}</r>`,
	`<r xmlns:p="~">{<b p:k="" p:l=""/>}</r>`,
	`<r {xmlns:p#="u#" }>{<b p#:k=""/>}</r>`,
	`<r>{<c xmlns:p="u#">}{<b><p:d/></b>}{</c>}</r>`,
	`<r><~>{&}{<b>` + "\x01" + `</b>}<!--{--}--></~></r>`,
	`<r>{<p#:b q#:k=""/>}{<}</r>`,
	`{junk}<r>{<a>}{text}{</a>}</r>{junk}`,
	`{<a/>junk}`,
	`<r>{]<a/>] }</r>`,
	`<r k="~"><t>~</t>{<a k="#"><b>x</b></a>}</r>`,
	`<r><a {k#="" }>{<b k="#">x</b>}</a></r>`,
	`<!--~--><r k="~">{<c><a/></c>}</r>`,
	`<r>{<a k="" k="">&u#;</a>}</r>`,
	`{<?xml version="1.0"?><a>&</b>}`,
	`{<?xml version="1.0" encoding="latin1"?><a>` + "\x93" + `</a>` + "\x00" + `}`,
}

func grow(template string, n int) []byte {
	var doc bytes.Buffer
	for template != "" {
		before, rest, _ := strings.Cut(template, "{")
		repeated, after, _ := strings.Cut(rest, "}")
		doc.WriteString(strings.ReplaceAll(before, "~", strings.Repeat("x", 8*n)))
		for i := range n {
			doc.WriteString(strings.ReplaceAll(repeated, "#", fmt.Sprint(1000+i)))
		}
		template = after
	}
	return doc.Bytes()
}

type meter uint64

func (m *meter) Write(b []byte) (int, error) {
	*m += meter(len(b))
	return len(b), nil
}

// optionsFrom returns the options that the bits of choice stand for. With none set, all repairs are on.
func optionsFrom(choice uint32) []sax.Option {
	const firstRepairBit = 8
	opts := []sax.Option{sax.Repair(sax.AllRepairs &^ sax.Repairs(choice>>firstRepairBit)), sax.AmplificationStart(1), sax.MaxAmplification(4)}
	for bit, option := range []sax.Option{
		sax.MultipleDocuments(), sax.StreamText(), sax.KeepSource(), sax.NoNamespaces(), sax.EncodingWarnings(), sax.KeepUnreadReferences(),
	} {
		if choice>>bit&1 != 0 {
			opts = append(opts, option)
		}
	}
	if choice>>6&3 == 3 && choice&1 == 0 {
		opts = append(opts, sax.Fragment())
	}
	return opts
}

// costOf returns the bytes that a job allocates and writes, for each byte of doc.
func costOf(job string, doc []byte, choice uint32) float64 {
	var before, after runtime.MemStats
	var written meter
	runtime.ReadMemStats(&before)
	jobs[job](bytes.NewReader(doc), &written, optionsFrom(choice))
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc-before.TotalAlloc+uint64(written)) / float64(len(doc))
}

// checkCost holds that a byte of a document sixteen times as large costs at most four times as much.
// Buffers that double, and a limit that stops only the smaller one, need that room.
func checkCost(t *testing.T, template string, choice uint32) {
	t.Helper()
	const alwaysCheap = 100
	small, large := grow(template, 100), grow(template, 1600)
	for job := range jobs {
		if a, b := costOf(job, small, choice), costOf(job, large, choice); b > max(4*a, alwaysCheap) {
			t.Errorf("%s of %q with options %#x costs %.0f bytes for each byte, and then %.0f", job, template, choice, a, b)
		}
	}
}

func TestCostGrowsInStepWithTheInput(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 10))
	for _, template := range templates {
		checkCost(t, template, 0)
		checkCost(t, template, 1)
		for range 4 {
			checkCost(t, xmltest.Damage(random, template), random.Uint32()&random.Uint32())
		}
	}
}

func FuzzCost(f *testing.F) {
	for _, template := range templates {
		f.Add(template, uint32(0x31))
	}
	f.Fuzz(func(t *testing.T, template string, choice uint32) {
		if 0 < len(template) && len(template) < 300 && len(grow(template, 1)) > 0 {
			checkCost(t, template, choice)
		}
	})
}

func liveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// Defaults let a small document make very many bindings.
func TestReusedParserLetsGoOfBindings(t *testing.T) {
	doc := grow(`<!DOCTYPE a [<!ATTLIST a {xmlns:p# CDATA "u" }>]>{<a>}{</a>}`, 500)
	p := sax.NewParser(handler.Base{})
	before := liveBytes()
	if err := p.ParseBytes(doc); err != nil {
		t.Fatal(err)
	}
	if held := liveBytes() - before; held > 1<<20 {
		t.Errorf("the parser holds %d bytes after a document of %d", held, len(doc))
	}
	runtime.KeepAlive(p)
}
