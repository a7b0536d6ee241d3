package xml_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	std "encoding/xml"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/charmap"

	"github.com/saxifrage-xml/saxifrage/internal/xmltest"
	"github.com/saxifrage-xml/saxifrage/xml"
)

// The tests run one program on both packages, and compare the logs.

// A decoder is that of either package.
type decoder interface {
	Token() (xml.Token, error)
	RawToken() (xml.Token, error)
	Skip() error
	DecodeElement(v any, start *xml.StartElement) error
	InputOffset() int64
	InputPos() (line, column int)
}

// A side is one of the two packages.
type side struct {
	newDecoder      func(io.Reader) decoder
	newTokenDecoder func(xml.TokenReader) decoder
	newEncoder      func(io.Writer) encoder
	unmarshal       func([]byte, any) error
	marshalIndent   func(v any, prefix, indent string) ([]byte, error)
	methods         reflect.Type // its methods take the side's decoder and encoder
}

var (
	theirs = side{
		func(r io.Reader) decoder { return std.NewDecoder(r) },
		func(t xml.TokenReader) decoder { return std.NewTokenDecoder(t) },
		func(w io.Writer) encoder { return std.NewEncoder(w) },
		std.Unmarshal, std.MarshalIndent, reflect.TypeFor[theirMethods](),
	}
	ours = side{
		func(r io.Reader) decoder { return xml.NewDecoder(r) },
		func(t xml.TokenReader) decoder { return xml.NewTokenDecoder(t) },
		func(w io.Writer) encoder { return xml.NewEncoder(w) },
		xml.Unmarshal, xml.MarshalIndent, reflect.TypeFor[ourMethods](),
	}
)

// A log is what a program has seen.
type log []string

func (l *log) add(format string, args ...any) {
	*l = append(*l, strings.ReplaceAll(fmt.Sprintf(format, args...), "ourMethods", "theirMethods"))
}

func (l *log) addResult(result any, err error) {
	text, _ := json.Marshal(result)
	l.add("%T %v", err, err)
	l.add("%s %T", text, result)
}

func (l *log) addPosition(d decoder) {
	line, column := d.InputPos()
	l.add("at %d, %d:%d", d.InputOffset(), line, column)
}

// compare runs program on both sides with the same random numbers. It reports whether it has compared
// the logs, which it cannot do where encoding/xml panics.
func compare(t *testing.T, seed uint64, about string, program func(s side, r *rand.Rand, l *log)) (hasCompared bool) {
	t.Helper()
	var want, got log
	func() {
		defer func() { hasCompared = recover() == nil }()
		program(theirs, rand.New(rand.NewPCG(seed, 1)), &want)
	}()
	if !hasCompared {
		return false
	}
	program(ours, rand.New(rand.NewPCG(seed, 1)), &got)
	if diff := xmltest.Diff(got, want); diff != "" {
		t.Fatalf("seed %d, %q\n%s", seed, about, diff)
	}
	return true
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// set gives a value to a field of either decoder.
func set[T any](d decoder, field string, value T) {
	reflect.ValueOf(d).Elem().FieldByName(field).Set(reflect.ValueOf(value))
}

func changeSetting(r *rand.Rand, d decoder) {
	switch r.IntN(5) {
	case 0:
		set(d, "Strict", r.IntN(3) == 0)
	case 1:
		set(d, "AutoClose", pick(r, nil, []string{"B", "item"}, xml.HTMLAutoClose))
	case 2:
		set(d, "Entity", pick(r, nil, xml.HTMLEntity, map[string]string{"plain": "<é>", "word": "]]", "empty": "", "spaced": "\r\n", "late": "\x00", "amp": "x"}))
	case 3:
		set(d, "DefaultSpace", pick(r, "", "urn:default"))
	default:
		set(d, "CharsetReader", readCharset)
	}
}

func readCharset(name string, input io.Reader) (io.Reader, error) {
	switch name {
	case "latin1":
		return charmap.ISO8859_1.NewDecoder().Reader(input), nil
	case "ascii":
		return input, nil
	}
	return nil, errors.New("no such encoding")
}

// otherByteReader hides what its reader is.
type otherByteReader struct{ *strings.Reader }

// randomSource returns a reader of doc. Left says how many bytes it has left, if a program can rely on that.
func randomSource(r *rand.Rand, doc string) (source io.Reader, left func() int) {
	pieces := xmltest.InPieces([]byte(doc), pick(r, 1, 2, 3, 7, 61, 5000))
	switch r.IntN(8) {
	case 0:
		s := bytes.NewReader([]byte(doc))
		return s, s.Len
	case 1:
		s := strings.NewReader(doc)
		return s, s.Len
	case 2:
		s := bytes.NewBufferString(doc)
		return s, s.Len
	case 3:
		s := otherByteReader{strings.NewReader(doc)}
		return s, s.Len
	case 4:
		under := strings.NewReader(doc)
		s := bufio.NewReaderSize(under, pick(r, 16, 50, 4096))
		return s, func() int { return s.Buffered() + under.Len() }
	case 5:
		pieces = iotest.DataErrReader(pieces)
	case 6:
		pieces = io.MultiReader(io.LimitReader(pieces, int64(r.IntN(len(doc)+1))), iotest.ErrReader(errors.New("broken")))
	}
	return pieces, func() int { return 0 }
}

var oddities = []string{
	"<br>", "<B>", "</b>", "<a k=v l>", "&nbsp;", "&amp", "&#0;", "&#xD800;", "&#x110000;", "&#00000000065;", "&#X41;", "<!DOCTYPE a [<!-- > --><!x '>'>]>",
	"<a:b:c/>", "<:a/>", "<a: :k='1'/>", "<xmlns/>", "<xml:a xmlns:xml='x'/>", "<a k='1'l='2'/>", "<a k='<'/>", "<!--a--b-->", "<!--\x01-->", "<![CDAT",
	"<?xml version='1.0' encoding='latin1'?>\xe9", "<?xml encoding='ascii'?>", "<?xml encoding='other'?>", "\uFFFE", "\uFFFD", "\xe8\xaa", "<a\u00d7/>", "<1/>",
	"<" + strings.Repeat("n", 130) + "/>", strings.Repeat("long text &lt;\r\n", 300), "<a k='" + strings.Repeat("v&gt;", 1000) + "'/>",
}

// spoil returns doc with a few faults and rare constructs, or with none.
func spoil(r *rand.Rand, doc string) string {
	for range pick(r, 0, 0, 1, 1, 2, 5) {
		at := r.IntN(len(doc))
		if r.IntN(3) == 0 {
			doc = xmltest.Damage(r, doc) + "\n"
			continue
		}
		at += strings.IndexByte(doc[at:], '>') + 1
		doc = doc[:at] + pick(r, oddities...) + doc[at:]
	}
	return doc
}
