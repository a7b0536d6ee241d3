// Package lexer turns bytes into XML tokens, and defines the position and error types that the
// whole module reports with.
//
// Programs use [Error], [Position] and the error codes. [Lexer] is the state machine under package
// sax; it is built from types internal to the module, so it is reached through sax only.
package lexer
