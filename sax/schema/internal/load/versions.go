package load

import (
	"slices"
	"strconv"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/component"
	"github.com/saxifrage-xml/saxifrage/sax/schema/internal/datatype"
)

// This file tells XML Schema 1.0 from 1.1.

// newInVersion11 has the elements and attributes that only XML Schema 1.1 has.
var newInVersion11 = strings.Fields("assert assertion alternative openContent defaultOpenContent override explicitTimezone " +
	"notNamespace notQName defaultAttributes defaultAttributesApply xpathDefaultNamespace inheritable " +
	"anyAtomicType dateTimeStamp dayTimeDuration yearMonthDuration error")

// refuseVersion11 comes before the fault for a name that 1.0 does not have, and gives a better one if it can.
func (n *node) refuseVersion11(name string) {
	if slices.Contains(newInVersion11, name) {
		n.fail("%s belongs to XML Schema 1.1, and only 1.0 is supported", quote.Text(name))
	}
}

// versioningSpace has the attributes, such as vc:minVersion, with which one document serves several versions of
// XML Schema. They are defined by version 1.1, Part 1, section 4.2.2, for processors of every version.
const versioningSpace = "http://www.w3.org/2007/XMLSchema-versioning"

// isForOtherVersion reports whether the attributes of e say that a processor of 1.0 must leave n out. To
// 1.0 itself they are foreign attributes, so one with a bad value is no fault, and says nothing.
func (n *node) isForOtherVersion(e *handler.Element) bool {
	for i := range e.Attrs {
		if a := &e.Attrs[i]; a.Name.Space == versioningSpace && n.excludesVersion10(a.Name.Local, string(a.Value)) {
			return true
		}
	}
	return false
}

func (n *node) excludesVersion10(attribute, value string) bool {
	version, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	switch attribute {
	case "minVersion":
		return err == nil && version > 1
	case "maxVersion":
		return err == nil && version <= 1
	case "typeAvailable":
		return !n.namesOnly(value, isBuiltInType)
	case "typeUnavailable":
		return n.namesOnly(value, isBuiltInType)
	case "facetAvailable":
		return !n.namesOnly(value, isFacet)
	case "facetUnavailable":
		return n.namesOnly(value, isFacet)
	}
	return false
}

func isBuiltInType(name component.Name) bool { return builtInTypes()[name] != nil }

func isFacet(name component.Name) bool {
	return name.Space == component.SchemaSpace && slices.Contains(strings.Split(facetNames, "|"), name.Local)
}

// namesOnly reports whether all the names in a list are accepted.
func (n *node) namesOnly(list string, accepts func(component.Name) bool) bool {
	for written := range strings.FieldsSeq(list) {
		prefix, local, _ := datatype.SplitQName([]byte(written))
		space, _ := n.lookUp(prefix)
		if !accepts(component.Name{Space: space, Local: string(local)}) {
			return false
		}
	}
	return true
}
