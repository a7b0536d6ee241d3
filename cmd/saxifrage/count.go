package main

import "github.com/saxifrage-xml/saxifrage/handler"

type counter struct {
	handler.Base
	*reporter
	elements, attributes, valueBytes, textBytes int64
}

func (c *counter) StartElement(e *handler.Element) error {
	c.elements++
	c.attributes += int64(len(e.Attrs))
	for i := range e.Attrs {
		c.valueBytes += int64(len(e.Attrs[i].Value))
	}
	return nil
}

func (c *counter) Characters(text []byte) error {
	c.textBytes += int64(len(text))
	return nil
}
