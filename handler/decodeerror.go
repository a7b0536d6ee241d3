package handler

import (
	"fmt"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// A DecodeError says that an element does not fit the value that it was to fill. The document
// itself may be sound, and can be read on after that element.
type DecodeError struct {
	lexer.Position        // of the start tag of the element that holds the text or attribute
	Field          string // the way to it from the value, such as "Order.Lines.Price"
	Text           string // that could not be decoded, if that is the trouble
	Err            error  // the cause, such as a *strconv.NumError
}

func (e *DecodeError) Error() string {
	doing := "decoding the element"
	if e.Text != "" {
		doing = "decoding " + quote.Text(e.Text)
	}
	if e.Field != "" {
		doing += " into " + e.Field
	}
	return fmt.Sprintf("%v: %s (%s)", e.Position, quote.Path(fmt.Sprint(e.Err)), doing)
}

// String returns the same as Error, not the position alone.
func (e *DecodeError) String() string { return e.Error() }

// Unwrap returns e.Err.
func (e *DecodeError) Unwrap() error { return e.Err }
