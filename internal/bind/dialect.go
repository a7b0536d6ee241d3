package bind

import (
	"encoding/xml"
	"errors"
	"fmt"
	"reflect"
	"sync"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind/tags"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/xpath"
)

// A dialect is one of the two sets of rules that the decoder follows. Package xml must give exactly what
// encoding/xml gives, and package sax adds to that. Every rule in which the two differ is a method in
// this file, and docs/migrating.md lists them for users.
type dialect struct {
	isStandard bool
	plans      sync.Map // reflect.Type to *plan
}

var (
	saxDialect      = &dialect{}
	standardDialect = &dialect{isStandard: true}
)

// nameTest reads a name in a tag. Only package sax knows "{}link" and "dc:creator".
func (d *dialect) nameTest(space, name string) nameTest {
	if d.isStandard {
		return nameTest{keyOf(name), xpath.Name{Written: name, Local: name}, space, true}
	}
	n := xpath.NameOf(name)
	return nameTest{keyOf(n.Local), n, space, n.IsBare()}
}

// wrapsErrors reports whether a cause is put into a DecodeError that says where it came up.
func (d *dialect) wrapsErrors() bool { return !d.isStandard }

// callsNilPointers reports whether a method is called on a nil pointer that an interface holds.
func (d *dialect) callsNilPointers() bool { return d.isStandard }

func (d *dialect) badTag(err error) error {
	if fault, ok := errors.AsType[*tags.Error](err); ok && d.isStandard {
		return fault.Standard
	}
	return err
}

func (d *dialect) cannotFill(t reflect.Type) error {
	if d.isStandard {
		return errors.New("unknown type " + t.String())
	}
	return fmt.Errorf("an element cannot fill a value of type %v", t)
}

// cannotHoldText takes the type of a variable, and that type less one pointer.
func (d *dialect) cannotHoldText(variable, target reflect.Type) error {
	if d.isStandard {
		return errors.New("cannot unmarshal into " + variable.String())
	}
	return fmt.Errorf("a value of type %v cannot hold text", target)
}

// emptyRoot answers for an interface that holds no pointer, and is the whole value.
func (d *dialect) emptyRoot() error {
	if d.isStandard {
		return nil
	}
	return errors.New("an interface that holds no pointer has nothing to fill; use a struct, or a tree")
}

func (d *dialect) wrongElement(want *nameTest, got handler.Name) error {
	isOtherName := want.Local != got.Local || want.Prefix != "" && want.Prefix != got.Prefix
	switch {
	case isOtherName && d.isStandard:
		return xml.UnmarshalError("expected element type <" + want.Written + "> but have <" + got.Local + ">")
	case isOtherName:
		return xml.UnmarshalError("expected element type <" + want.Written + "> but have " + quote.Tag(got.String()))
	case !d.isStandard:
		return xml.UnmarshalError(fmt.Sprintf("expected element <%s> in the namespace %q but have %s", want.Written, want.tagSpace+want.Space, quote.Text(got.Space)))
	case got.Space == "":
		got.Space = "no name space"
	}
	return xml.UnmarshalError("expected element <" + want.Written + "> in name space " + want.tagSpace + " but have " + got.Space)
}

// emptyInnerXML returns what a field of bytes gets for an element with no content. Kept is what the
// source has given. Package xml knows itself whether encoding/xml would have nil there.
func (d *dialect) emptyInnerXML(kept []byte, isSelfClosingTop bool) []byte {
	switch {
	case d.isStandard:
		return kept
	case isSelfClosingTop:
		return nil
	}
	return []byte{}
}
