package lexer

import "github.com/saxifrage-xml/saxifrage/internal/text/token"

// CanLend reports whether the lexer stands between two tokens of content, with nothing half done.
func (l *Lexer) CanLend() bool { return l.steady && l.state == inContent }

// Lend hands over the cursor. The borrower may move it over whole tokens of content that are in the
// window. Until TakeBack the lexer has none, and may only be asked for positions.
func (l *Lexer) Lend() token.Cursor {
	c := l.Cursor
	l.Open = nil
	return c
}

// TakeBack takes the cursor back.
func (l *Lexer) TakeBack(c token.Cursor) { l.Cursor = c }
