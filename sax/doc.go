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
//
// The options are listed below by where they apply. Those for reading, DTDs and limits hold wherever
// a document is parsed, in packages sax/parallel and sax/edit too, except as noted.
//
// # Options for reading
//
//   - The input: [SystemID], [Encoding], [Decoder], [EncodingWarnings], [Context].
//   - What is accepted: [NoNamespaces], [LegacyNames], [NoDoctype], [Repair].
//   - Where a document ends: [MultipleDocuments], [Fragment], [StopAfterRoot].
//
// # Options for DTDs and entities
//
// [Resolver] lets external parts be read, and [UseDTD] supplies a DTD. [Validate] and [DTDWarnings]
// add checks. [KeepUnreadReferences] keeps the reference to an entity that was not read; edit.Copy
// always does that.
//
// # Limits
//
// [MaxDepth], [MaxTokenSize], [MaxNameSize], [MaxAttributes], [MaxNesting], [MaxDTDSize],
// [MaxAmplification] and [AmplificationStart] bound every parse.
//
// [MaxRecordSize] bounds only an element that is read whole. It holds for records, Decode, Text, Send
// and [Unmarshal], through every kind of source. It holds for tree.Read and flat.Read only when they
// are called inside a document. It never bounds the tree of a whole document, or records.Into.
//
// # Options for events
//
// These are for a program that takes the events itself, in a handler or from a [Reader].
// [StreamText] delivers long text in pieces. [KeepSource] enables [Parser.Raw] and [Reader.Raw].
//
// # Options for decoding
//
// [RejectUnknown], [SchemaValues] and [Types] apply only where a Go value is filled, as by [Unmarshal],
// [Reader.Decode] and the Decode functions of packages handler/records and sax/parallel.
//
// # Options from other packages
//
// These have the type [Option] too, but have no effect in this package. parallel.Workers,
// parallel.PieceSize and parallel.CollectStats apply only in the functions of package parallel.
// parallel.Problems applies there and in edit.Copy. edit.MatchIndent applies only in edit.Copy.
package sax
