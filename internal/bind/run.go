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
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
)

// A Host is what a decoder knows of where its events come from. Any part may be missing.
type Host struct {
	Locator handler.Locator
	Cursor  *cursor.Cursor // if it is nil, every kind of event is sent unasked
	Content ContentKeeper

	// IsStandard asks for exactly the results of encoding/xml. For a value with an UnmarshalXML method,
	// StartElement then returns cursor.ErrPull. The caller calls that method, and then EndElement.
	IsStandard bool
	// DepthError, if it is not nil, is the error for the next element that would fill a value.
	DepthError error

	more handler.Kind // is listened to beside what the value needs

	NoNamespaces, XML11, RejectUnknown, SchemaValues bool
	Types                                            *[]reflect.Type
	// Outer returns the namespace that a prefix has around the element. Only NoNamespaces and Types need it.
	Outer func(prefix string) string
}

func (h *Host) followsScope() bool { return h.NoNamespaces || h.Types != nil }

// A ContentKeeper gives the text between an element's tags. Package cursor describes the methods.
type ContentKeeper interface {
	HasContent() (may, surely bool)
	KeepContent() (from int64)
	KeptContent(from int64) (content []byte, ok bool)
	DropContent()
}

func (h *Host) setCursor(c *cursor.Cursor) { h.Cursor, h.Content = c, c }

// SetDocument takes from d how its elements are to be decoded.
func (h *Host) SetDocument(d *handler.Document) {
	h.NoNamespaces, h.XML11 = d.NoNamespaces, d.Version == "1.1"
	h.RejectUnknown, h.SchemaValues = d.RejectUnknown, d.SchemaValues
	h.Types = config.ElementOptionsOf(d).Types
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
	if d.memory == nil {
		d.memory = &memory{pools: map[*plan]*slicePool{}}
	}
	dialect := saxDialect
	if host.IsStandard {
		dialect = standardDialect
	}
	if d.rootPlan == nil || d.rootPlan.typ != d.root.Type() || d.dialect != dialect {
		d.dialect, d.rootPlan = dialect, dialect.planOf(d.root.Type())
	}
	return nil
}

// Nested returns the decoder for the values that the innermost element's method decodes.
func (d *Decoder) Nested() *Decoder {
	if d.nested == nil {
		d.nested = &Decoder{memory: d.memory, outer: d, level: d.level + 1}
	}
	return d.nested
}

// IsDone reports whether the value's element has ended.
func (d *Decoder) IsDone() bool { return len(d.frames) == 0 }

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
	for i := 0; d.watching.keepsSource && i < d.watching.inners; i++ {
		d.Content.DropContent()
	}
	d.frames, d.text = d.frames[:0], d.text[:0]
	clear(d.held)
	d.held, d.watchers = d.held[:0], 0
	d.watching = watchState{call: d.watching.call}
	if d.outer == nil {
		d.resolver = prefixResolver{}
	}
}

// Release lets go of the last value, and of what an unusual one has made d hold.
func (d *Decoder) Release() {
	const maxKept, maxPools, maxLevels = 64 << 10, 256, 8
	if d.memory == nil {
		return
	}
	isLarge := len(d.pools) > maxPools || d.resolver.element.Attrs != nil || d.resolver.scope.Len() > 0
	held := cap(d.spare) + cap(d.declaration.Value)
	for n := d; n != nil; n = n.nested {
		w := &n.watching
		held += cap(n.text) + cap(w.text) + cap(w.comments) + cap(w.call.source) + w.rewritten.Cap() + cap(n.call.values)
		isLarge = isLarge || cap(n.frames) > maxPools || n.level > maxLevels || w.recorded != nil
		clear(n.frames[:cap(n.frames)])
		clear(n.grown[:cap(n.grown)])
		w.call.start = xml.StartElement{}
		w.call.repeated, w.call.size = 0, 0
		n.call.cursor, n.call.host = nil, Host{}
		n.methodTag, n.lastFailure = nil, nil
	}
	if isLarge || held > maxKept {
		*d = Decoder{}
	}
}

// Decode fills what v points to from the element whose start was the latest event of c, and reads
// through its end. The source listens to more meanwhile, beside what the value needs.
func (d *Decoder) Decode(c *cursor.Cursor, v any, outer func(prefix string) string, more handler.Kind) error {
	host := Host{Outer: outer, more: more}
	host.setCursor(c)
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
	if !d.dialect.wrapsErrors() {
		return cause
	}
	const maxNames = 32
	names := d.fieldNames()
	if last != nil {
		names = append(names, last.name)
	}
	if len(names) > maxNames {
		names = slices.Replace(names, maxNames/2, len(names)-maxNames/2, "…")
	}
	err := &handler.DecodeError{Field: strings.TrimPrefix(strings.Join(names, "."), "."), Text: string(text), Err: cause}
	for n := d; n != nil; n = n.outer {
		n.lastFailure = err // so that a method which returns it does not get it wrapped again
	}
	if d.Cursor != nil {
		err.Position = d.Cursor.StartOfElement()
	} else if d.Locator != nil {
		err.Position, _ = d.Locator.Span()
	}
	return err
}

// fieldNames returns the name of the outermost value's type, and of the fields that lead to the innermost frame.
func (d *Decoder) fieldNames() []string {
	var names []string
	for n := d; n != nil; n = n.outer {
		for _, f := range slices.Backward(n.frames) {
			if f.field != nil {
				names = append(names, f.field.name)
			}
		}
		if n.outer == nil {
			names = append(names, n.rootPlan.typ.Name())
		}
	}
	slices.Reverse(names)
	return names
}
