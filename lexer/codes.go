package lexer

import "strings"

// A Code says which rule an error breaks. Codes are stable; messages are not. Where the
// specification names a constraint, the code has that name.
type Code string

// The grammar and the well-formedness constraints of XML.
const (
	Malformed                  Code = "syntax/malformed" // breaks a production that has no code below
	UnexpectedEnd              Code = "syntax/unexpected-end"
	NotXML                     Code = "syntax/not-xml" // empty, or another format
	MisplacedDeclaration       Code = "syntax/misplaced-declaration"
	OutsideRoot                Code = "syntax/outside-root"
	BareAmpersand              Code = "syntax/bare-ampersand"
	DoctypeRefused             Code = "syntax/doctype-refused"
	UnbalancedEntity           Code = "syntax/well-formed-parsed-entity"
	LegalCharacter             Code = "syntax/legal-character"
	ElementTypeMatch           Code = "syntax/element-type-match"
	UniqueAttSpec              Code = "syntax/unique-att-spec"
	NoExternalEntityReferences Code = "syntax/no-external-entity-references"
	NoLessThanInAttribute      Code = "syntax/no-lt-in-attribute-values"
	EntityDeclared             Code = "syntax/entity-declared"
	ParsedEntity               Code = "syntax/parsed-entity"
	NoRecursion                Code = "syntax/no-recursion"
	PEsInInternalSubset        Code = "syntax/pes-in-internal-subset"
	PEBetweenDeclarations      Code = "syntax/pe-between-declarations"
)

// The constraints of Namespaces in XML.
const (
	QualifiedName       Code = "namespace/qualified-name"
	PrefixDeclared      Code = "namespace/prefix-declared"
	ReservedPrefixes    Code = "namespace/reserved-prefixes-and-namespace-names"
	NoPrefixUndeclaring Code = "namespace/no-prefix-undeclaring"
	AttributesUnique    Code = "namespace/attributes-unique"
)

// Faults of encoding.
const (
	UnknownEncoding  Code = "encoding/unknown"
	EncodingMismatch Code = "encoding/mismatch"
	InvalidBytes     Code = "encoding/invalid-bytes"
	DoubtfulEncoding Code = "encoding/doubtful" // only ever a warning
)

// The validity constraints.
const (
	NoDTD                       Code = "validity/no-dtd"
	RootElementType             Code = "validity/root-element-type"
	StandaloneDeclaration       Code = "validity/standalone-document-declaration"
	DeclarationNesting          Code = "validity/proper-declaration-pe-nesting"
	GroupNesting                Code = "validity/proper-group-pe-nesting"
	SectionNesting              Code = "validity/proper-conditional-section-pe-nesting"
	ElementValid                Code = "validity/element-valid"
	UniqueElementDeclaration    Code = "validity/unique-element-type-declaration"
	NoDuplicateTypes            Code = "validity/no-duplicate-types"
	AttributeValueType          Code = "validity/attribute-value-type"
	ID                          Code = "validity/id"
	OneIDPerElementType         Code = "validity/one-id-per-element-type"
	IDAttributeDefault          Code = "validity/id-attribute-default"
	IDREF                       Code = "validity/idref"
	EntityName                  Code = "validity/entity-name"
	NameToken                   Code = "validity/name-token"
	NotationAttributes          Code = "validity/notation-attributes"
	OneNotationPerElementType   Code = "validity/one-notation-per-element-type"
	NoNotationOnEmptyElement    Code = "validity/no-notation-on-empty-element"
	NoDuplicateTokens           Code = "validity/no-duplicate-tokens"
	Enumeration                 Code = "validity/enumeration"
	RequiredAttribute           Code = "validity/required-attribute"
	DefaultSyntacticallyCorrect Code = "validity/attribute-default-value-syntactically-correct"
	FixedAttributeDefault       Code = "validity/fixed-attribute-default"
	ValidEntityDeclared         Code = "validity/entity-declared"
	NotationDeclared            Code = "validity/notation-declared"
	UniqueNotationName          Code = "validity/unique-notation-name"
	XMLSpaceDeclaration         Code = "validity/xml-space-declaration"
	NoColonInValue              Code = "validity/no-colon-in-value" // Namespaces in XML, section 7
)

// Warnings about a DTD.
const (
	AmbiguousModel     Code = "validity/deterministic-content-model"
	UndeclaredElement  Code = "validity/undeclared-element-type"
	RepeatedDefinition Code = "validity/repeated-definition"
)

// The limits.
const (
	DepthLimit         Code = "limit/depth"
	TokenSizeLimit     Code = "limit/token-size"
	NameSizeLimit      Code = "limit/name-size"
	AttributesLimit    Code = "limit/attributes"
	NestingLimit       Code = "limit/nesting"
	DTDSizeLimit       Code = "limit/dtd-size"
	AmplificationLimit Code = "limit/amplification"
	RecordSizeLimit    Code = "limit/record-size"
)

// What could not be, or was not, read.
const (
	ReadFailed    Code = "resource/read-failed"
	Unresolved    Code = "resource/unresolved"
	SkippedEntity Code = "resource/skipped-entity"
	Cancelled     Code = "resource/cancelled"
	BadCheckpoint Code = "resource/bad-checkpoint"
)

func (c Code) class() Class {
	family, _, _ := strings.Cut(string(c), "/")
	for class, name := range classNames {
		if name == family {
			return Class(class)
		}
	}
	return 0
}
