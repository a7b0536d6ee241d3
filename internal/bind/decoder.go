package bind

import (
	"bytes"
	"encoding"
	"encoding/xml"
	"fmt"
	"reflect"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/bind/tags"
	"github.com/saxifrage-xml/saxifrage/internal/cursor"
	"github.com/saxifrage-xml/saxifrage/internal/events"
)

// A Decoder is a handler that fills a value from one element. It is not safe for concurrent use.
//
// An UnmarshalXML method may decode other values while its own is being filled. A nested decoder does that.
type Decoder struct {
	Host
	*memory
	dialect  *dialect
	root     reflect.Value
	rootPlan *plan

	frames   []frame         // one for each open element that has been sent
	text     []byte          // what the open frames have gathered, the outermost's first
	grown    []reflect.Value // the slices whose last elements are being filled
	borrowed []borrowedSlice
	held     []heldValue

	watchers int // the open frames that want more than their own children and text: see watch.go
	watching watchState

	outer, nested  *Decoder
	level          int  // how many outer decoders there are
	rootIsResolved bool // the first start tag comes from a method, and so needs no resolver
	methodTag      *handler.Element
	call           Call
	lastFailure    *handler.DecodeError
}

// memory is what a decoder shares with its nested ones.
type memory struct {
	pools       map[*plan]*slicePool
	strings     stringCache
	spare       []byte
	declaration handler.Attr
	resolver    prefixResolver
	types       typeList
}

// A frame is an open element, and what is to be made of it.
type frame struct {
	value reflect.Value // for an element on the way of an a>b>c, the struct
	plan  *plan
	field *field // that led here; nil for the root, and on such a way
	level *level // nil if no child is wanted by its name
	owner int    // the index of the frame that began value

	textFrom, grownFrom int
	fill                fill
	wantsText           bool
	watches             bool
}

// A fill is what happens at an element's end.
type fill uint8

const (
	fillNothing fill = iota
	fillText
	fillStruct
	fillByReparse // an UnmarshalXML that takes the decoder of encoding/xml
	fillByReplay  // an UnmarshalXML that takes ours, and reads a recording
)

func (d *Decoder) top() *frame { return &d.frames[len(d.frames)-1] }

// StartElement implements handler.Content.
func (d *Decoder) StartElement(e *handler.Element) error {
	if d.followsScope() {
		e = d.resolve(e)
	}
	if d.watchers > 0 {
		if err := d.watchStart(e); err != nil {
			return d.failure(err, nil, nil)
		}
	}
	index := len(d.frames)
	d.frames = append(d.frames, frame{})
	f := &d.frames[index] // filling it in place is much faster than copying it there
	f.owner, f.textFrom, f.grownFrom = index, len(d.text), len(d.grown)
	if index == 0 {
		return d.begin(f, d.root, d.rootPlan, e)
	}
	parent := &d.frames[index-1]
	if parent.level == nil {
		return d.unknownElement(e)
	}
	if c := parent.level.choose(&e.Name); c != nil && c.deeper != nil {
		f.value, f.owner = parent.value, parent.owner
		f.level = c.deeper
		return d.takeNoAttrs(e)
	} else if c != nil {
		f.field = c.field
	} else if parent.fill == fillStruct {
		f.field = parent.plan.fields.otherChildren
	}
	if f.field == nil && d.Types != nil {
		f.field = d.fieldForType(parent, e)
	}
	if f.field == nil {
		return d.unknownElement(e)
	}
	v, err := f.field.in(parent.value)
	if err != nil {
		return d.failure(err, nil, nil)
	}
	if f.field.plan.isPlain && d.DepthError == nil && !d.RejectUnknown { // as begin would, with three calls fewer
		f.value, f.plan = v, f.field.plan
		f.fill, f.wantsText = fillText, true
		return nil
	}
	f.owner = parent.owner // for a slice that it may borrow
	return d.begin(f, v, f.field.plan, e)
}

// resolve enters e in the scope, and returns it with its names resolved.
func (d *Decoder) resolve(e *handler.Element) *handler.Element {
	if d.rootIsResolved && len(d.frames) == 0 {
		d.resolver.scope.Enter(&handler.Element{})
		return e
	}
	return d.resolver.enter(e, &d.Host)
}

// ignore answers for an element that fills nothing.
func (d *Decoder) ignore() error {
	if d.watchers > 0 && d.watching.needsAll() {
		return nil
	}
	return events.ErrPassOver
}

// beginNil is for an element with xsi:nil.
func (d *Decoder) beginNil(v reflect.Value) error {
	v.SetZero()
	if d.RejectUnknown {
		return nil // so that a child is seen, and refused
	}
	return d.ignore()
}

// begin finds, through v's pointers and slices, the value that e fills, and starts on it.
func (d *Decoder) begin(f *frame, v reflect.Value, p *plan, e *handler.Element) error {
	if d.DepthError != nil {
		return d.DepthError
	}
	for wrappers := 0; ; wrappers++ {
		isChosen := p.kind == reflect.Interface && d.Types != nil
		if d.SchemaValues && p.kind == reflect.Interface && (isChosen || v.IsNil() && f.field != nil) && isNil(e) {
			return d.beginNil(v)
		}
		if isChosen {
			var err error
			if v, p, err = d.choose(v, p, e); err != nil {
				return d.failure(err, nil, nil)
			}
		}
		if p.kind == reflect.Interface && v.Elem().Kind() == reflect.Pointer && !v.Elem().IsNil() {
			v = v.Elem()
			p = d.dialect.planOf(v.Type())
			wrappers++
		}
		if d.SchemaValues && (p.kind == reflect.Pointer || p.isTime) && isNil(e) {
			return d.beginNil(v)
		}
		if p.kind == reflect.Pointer {
			v, p = target(v), p.inner
			if p.kind == reflect.Interface && d.Types != nil && wrappers < tags.MaxWrappers {
				continue
			}
		}
		if p.kind != reflect.Slice || p.isBytes || p.hasXML || p.hasText || wrappers >= tags.MaxWrappers {
			break
		}
		d.grown = append(d.grown, v)
		v, p = d.extend(v, p, wrappers == 0 && f.field != nil), p.inner
	}
	f.value, f.plan = v, p
	f.owner = len(d.frames) - 1
	return d.beginValue(f, e)
}

// beginValue starts on the value of f.
func (d *Decoder) beginValue(f *frame, e *handler.Element) error {
	switch v, p := f.value, f.plan; {
	case p.fields != nil:
		return d.beginStruct(f, e)
	case p.isAllText:
		f.fill = fillText
		d.watch(f, e, wants{allText: true})
		return d.takeNoAttrs(e)
	case p.hasXML:
		return d.beginMethod(f, e)
	case p.hasText, isScalar(p):
		f.fill, f.wantsText = fillText, true
		return d.takeNoAttrs(e)
	case p.isName:
		setName(v, e)
		return d.ignore()
	case p.kind == reflect.Interface, p.kind == reflect.Pointer:
		return d.beginIndirect(f, e)
	}
	return d.failure(d.dialect.cannotFill(f.plan.typ), nil, nil)
}

// beginMethod starts on a value that has an UnmarshalXML method.
func (d *Decoder) beginMethod(f *frame, e *handler.Element) error {
	d.keepBorrowed()
	_, isOwn := d.Method()
	switch {
	case d.dialect.isStandard, isOwn && d.Cursor != nil && !d.watching.needsAll():
		d.methodTag = e
		return cursor.ErrPull
	case isOwn:
		f.fill = fillByReplay
		d.watch(f, e, wants{recording: true})
	default:
		f.fill = fillByReparse
		d.watch(f, e, wants{inner: true, method: true})
	}
	return nil
}

// Target returns a pointer to the value that the innermost element fills.
func (d *Decoder) Target() any { return d.top().value.Addr().Interface() }

// Method returns the receiver of the UnmarshalXML method that fills the innermost element, or nil if
// there is none. IsOwn says that the method takes the decoder of our package xml.
func (d *Decoder) Method() (receiver any, isOwn bool) {
	f := d.top()
	if f.plan.hasXML {
		return f.value.Addr().Interface(), f.plan.hasOwnXML
	}
	receiver, _ = methodsOf[any](d.dialect, f.value, false)
	isOwn = receiver != nil && ownMethod.unmarshaler != nil && reflect.TypeOf(receiver).Implements(ownMethod.unmarshaler)
	if _, isStandard := receiver.(xml.Unmarshaler); !isStandard && !isOwn {
		return nil, false
	}
	return receiver, isOwn
}

// beginIndirect is for an interface that holds no pointer, and for a pointer to a pointer.
// Only methods can fill those.
func (d *Decoder) beginIndirect(f *frame, e *handler.Element) error {
	if receiver, _ := d.Method(); receiver != nil {
		return d.beginMethod(f, e)
	}
	if _, ok := methodsOf[encoding.TextUnmarshaler](d.dialect, f.value, false); ok {
		f.fill, f.wantsText = fillText, true
		return d.takeNoAttrs(e)
	}
	if f.plan.kind == reflect.Pointer {
		return d.failure(d.dialect.cannotFill(f.plan.typ), nil, nil)
	}
	if err := d.dialect.emptyRoot(); err != nil && len(d.frames) == 1 && d.outer == nil {
		return d.failure(err, nil, nil)
	}
	if d.RejectUnknown && !d.takesAll() {
		return d.failure(fmt.Errorf("nothing can fill the interface %v; list its types in sax.Types", f.plan.typ), nil, nil)
	}
	return d.ignore()
}

func setName(v reflect.Value, e *handler.Element) {
	name, _ := reflect.TypeAssert[*xml.Name](v.Addr())
	*name = xmlName(&e.Name)
}

func (d *Decoder) beginStruct(f *frame, e *handler.Element) error {
	s := f.plan.fields
	if s.err != nil {
		return d.failure(s.err, nil, nil)
	}
	if d.RejectUnknown && s.misspelt != nil {
		return d.failure(s.misspelt, nil, nil)
	}
	if s.name != nil && !s.name.matches(&e.Name) {
		return d.failure(d.dialect.wrongElement(s.name, e.Name), nil, nil)
	}
	if s.nameField >= 0 {
		setName(f.value.Field(s.nameField), e)
	}
	f.fill, f.level = fillStruct, s.children
	if len(e.Attrs)+len(e.Namespaces) > 0 && (len(s.attrs) > 0 || s.otherAttrs != nil || d.RejectUnknown) {
		if err := d.takeAttrs(f, e); err != nil {
			return err
		}
	}
	for _, field := range s.reachedAlways {
		if _, err := field.in(f.value); err != nil {
			return d.failure(err, field, nil)
		}
	}
	allText := s.text != nil && s.text.plan.isAllText
	f.wantsText = s.text != nil && !allText
	if allText || s.comment != nil || s.inner != nil {
		d.watch(f, e, wants{allText: allText, comments: s.comment != nil, inner: s.inner != nil})
	}
	return nil
}

// WantsText reports whether a text would be of any use now. An element must be open.
func (d *Decoder) WantsText() bool { return d.top().wantsText || d.watchers > 0 }

// Characters implements handler.Content.
func (d *Decoder) Characters(text []byte) error {
	if len(d.frames) > 0 && d.top().wantsText {
		d.text = append(d.text, text...)
	}
	if d.watchers > 0 {
		return d.watchText(text)
	}
	return nil
}

// EndElement implements handler.Content.
func (d *Decoder) EndElement(name handler.Name) error {
	index := len(d.frames) - 1
	f := &d.frames[index]
	text := d.text[f.textFrom:]
	var err error
	if d.watchers > 0 {
		err = d.finishWatched(f, name, text)
	} else if f.fill == fillText && f.plan.isPlain { // as finish would, with two calls fewer
		if err = d.setScalar(f.value, f.plan, text); err != nil {
			err = d.failure(err, nil, text)
		}
	} else if f.fill != fillNothing {
		err = d.finish(f, text, nil)
	}
	if err != nil {
		return err
	}
	if len(d.borrowed) > 0 && f.fill == fillStruct {
		d.giveBack(index)
	}
	if len(d.held) > 0 {
		d.storeHeld(index)
	}
	if d.followsScope() {
		d.resolver.scope.Leave()
	}
	d.text, d.grown = d.text[:f.textFrom], d.grown[:f.grownFrom]
	d.frames = d.frames[:index]
	return nil
}

func (d *Decoder) finishWatched(f *frame, name handler.Name, text []byte) error {
	seen, err := d.watchEnd(f, name)
	if err != nil {
		return d.failure(err, nil, nil)
	}
	if seen.allText {
		text = seen.text
	}
	return d.finish(f, text, &seen)
}

// finish fills the value of f. Seen is nil if no element watches.
func (d *Decoder) finish(f *frame, text []byte, seen *watched) error {
	switch f.fill {
	case fillText:
		if err := d.setText(f.value, f.plan, text); err != nil {
			return d.failure(err, nil, text)
		}
	case fillByReplay:
		return d.callOnRecording()
	case fillByReparse:
		if err := d.reparse(f, seen); err != nil {
			return d.failure(err, nil, seen.xml)
		}
	case fillStruct:
		s := f.plan.fields
		if s.text != nil {
			v, _ := s.text.in(f.value) // it has been reached before, as the next two have
			if err := d.setText(v, s.text.plan, text); err != nil {
				return d.failure(err, s.text, text)
			}
		}
		if s.comment != nil {
			setVerbatim(s.comment, f.value, seen.comment)
		}
		if s.inner != nil {
			setVerbatim(s.inner, f.value, seen.xml)
		}
	}
	return nil
}

// setVerbatim fills a field for comments or inner XML. As in encoding/xml, it takes nothing unless
// it is a string or bytes.
func setVerbatim(to *field, in reflect.Value, text []byte) {
	v, _ := to.in(in)
	if to.plan.kind == reflect.String {
		v.SetString(string(text))
	} else if to.plan.isBytes {
		v.SetBytes(bytes.Clone(text))
	}
}
