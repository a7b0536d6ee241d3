package lexer_test

import (
	"errors"
	"fmt"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/lexer"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func ExampleError() {
	err := sax.Parse(strings.NewReader("<shelf>\n<book></shelf>"), handler.Base{})
	if e, ok := errors.AsType[*lexer.Error](err); ok {
		fmt.Println(e.Line, e.Column, e.Class, e.Code == lexer.ElementTypeMatch, e.Elements)
		fmt.Println(e.Message)
	}
	// Output:
	// 2 7 syntax true [shelf book]
	// end tag </shelf> does not match <book> from line 2; close that first
}
