package xml

import (
	"bytes"
)

// Lines are counted late: when a position is asked for, or before bytes leave the window.

func (in *input) countLines() {
	text := in.window[in.counted:in.pos]
	if last := bytes.LastIndexByte(text, '\n'); last >= 0 {
		in.lineFeeds += 1 + bytes.Count(text[:last], []byte("\n"))
		in.lineStart = in.start + int64(in.counted+last+1)
	}
	in.counted = in.pos
}

func (in *input) line() int {
	in.countLines()
	return in.lineFeeds + 1
}

func (in *input) position() (line, column int) {
	line = in.line()
	if in.peeked > 0 && in.window[in.pos] == '\n' {
		return line, 0 // encoding/xml takes back the line, but not its start
	}
	return line, int(in.offset()-in.lineStart) + 1
}
