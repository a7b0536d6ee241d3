// Package xml is encoding/xml, several times faster. Change the import, and nothing else:
//
//	import "github.com/saxifrage-xml/saxifrage/xml" // was "encoding/xml"
//
// It has the same names as encoding/xml of Go 1.26, whose documentation describes them. On good and bad
// input alike it gives the same tokens, values, output, errors and positions. So it accepts what
// encoding/xml accepts; to check a document against the XML specification, use package sax.
//
// [Decoder], [Encoder], [Marshaler] and [Unmarshaler] are this package's own. Every other type is an alias,
// so values pass between the two packages. A method that takes the decoder or encoder of encoding/xml
// still works here, at about the old speed.
//
// The reverse does not hold: encoding/xml does not see an UnmarshalXML or MarshalXML method that takes
// this package's decoder or encoder, and silently goes by the struct's tags instead. So a library whose
// users decode its types with encoding/xml must keep those methods on encoding/xml.
//
// An UnmarshalXML method that takes a [Decoder] also works under sax.Unmarshal, package records, the
// trees and package parallel. It then reads that parser's events, and the options of package sax hold in it.
package xml
