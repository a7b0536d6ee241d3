package xml

import (
	std "encoding/xml"
)

// The tokens, and their parts.
type (
	// A Token is a [StartElement], [EndElement], [CharData], [Comment], [ProcInst] or [Directive].
	Token = std.Token
	// A Name is a local name and its namespace; in a raw token, its prefix.
	Name = std.Name
	// An Attr is an attribute.
	Attr = std.Attr
	// A StartElement is a start tag.
	StartElement = std.StartElement
	// An EndElement is an end tag.
	EndElement = std.EndElement
	// CharData is text, with its references resolved.
	CharData = std.CharData
	// A Comment is what stands between "<!--" and "-->".
	Comment = std.Comment
	// A ProcInst is a processing instruction, or the XML declaration.
	ProcInst = std.ProcInst
	// A Directive is what stands between "<!" and ">", such as a DOCTYPE.
	Directive = std.Directive
)

// The interfaces that are shared with encoding/xml.
type (
	// A TokenReader gives raw tokens to [NewTokenDecoder].
	TokenReader = std.TokenReader
	// An UnmarshalerAttr fills itself from an attribute.
	UnmarshalerAttr = std.UnmarshalerAttr
	// A MarshalerAttr makes its own attribute.
	MarshalerAttr = std.MarshalerAttr
)

// The errors.
type (
	// A SyntaxError is a fault in the input.
	SyntaxError = std.SyntaxError
	// An UnmarshalError says that an element has another name than its struct asks for.
	UnmarshalError = std.UnmarshalError
	// A TagPathError says that the tags of two fields conflict.
	TagPathError = std.TagPathError
	// An UnsupportedTypeError is for a type that cannot be written as XML.
	UnsupportedTypeError = std.UnsupportedTypeError
)

// An Unmarshaler fills itself from an element. The method must read through the end tag that belongs to start.
type Unmarshaler interface {
	UnmarshalXML(d *Decoder, start StartElement) error
}

// A Marshaler writes itself as any number of elements. Start is the tag that it would otherwise get.
type Marshaler interface {
	MarshalXML(e *Encoder, start StartElement) error
}

// Header is an XML declaration to put before the output of [Marshal].
const Header = std.Header

var (
	// HTMLEntity has the entities of HTML 4, for [Decoder.Entity].
	HTMLEntity = std.HTMLEntity
	// HTMLAutoClose has the elements of HTML 4 that have no end tag, for [Decoder.AutoClose].
	HTMLAutoClose = std.HTMLAutoClose
)

// CopyToken returns a copy of t that is the caller's to keep.
func CopyToken(t Token) Token { return std.CopyToken(t) }
