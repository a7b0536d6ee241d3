package bind

import (
	"cmp"
	"encoding/xml"
	"errors"
	"reflect"
	"slices"
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
)

// A Host is what a decoder knows of where its events come from. Any part may be missing.
type Host struct {
	Locator handler.Locator
	Cursor  *cursor.Cursor // if it is nil, every kind of event is sent unasked

	NoNamespaces, XML11, RejectUnknown, SchemaValues bool
	// Outer returns the namespace that a prefix has around the element, with NoNamespaces.
	Outer func(prefix string) string
}

// SetDocument takes from d how its elements are to be decoded.
func (h *Host) SetDocument(d *handler.Document) {
	h.NoNamespaces, h.XML11 = d.NoNamespaces, d.Version == "1.1"
	h.RejectUnknown, h.SchemaValues = d.RejectUnknown, d.SchemaValues
}

// ErrTarget is the error for what cannot be decoded into.
var ErrTarget = errors.New("decoding needs a pointer that is not nil")

// Begin readies d to fill what v points to from the next element that it is sent. End must follow.
func (d *Decoder) Begin(host Host, v any) error {
	pointer := reflect.ValueOf(v)
	if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
		return ErrTarget
	}
	d.Host, d.root = host, pointer.Elem()
	if d.rootPlan == nil || d.rootPlan.typ != d.root.Type() {
		d.rootPlan = planOf(d.root.Type())
	}
	if d.pools == nil {
		d.pools = map[*plan]*slicePool{}
	}
	return nil
}

// WasMovable reports whether no method of the program's can have kept an address inside the last value.
func (d *Decoder) WasMovable() bool { return d.rootPlan != nil && d.rootPlan.movable }

// End leaves the value in order, after an error too: no slice keeps an element that is half filled.
func (d *Decoder) End() {
	if len(d.frames) > 0 {
		d.abandon()
	}
	d.Host, d.root = Host{}, reflect.Value{}
}

func (d *Decoder) abandon() {
	for index := len(d.frames) - 1; index >= 0; index-- {
		d.giveBack(index)
		from := d.frames[index].grownFrom
		for _, slice := range slices.Backward(d.grown[from:]) {
			retract(slice)
		}
		d.grown = d.grown[:from]
	}
	if d.watching.inners > 0 && d.watching.keepsSource {
		d.Cursor.DropContent()
	}
	d.frames, d.text = d.frames[:0], d.text[:0]
	d.watchers = 0
	d.watching = watchState{call: d.watching.call}
	d.resolver = prefixResolver{}
}

// Release lets go of the last value, and of what an unusual one has made d hold.
func (d *Decoder) Release() {
	const maxKept, maxPools = 64 << 10, 256
	w := &d.watching
	held := cap(d.text) + cap(d.spare) + cap(d.declaration.Value) + cap(w.text) + cap(w.comments) + cap(w.call.source) + w.rewritten.Cap()
	if held > maxKept || cap(d.frames) > maxPools || len(d.pools) > maxPools || d.resolver.element.Attrs != nil {
		*d = Decoder{}
	}
	clear(d.frames[:cap(d.frames)])
	clear(d.grown[:cap(d.grown)])
	w.call.start = xml.StartElement{}
	w.call.repeated, w.call.size = 0, 0
}

// Decode fills what v points to from the element whose start was the latest event of c, and reads
// through its end. The source listens to more meanwhile, beside what the value needs.
func (d *Decoder) Decode(c *cursor.Cursor, v any, outer func(prefix string) string, more handler.Kind) error {
	host := Host{Cursor: c, Outer: outer}
	host.SetDocument(c.Document())
	if err := d.Begin(host, v); err != nil {
		return cmp.Or(c.Finish(c.Depth()), err)
	}
	defer d.End()
	return c.Feed(d, handler.ContentKinds|more)
}

// Text is Decode for all the text inside the element.
func (d *Decoder) Text(c *cursor.Cursor, more handler.Kind) (string, error) {
	var text allText
	if err := d.Decode(c, &text, nil, more); err != nil {
		return "", err
	}
	return string(text), nil
}

// failure describes cause, which has come up in the innermost frame, or in its field last.
func (d *Decoder) failure(cause error, last *field, text []byte) error {
	const maxNames = 32
	names := []string{d.rootPlan.typ.Name()}
	for i := range d.frames {
		if f := d.frames[i].field; f != nil {
			names = append(names, f.name)
		}
	}
	if last != nil {
		names = append(names, last.name)
	}
	if len(names) > maxNames {
		names = slices.Replace(names, maxNames/2, len(names)-maxNames/2, "…")
	}
	err := &handler.DecodeError{Field: strings.TrimPrefix(strings.Join(names, "."), "."), Text: string(text), Err: cause}
	if d.Cursor != nil {
		err.Position = d.Cursor.StartOfElement()
	} else if d.Locator != nil {
		err.Position, _ = d.Locator.Span()
	}
	return err
}
