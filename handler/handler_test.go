package handler_test

import (
	"reflect"
	"testing"

	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func everyEvent(t *testing.T) (events []*handler.Event) {
	t.Helper()
	var kinds handler.Kind
	is.New(t).NoErr(sax.ParseBytes([]byte(xmltest.EveryKind), handler.NewRelay(func(e *handler.Event) error {
		events, kinds = append(events, e.Clone()), kinds|e.Kind
		return nil
	}), sax.DTDWarnings()))
	events = append(events, &handler.Event{Kind: handler.KindIgnorableWhitespace}, &handler.Event{Kind: handler.KindInvalid, Problem: &sax.Error{}})
	is.New(t).Equal(kinds|handler.KindIgnorableWhitespace|handler.KindInvalid, handler.KindNotationDecl<<1-1)
	return events
}

func TestSendAndRelayAreInverse(t *testing.T) {
	for _, e := range everyEvent(t) {
		var got *handler.Event
		is.New(t).NoErr(e.Send(handler.NewRelay(func(e *handler.Event) error {
			got = e.Clone()
			return nil
		})))
		is.New(t).Equal(got, e)
	}
}

func TestEachFuncGetsItsOwnKind(t *testing.T) {
	is := is.New(t)
	events := everyEvent(t)
	var all handler.Kind
	for i := range reflect.TypeFor[handler.Funcs]().NumField() {
		var funcs handler.Funcs
		var current, got handler.Kind
		field := reflect.ValueOf(&funcs).Elem().Field(i)
		field.Set(reflect.MakeFunc(field.Type(), func([]reflect.Value) []reflect.Value {
			got |= current
			return []reflect.Value{reflect.Zero(reflect.TypeFor[error]())}[:field.Type().NumOut()]
		}))
		for _, e := range events {
			current = e.Kind
			_ = e.Send(&funcs) // problems that it does not take come back
		}
		if funcs.OnCharacters != nil {
			got &^= handler.KindIgnorableWhitespace
		}
		is.Equal(got, funcs.Selects())
		is.Equal(all&got, handler.Kind(0))
		all |= got
	}
	is.Equal(all, handler.KindsOf(handler.NewRelay(nil)))
}

func TestProblemsAreNotDroppedInSilence(t *testing.T) {
	for _, h := range []handler.Content{handler.Base{}, &handler.Funcs{}} {
		for _, e := range everyEvent(t) {
			fatal := e.Kind == handler.KindInvalid || e.Kind == handler.KindSkippedEntity && !e.Entity.Parameter
			is.New(t).Equal(e.Send(h) != nil, fatal)
		}
	}
}

func TestCloneSharesNothing(t *testing.T) {
	e := &handler.Element{Attrs: []handler.Attr{{Value: []byte("1")}, {Value: []byte("2")}}, Namespaces: []handler.Namespace{{URI: "u"}}}
	clone := e.Clone()
	e.Attrs[1].Value[0], e.Namespaces[0].URI = 'x', "x"
	_ = append(clone.Attrs[0].Value, 'y')
	is.New(t).Equal(string(clone.Attrs[1].Value)+clone.Namespaces[0].URI, "2u")
}
