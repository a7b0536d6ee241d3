package xml

import (
	std "encoding/xml"
)

// This file calls a method that takes the decoder of encoding/xml where there can be no mirror.

// callOnTokens is callStandardMethod where no bytes can be given. As in encoding/xml, a field for inner
// XML then stays empty.
func (r *reader) callOnTokens(target any, start StartElement) error {
	d := std.NewTokenDecoder(&resolvedTokens{reader: r, first: StartElement{Name: start.Name}})
	_, _ = d.Token() // it is the start tag
	err := d.DecodeElement(target, &start)
	r.removeFence()
	return err
}

// resolvedTokens gives a start tag, and then the reader's tokens. Each end tag gets the name of its start
// tag, which the program may have changed, so that the decoder that reads them finds no fault.
type resolvedTokens struct {
	reader *reader
	first  Token
	open   []Name
}

func (t *resolvedTokens) Token() (Token, error) {
	token := t.first
	t.first = nil
	if token == nil {
		k, err := t.reader.next()
		if err != nil {
			return nil, err
		}
		token = t.reader.box(k)
	}
	switch tag := token.(type) {
	case StartElement:
		t.open = append(t.open, tag.Name)
	case EndElement:
		token = EndElement{Name: t.open[len(t.open)-1]}
		t.open = t.open[:len(t.open)-1]
	}
	return token, nil
}
