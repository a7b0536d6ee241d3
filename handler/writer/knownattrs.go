package writer

import (
	"slices"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// Most tags have the attributes of an earlier one with the same name, and these need no second check.

// knownAttrs holds lists of names in no namespace that have been found sound and distinct.
type knownAttrs [32][]knownAttr

type knownAttr struct {
	local  string
	opener [openerSize]byte // a space, the name and ="
}

const (
	openerSize    = 24
	maxKnownAttrs = 16
)

func (k *knownAttrs) slotFor(e *handler.Element) *[]knownAttr {
	return &k[(nameHash(e.Name.Local)+uint(len(e.Attrs)))%uint(len(k))]
}

func isUnqualified(name *handler.Name) bool { return len(name.Space)|len(name.Prefix) == 0 }

// writeKnownAttrs writes e's attributes if they are known.
func (w *Writer) writeKnownAttrs(e *handler.Element) (written bool) {
	if w.known == nil {
		return false
	}
	known := *w.known.slotFor(e)
	if len(known) != len(e.Attrs) {
		return false
	}
	buf := w.out.buf
	for i := range known {
		a, k := &e.Attrs[i], &known[i]
		if k.local != a.Name.Local || !isUnqualified(&a.Name) || !isPlain(a.Value) {
			return false
		}
		buf = slices.Grow(buf, openerSize)
		*(*[openerSize]byte)(buf[len(buf):][:openerSize]) = k.opener // a fixed size needs no call
		buf = append(buf[:len(buf)+len(k.local)+len(` ="`)], a.Value...)
		buf = append(buf, '"')
	}
	w.out.buf = buf
	return true
}

// learnAttrs follows a tag that has been checked.
func (w *Writer) learnAttrs(e *handler.Element) {
	if len(e.Attrs) > maxKnownAttrs || w.err != nil || w.head.NoNamespaces {
		return
	}
	for i := range e.Attrs {
		if name := &e.Attrs[i].Name; !isUnqualified(name) || len(name.Local)+len(` ="`) > openerSize || name.Local == "xmlns" {
			return
		}
	}
	if w.known == nil {
		w.known = new(knownAttrs)
	}
	slot := w.known.slotFor(e)
	*slot = slices.Grow((*slot)[:0], len(e.Attrs))[:len(e.Attrs)]
	for i := range e.Attrs {
		k := &(*slot)[i]
		k.local = e.Attrs[i].Name.Local
		k.opener[0] = ' '
		copy(k.opener[1+copy(k.opener[1:], k.local):], `="`)
	}
}
