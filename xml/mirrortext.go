package xml

import (
	"bytes"
	"slices"
	"strings"
)

// This file makes up the text that brings a mirror to the reader's state.

// writeTags makes up the end tags and start tags that the mirror lacks. It returns the index of the
// last start tag in the text, or -1, and the number of tags.
func (m *mirror) writeTags(r *reader) (lastTag, tags int) {
	text := bytes.NewBuffer(m.text[:0])
	for len(m.open) > 0 && m.open[len(m.open)-1].index >= r.lowest {
		text.WriteString("</" + m.open[len(m.open)-1].name + ">")
		m.open = m.open[:len(m.open)-1]
		tags++
	}
	from := 0
	if len(m.open) > 0 {
		from = m.open[len(m.open)-1].index + 1
	}
	lastTag = -1
	var declarations []*declaration
	for i, e := range r.stack[from:] {
		if e.declaration != nil {
			declarations = append(declarations, e.declaration)
		}
		if e.element == nil {
			continue
		}
		lastTag = text.Len()
		m.open = append(m.open, mirroredElement{e.element.String(), from + i})
		writeStartTag(text, e.element.String(), declarations)
		declarations = declarations[:0]
		tags++
	}
	if r.dueEnd != nil && lastTag >= 0 {
		text.Truncate(text.Len() - len(">"))
		text.WriteString("/>")
	}
	m.text = text.Bytes()
	r.lowest = len(r.stack)
	return lastTag, tags
}

var (
	inSingleQuotes = strings.NewReplacer("&", "&amp;", "<", "&lt;", "\r", "&#13;")
	inDoubleQuotes = strings.NewReplacer("&", "&amp;", "<", "&lt;", "\r", "&#13;", `"`, "&#34;")
)

func writeStartTag(text *bytes.Buffer, name string, declarations []*declaration) {
	text.WriteString("<" + name)
	for _, d := range declarations {
		text.WriteString(" xmlns")
		if d.prefix != "" {
			text.WriteString(":" + d.prefix)
		}
		// The tag must be no longer than the input's, so only what has to be is escaped.
		if strings.Contains(d.space, `"`) && !strings.Contains(d.space, "'") {
			text.WriteString("='" + inSingleQuotes.Replace(d.space) + "'")
		} else {
			text.WriteString(`="` + inDoubleQuotes.Replace(d.space) + `"`)
		}
	}
	text.WriteByte('>')
}

// placeSpace gives the feed the made-up text, with as much white space as brings the mirror to the reader's
// offset, line and column.
func (m *mirror) placeSpace(in *input, lastTag int) {
	line, column := in.position()
	mirrorLine, _ := m.decoder.InputPos()
	size := int64(len(m.text))
	end := len(bytes.TrimRight(m.text, "/>"))
	missing := max(in.offset()-m.lateBytes-m.decoder.InputOffset()-size, 0)
	lineFeeds := min(int64(max(line-m.lateLines-mirrorLine, 0)), missing)
	f := &m.feed
	f.before, f.after = m.text[:end], m.text[end:]
	f.spaces = missing - lineFeeds
	f.lineFeeds = lineFeeds
	f.lastSpaces = 0
	// The line feeds go as late as the column allows. Inside a tag, white space costs the least.
	for _, at := range slices.Compact([]int{end, lastTag, 0}) {
		lastSpaces := int64(column-1) - (size - int64(at))
		if lineFeeds > 0 && lastSpaces >= 0 && lastSpaces <= f.spaces {
			f.before, f.after = m.text[:at], m.text[at:]
			f.spaces, f.lastSpaces = f.spaces-lastSpaces, lastSpaces
			return
		}
	}
}
