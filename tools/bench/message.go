package main

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"reflect"
	"testing"

	"github.com/saxifrage-xml/saxifrage/sax"
)

// message returns a SOAP request of about 1 KB.
func message() []byte {
	b := []byte(`<?xml version="1.0" encoding="UTF-8"?>
<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope" xmlns="urn:example:orders">
  <s:Header><Trace s:mustUnderstand="true">7f3a9c2e-51b8-4d06-9e47-0c1d2b3a4f55</Trace></s:Header>
  <s:Body>
    <Order id="10248" currency="EUR">
      <Note>Leave at the gate &amp; ring twice</Note>
`)
	for n := range 5 {
		b = fmt.Appendf(b, `      <Line sku="SX-%04d" quantity="%d">
        <Name>Alpine seed mix</Name>
        <Price>%d.50</Price>
      </Line>
`, 37*n, n+1, 3+n)
	}
	return append(b, "    </Order>\n  </s:Body>\n</s:Envelope>\n"...)
}

type envelope struct {
	Trace string `xml:"Header>Trace"`
	Order struct {
		ID       int    `xml:"id,attr"`
		Currency string `xml:"currency,attr"`
		Note     string
		Lines    []struct {
			SKU      string `xml:"sku,attr"`
			Quantity int    `xml:"quantity,attr"`
			Name     string
			Price    float64
		} `xml:"Line"`
	} `xml:"Body>Order"`
}

func repeated(job func() error) func() error {
	const repeats = 5000
	return func() (err error) {
		for i := 0; i < repeats && err == nil; i++ {
			err = job()
		}
		return err
	}
}

func reportMessage([]string) error {
	data := message()
	var c counts
	var want, got envelope
	standard := func() error {
		want = envelope{}
		return xml.Unmarshal(data, &want)
	}
	own := func() error {
		got = envelope{}
		return sax.Unmarshal(data, &got)
	}
	times, err := race(repeated(standard), repeated(own),
		repeated(func() error { return countTokens(bytes.NewReader(data), &c) }), repeated(func() error { return sax.Parse(bytes.NewReader(data), &c) }))
	if err != nil || !reflect.DeepEqual(got, want) {
		return errors.Join(errors.New("the decoded messages differ"), err)
	}
	fmt.Printf("\n### Structs\n\nA message of %d bytes: `sax.Unmarshal` is %.1f times as fast as `xml.Unmarshal`, and allocates %d bytes\nto its %d. ",
		len(data), ratio(times[0], times[1]), allocatedBy(own), allocatedBy(standard))
	fmt.Printf("`sax.Parse` is %.1f times as fast as a loop over `encoding/xml`'s tokens.\n", ratio(times[2], times[3]))
	return nil
}

// marshaling returns the job of writing v.
func marshaling(marshal func(any) ([]byte, error), v any) func() error {
	return func() error {
		_, err := marshal(v)
		return err
	}
}

// allocatedBy returns the bytes for one call of job, which is known not to fail.
func allocatedBy(job func() error) int64 {
	return testing.Benchmark(func(b *testing.B) {
		for b.Loop() {
			_ = job()
		}
	}).AllocedBytesPerOp()
}
