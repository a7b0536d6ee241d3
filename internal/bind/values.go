package bind

import (
	"bytes"
	"encoding"
	"encoding/xml"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// methodsOf returns v as an Interface, if it is one. Has is what its plan says. A pointer or an
// interface variable must be asked.
func methodsOf[Interface any](d *dialect, v reflect.Value, has bool) (methods Interface, ok bool) {
	if has {
		return reflect.TypeAssert[Interface](v.Addr())
	}
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	} else if v.Kind() != reflect.Pointer {
		return methods, false
	}
	if !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() && !d.callsNilPointers() {
		return methods, false
	}
	return reflect.TypeAssert[Interface](v)
}

// setText gives text to v, through one pointer if it is one.
func (d *Decoder) setText(v reflect.Value, p *plan, text []byte) error {
	variable := p
	if p.kind == reflect.Pointer {
		v, p = target(v), p.inner
	}
	if p.isTime {
		moment, _ := reflect.TypeAssert[*time.Time](v.Addr())
		if d.SchemaValues {
			return parseSchemaTime(moment, text)
		}
		return moment.UnmarshalText(text)
	}
	if p.hasText || p.kind == reflect.Interface {
		if u, ok := methodsOf[encoding.TextUnmarshaler](d.dialect, v, p.hasText); ok {
			d.keepBorrowed()
			return u.UnmarshalText(d.unshared(text))
		}
	}
	if !isScalar(p) {
		return d.dialect.cannotHoldText(variable.typ, p.typ)
	}
	return d.setScalar(v, p, text)
}

// setScalar gives text to a scalar that has no method for it. An empty text is a zero.
func (d *Decoder) setScalar(v reflect.Value, p *plan, text []byte) error {
	switch p.kind {
	case reflect.String:
		v.SetString(d.strings.get(text))
		return nil
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64:
		return setInt(v, text)
	case reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64, reflect.Uintptr:
		return setUint(v, text)
	case reflect.Float32, reflect.Float64:
		return setFloat(v, text)
	case reflect.Bool:
		return setBool(v, text)
	}
	v.SetBytes(append([]byte{}, text...))
	return nil
}

func isScalar(p *plan) bool {
	return reflect.Bool <= p.kind && p.kind <= reflect.Float64 || p.kind == reflect.String || p.isBytes
}

// digits returns the number that text is, if it is nothing but a few digits, or empty.
func digits(text []byte) (n uint64, ok bool) {
	const limit = 18 // they fit an int64
	for _, c := range text {
		if c-'0' > 9 {
			return 0, false
		}
		n = n*10 + uint64(c-'0')
	}
	return n, len(text) <= limit
}

func setInt(v reflect.Value, text []byte) (err error) {
	short, ok := digits(text)
	n := int64(short)
	if !ok || v.OverflowInt(n) {
		n, err = strconv.ParseInt(string(bytes.TrimSpace(text)), 10, v.Type().Bits())
	}
	if err == nil {
		v.SetInt(n)
	}
	return err
}

func setUint(v reflect.Value, text []byte) (err error) {
	n, ok := digits(text)
	if !ok || v.OverflowUint(n) {
		n, err = strconv.ParseUint(string(bytes.TrimSpace(text)), 10, v.Type().Bits())
	}
	if err == nil {
		v.SetUint(n)
	}
	return err
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14}

// shortDecimal reads digits with at most one point among them. There are so few that they and the power
// of ten are both exact as floats, so their quotient is rounded correctly.
func shortDecimal(text []byte) (x float64, ok bool) {
	if len(text) < len("0.") || len(text) > len(powersOfTen) {
		return 0, len(text) == 0
	}
	n, i := int64(0), 0
	for ; i < len(text) && text[i]-'0' <= 9; i++ {
		n = n*10 + int64(text[i]-'0')
	}
	if i == len(text) {
		return float64(n), true
	}
	fraction := text[i+1:]
	for _, c := range fraction {
		if c-'0' > 9 {
			return 0, false
		}
		n = n*10 + int64(c-'0')
	}
	return float64(n) / powersOfTen[len(fraction)], text[i] == '.'
}

func setFloat(v reflect.Value, text []byte) (err error) {
	x, ok := shortDecimal(text)
	if !ok || v.Kind() == reflect.Float32 && len(text) > 0 {
		x, err = strconv.ParseFloat(string(bytes.TrimSpace(text)), v.Type().Bits())
	}
	if err == nil {
		v.SetFloat(x)
	}
	return err
}

func setBool(v reflect.Value, text []byte) (err error) {
	truth := false
	if len(text) > 0 {
		truth, err = strconv.ParseBool(string(bytes.TrimSpace(text)))
	}
	if err == nil {
		v.SetBool(truth)
	}
	return err
}

func xmlName(n *handler.Name) xml.Name { return xml.Name{Space: n.Space, Local: n.Local} }

// unshared returns a copy of text that nothing will write again. Under encoding/xml an UnmarshalText
// method gets away with keeping its argument.
func (d *Decoder) unshared(text []byte) []byte {
	const block = 512
	if len(text) == 0 {
		return nil // as encoding/xml has it for an element
	}
	if len(text) > cap(d.spare) {
		d.spare = make([]byte, 0, max(len(text), block))
	}
	copied := append(d.spare, text...)
	d.spare = copied[len(copied):]
	return slices.Clip(copied)
}
