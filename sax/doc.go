// Package sax is a streaming XML parser. It sends a document's events to a handler as it reads,
// so memory does not grow with the document.
//
// There are three ways in, all to one engine:
//
//   - [Parse], [ParseFile] and [ParseBytes] read a document and call the handler;
//   - [Parser.Write] and [Parser.Close] take a document as it arrives;
//   - a [Reader] returns events one at a time.
//
// Events, errors and positions are the same whichever is used and however the input is cut.
// [Unmarshal] fills a struct from a document, and package handler/records from each record of a large one.
//
// By default the encoding is detected, namespaces are on, the internal DTD subset is applied,
// nothing external is read, and nothing is validated or repaired. Each [Option] changes one of these.
package sax
