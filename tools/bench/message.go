package main

import (
	"bytes"
	"errors"
	"fmt"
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

func reportMessage([]string) error {
	const repeats = 5000
	data, in := message(), new(bytes.Reader)
	var c counts
	many := func(parse func() error) func() error {
		return func() (err error) {
			for i := 0; i < repeats && err == nil; i++ {
				in.Reset(data)
				err = parse()
			}
			return err
		}
	}
	reused := sax.NewParser(&c)
	times, err := race(many(func() error { return countTokens(in, &c) }), many(func() error { return sax.Parse(in, &c) }))
	allocations := testing.AllocsPerRun(100, func() {
		in.Reset(data)
		err = errors.Join(err, reused.Parse(in))
	})
	if err == nil {
		fmt.Printf("\nA message of %d bytes: `sax.Parse` is %.1f times as fast as `encoding/xml`'s token loop. A reused parser allocates %.0f times.\n",
			len(data), ratio(times[0], times[1]), allocations)
	}
	return err
}
