package tree

import "github.com/saxifrage-xml/saxifrage/handler"

// A mode says how a node's document was read. A record's root has no Document node to say so.
type mode uint8

const (
	noNamespaces mode = 1 << iota
	xml11
	rejectUnknown
	schemaValues
	isCopy // the node is the top of a copy, and has not been inserted yet
)

func modeOf(head *handler.Document) (m mode) {
	if head.NoNamespaces {
		m |= noNamespaces
	}
	if head.Version == "1.1" {
		m |= xml11
	}
	if head.RejectUnknown {
		m |= rejectUnknown
	}
	if head.SchemaValues {
		m |= schemaValues
	}
	return m
}

func (m mode) head() handler.Document {
	head := handler.Document{NoNamespaces: m&noNamespaces != 0, RejectUnknown: m&rejectUnknown != 0, SchemaValues: m&schemaValues != 0}
	if m&xml11 != 0 {
		head.Version = "1.1"
	}
	return head
}
