// Package records takes a large document apart: it picks elements by a path, and gives each in
// turn as a tree, as XML or as a struct. Memory is one record's; what lies between is not kept.
//
// A path is a list of steps, each after "/" for a child or "//" for a descendant. One that does not
// start with a slash matches anywhere. A step is one of:
//
//	name       that local name, in any namespace
//	{uri}name  that local name in that namespace; {}name is in none
//	p:name     that name as it is written, prefix and all
//	*, {uri}*  any name
//
// An element inside a record is part of that record, even if it matches too.
//
// Each function reads its source, such as a new sax.Reader, to the end. An error of the source comes
// last. After a record that cannot be decoded or written, the loop may go on to the next; after a
// break, ranging over the same sequence goes on where it was.
package records

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"iter"
	"reflect"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/handler/stdxml"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
)

var errSourceInUse = errors.New("records: the source is already inside an element; paths and namespaces are followed from the root")

// each yields what the function that start returns reads from the records. The state lives outside
// the loop, so that a second one goes on where the first broke off.
func each[R any](src handler.Source, path string, start func(records *selector) func() (R, error)) iter.Seq2[R, error] {
	steps, err := parsePath(path)
	if err == nil && src.Depth() > 0 {
		err = errSourceInUse
	}
	if err != nil {
		return func(yield func(R, error) bool) {
			var none R
			yield(none, err)
		}
	}
	records := newSelector(src, steps)
	next := start(records)
	return func(yield func(R, error) bool) {
		for records.err == nil {
			record, err := next()
			if err != nil && records.err == nil {
				// The fault is this record's alone, unless the source fails before its end.
				err, next = cmp.Or(records.skipRecord(), err), start(records)
			}
			if records.ended || !yield(record, err) {
				return
			}
		}
	}
}

// Trees returns each record as a tree that is the caller's to keep. Its root has no parent, and
// declares all the namespaces in scope.
func Trees(src handler.Source, path string) iter.Seq2[*tree.Node, error] {
	return each(src, path, func(records *selector) func() (*tree.Node, error) {
		builder := tree.New()
		return func() (*tree.Node, error) {
			document, err := builder.Read(records)
			if err != nil {
				return nil, err
			}
			document.Children[0].Parent = nil
			return document.Children[0], nil
		}
	})
}

// XML returns each record as a document of its own, which declares all the namespaces in scope.
// It has an XML declaration only if it is XML 1.1. The bytes last until the next record.
func XML(src handler.Source, path string, opts ...writer.Option) iter.Seq2[[]byte, error] {
	return each(src, path, func(records *selector) func() ([]byte, error) {
		var out bytes.Buffer
		w := writer.New(&out, opts...)
		records.Listen(handler.KindsOf(w))
		return func() ([]byte, error) {
			out.Reset()
			for {
				e, err := records.Next()
				if err == nil {
					err = e.Send(w)
				}
				if err != nil {
					return nil, err
				}
				if e.Kind == handler.KindEndDocument {
					return out.Bytes()[:out.Len():out.Len()], nil
				}
			}
		}
	})
}

// Decode returns each record decoded into a new T, by the rules and struct tags of encoding/xml.
func Decode[T any](src handler.Source, path string) iter.Seq2[T, error] {
	return each(src, path, func(records *selector) func() (T, error) {
		var decoder *xml.Decoder
		if mayNeedBytes(reflect.TypeFor[T](), map[reflect.Type]bool{}) {
			decoder = xml.NewDecoder(stdxml.NewReader(records))
		} else {
			decoder = xml.NewTokenDecoder(stdxml.NewTokenReader(records))
		}
		return func() (T, error) {
			var record T
			err := decoder.Decode(&record)
			if err != nil && records.err == nil {
				at, _ := records.Span()
				err = fmt.Errorf("%v: %w", at, err)
			}
			return record, err
		}
	})
}

// mayNeedBytes reports whether decoding into t may reach a ",innerxml" field, which tokens cannot
// fill. It cannot see behind an interface or an UnmarshalXML method, so it assumes that they do.
func mayNeedBytes(t reflect.Type, seen map[reflect.Type]bool) bool {
	if seen[t] {
		return false
	}
	seen[t] = true
	if reflect.PointerTo(t).Implements(reflect.TypeFor[xml.Unmarshaler]()) {
		return true
	}
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array:
		return mayNeedBytes(t.Elem(), seen)
	case reflect.Struct:
		for field := range t.Fields() {
			if tag := field.Tag.Get("xml"); (field.IsExported() || field.Anonymous) && tag != "-" &&
				(strings.Contains(tag, ",innerxml") || mayNeedBytes(field.Type, seen)) {
				return true
			}
		}
		return false
	default:
		return t.Kind() == reflect.Interface
	}
}
