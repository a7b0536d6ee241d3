// Package cursor holds where a lexer stands. The parser shares it, so that it can step over the
// commonest tokens without a call.
package cursor

import (
	"github.com/saxifrage-xml/saxifrage/internal/symbols"
	"github.com/saxifrage-xml/saxifrage/internal/token"
	"github.com/saxifrage-xml/saxifrage/internal/window"
)

// A Cursor is a lexer's window, its latest token and its open elements.
type Cursor struct {
	Start, Pos int // the latest token's bounds in the window
	Open       []Element
	token.Token
	In window.Window
}

// An Element is an open element.
type Element struct {
	Name *symbols.Symbol
	At   int // its start tag's index in the window, or the negated line once that is dropped
}
