package edit

import (
	"fmt"
	"strings"

	"github.com/saxifrage-xml/saxifrage/dtdevents"
	"github.com/saxifrage-xml/saxifrage/handler/tree"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/verbatim"
)

// A tag is a well-formed start or end tag, and the indexes of its parts. It only finds the parts: the
// parser or the writer has checked them.
type tag struct {
	text             string
	nameFrom, nameTo int
	attrs            []tagAttr
	attrsEnd         int // after the last attribute, or else after the name
	byName           map[string]int
}

type tagAttr struct {
	name               string
	from               int // of the white space before it
	valueFrom, valueTo int // inside the quotation marks
}

func splitTag(text string) *tag {
	t := &tag{text: text, byName: map[string]int{}}
	t.nameFrom = len(text) - len(strings.TrimLeft(text, "</"))
	t.nameTo = t.nameFrom + max(0, strings.IndexAny(text[t.nameFrom:], verbatim.TagSpace+"/>"))
	t.attrsEnd = t.nameTo
	for {
		from := t.attrsEnd
		open := strings.IndexAny(text[from:], `"'`)
		if open < 0 {
			return t
		}
		a := tagAttr{name: strings.Trim(text[from:from+open], verbatim.TagSpace+"="), from: from, valueFrom: from + open + 1}
		a.valueTo = a.valueFrom + strings.IndexByte(text[a.valueFrom:], text[from+open])
		if _, repeated := t.byName[a.name]; !repeated {
			t.byName[a.name] = len(t.attrs)
		}
		t.attrs = append(t.attrs, a)
		t.attrsEnd = a.valueTo + 1
	}
}

func (t *tag) name() string { return t.text[t.nameFrom:t.nameTo] }

func (t *tag) value(name string) (value string, ok bool) {
	i, ok := t.byName[name]
	if !ok {
		return "", false
	}
	return t.text[t.attrs[i].valueFrom:t.attrs[i].valueTo], true
}

// A tagEdit goes through a tag from left to right, keeping or replacing each part. After an error it does nothing.
type tagEdit struct {
	*rewriter
	source *tag
	offset func(index int) int64 // in the input; nil for a new tag
	done   int                   // an index in source
	err    error
}

// addTag writes a new tag. Only its attributes' values may have character references.
func (r *rewriter) addTag(xml string) error {
	e := r.beginTag(xml)
	for _, a := range e.source.attrs {
		e.replace(a.valueFrom, a.valueTo, xml[a.valueFrom:a.valueTo], "&#%d;")
	}
	return e.finish()
}

// editTag writes an old tag that the writer now has as xml. Opens is as for writeOld.
func (r *rewriter) editTag(old *item, xml string, opens bool) error {
	text, starts := r.charset.DecodeAll(r.in.Bytes(old.start.Offset, old.end.Offset))
	e := r.beginTag(string(text))
	e.offset = func(index int) int64 { return old.start.Offset + int64(starts[index]) }
	e.apply(splitTag(old.xml), splitTag(xml), old.node)
	if opens {
		e.replace(len(text)-len("/>"), len(text), ">", "")
	}
	return e.finish()
}

func (r *rewriter) beginTag(text string) *tagEdit {
	r.inTag = true
	return &tagEdit{rewriter: r, source: splitTag(text)}
}

// finish writes the rest of the tag.
func (e *tagEdit) finish() error {
	e.advance(len(e.source.text))
	e.inTag = false
	return e.err
}

func (e *tagEdit) apply(was, is *tag, n *tree.Node) {
	source := e.source
	isRenamed := is.name() != was.name() // so the DTD no longer gives it the same defaults
	if isRenamed {
		e.replace(source.nameFrom, source.nameTo, is.name(), "")
		for _, a := range n.Attrs {
			if a.Type != dtdevents.Undeclared && a.Type != dtdevents.CDATA {
				delete(was.byName, a.Name.String()) // nor does it trim the spaces in this value, so that is written anew
			}
		}
	}
	mark := `"`
	for _, a := range source.attrs {
		mark = source.text[a.valueTo:][:1]
		before, existed := was.value(a.name)
		if now, stays := is.value(a.name); !stays && existed {
			e.replace(a.from, a.valueTo+1, "", "")
		} else if stays && (now != before || !existed) {
			e.replace(a.valueFrom, a.valueTo, inside(mark, now), "&#%d;")
		}
	}
	end := source.attrsEnd
	for _, a := range is.attrs {
		now, _ := is.value(a.name)
		before, existed := was.value(a.name) // as a default
		if _, isWritten := source.byName[a.name]; !isWritten && (!existed || now != before || isRenamed) {
			e.replace(end, end, " "+a.name+"="+mark, "")
			e.replace(end, end, inside(mark, now)+mark, "&#%d;")
		}
	}
	if !isRenamed {
		e.refuseLostDefaults(was, is)
	}
}

func (e *tagEdit) refuseLostDefaults(was, is *tag) {
	for name := range was.byName {
		_, isWritten := e.source.byName[name]
		_, stays := is.byName[name]
		if !isWritten && !stays && name != "xmlns" && !strings.HasPrefix(name, "xmlns:") && e.err == nil {
			e.err = fmt.Errorf("the attribute %s comes from the DTD, and cannot be removed", quote.Text(name))
		}
	}
}

// inside returns a value that the writer has escaped, fit to stand between two of mark.
func inside(mark, value string) string {
	if mark == `"` {
		return value
	}
	return strings.NewReplacer("'", "&apos;", "&quot;", `"`).Replace(value)
}

// advance writes the source as far as an index.
func (e *tagEdit) advance(to int) {
	switch {
	case e.err != nil || to <= e.done:
		return
	case e.offset == nil:
		e.err = e.add(e.source.text[e.done:to], "")
	default:
		e.err = e.keep(e.offset(e.done), e.offset(to))
	}
	e.done = to
}

func (e *tagEdit) replace(from, to int, xml, reference string) {
	e.advance(from)
	if e.err == nil {
		e.err = e.checkUnread(xml)
	}
	if e.err == nil {
		e.err = e.add(xml, reference)
	}
	e.done = to
}
