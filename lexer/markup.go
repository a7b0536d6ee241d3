package lexer

import (
	"bytes"
	"slices"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
)

// comment scans
//
//	Comment ::= '<!--' ((Char - '-') | ('-' (Char - '-')))* '-->'
func (l *Lexer) comment() token.Kind {
	buf := l.bounded()
	from := min(l.Start+len("<!--"), len(buf))
	n := bytes.Index(buf[from:], []byte("--"))
	if n < 0 || from+n+2 == len(buf) {
		return l.awaitTerminator("a comment", "-->", len("<!--"))
	}
	if buf[from+n+2] != '>' {
		return l.commentWithDashes(buf, from, from+n)
	}
	l.Data = l.withLineFeeds(buf[from : from+n])
	l.Pos = from + n + len("-->")
	l.sawMarkup = true
	return token.Comment
}

// commentWithDashes scans a comment whose text starts at index from, and has "--" at index dashes.
func (l *Lexer) commentWithDashes(buf []byte, from, dashes int) token.Kind {
	n := bytes.Index(buf[from:], []byte("-->"))
	if l.env.Repairing(config.CommentDashes) {
		seen := buf[from:]
		if n >= 0 {
			seen = seen[:n]
		}
		// Searching on for the end, in every document of a stream, would take quadratic time.
		if l.env.Multi && holdsDeclaration(seen) {
			return l.fail(l.Start, Malformed, `the comment is not closed before the next document's XML declaration; end it with "-->"`)
		}
		if n < 0 {
			return l.awaitTerminator("a comment", "-->", len("<!--"))
		}
	}
	err := l.Errorf(dashes, Malformed, `"--" inside a comment; only "-->", at its end, may have two hyphens`)
	if !l.repair(config.CommentDashes, dashes, err, "a space is put between them") {
		return token.Failed
	}
	text := l.withLineFeeds(buf[from : from+n])
	spaced := make([]byte, 0, len(text)+bytes.Count(text, []byte("-")))
	for i, c := range text {
		spaced = append(spaced, c)
		if c == '-' && (i+1 == len(text) || text[i+1] == '-') {
			spaced = append(spaced, ' ')
		}
	}
	l.Data = slices.Clip(spaced)
	l.Pos = from + n + len("-->")
	l.sawMarkup = true
	return token.Comment
}

// instruction scans
//
//	PI       ::= '<?' PITarget (S (Char* - (Char* '?>' Char*)))? '?>'
//	PITarget ::= Name - (('X' | 'x') ('M' | 'm') ('L' | 'l'))
func (l *Lexer) instruction() token.Kind {
	buf, from := l.bounded(), l.Start+len("<?")
	end, ok := l.name(buf, from)
	switch {
	case !ok:
		return l.instructionStalled()
	case end == from:
		return l.expected(from, `a processing instruction's target after "<?"`)
	case bytes.EqualFold(buf[from:end], []byte("xml")):
		return l.reservedTarget(buf[from:end])
	}
	if l.Err = l.CheckNoColon(from, "instruction target", buf[from:end]); l.Err != nil {
		return token.Failed
	}
	if !chars.IsSpace(buf[end]) && (buf[end] != '?' || end+1 < len(buf) && buf[end+1] != '>') {
		return l.expected(end, `white space or "?>" after the instruction's target`)
	}
	data := chars.SkipSpace(buf, end)
	n := bytes.Index(buf[data:], []byte("?>"))
	if n < 0 {
		return l.instructionStalled()
	}
	l.Target, l.Data = buf[from:end], l.withLineFeeds(buf[data:data+n])
	l.Pos, l.sawMarkup = data+n+len("?>"), true
	return token.Instruction
}

func (l *Lexer) instructionStalled() token.Kind {
	if l.Err != nil {
		return token.Failed
	}
	return l.awaitTerminator("a processing instruction", "?>", len("<?"))
}

func (l *Lexer) reservedTarget(target []byte) token.Kind {
	switch {
	case string(target) != "xml":
		return l.fail(l.Start, MisplacedDeclaration, `"<?%s" is reserved: the XML declaration is written in lower case, "<?xml"; only the 1997 draft had upper case`, target)
	case l.state == inEpilog:
		return l.anotherDocument("an XML declaration", true)
	case l.isDocument && l.startsEntity():
		return l.expected(l.Start+len(declarationStart), `white space after "<?xml"`)
	}
	l.fail(l.Start, MisplacedDeclaration, "the XML declaration must be the very first thing in its file")
	if l.onlySpaceSoFar() {
		l.Err.Message += ", but white space precedes it"
		l.Err.Option = config.LeadingSpace.Option()
	} else if l.mayBeJunkUpTo(l.Start) {
		l.Err.Option = config.LeadingJunk.Option()
	}
	return token.Failed
}

func (l *Lexer) startsEntity() bool {
	at := l.Position(l.Start)
	return at.Line == 1 && at.Column == 1
}

func (l *Lexer) onlySpaceSoFar() bool {
	const surelyInWindow = 1024
	if l.isDocument && l.env.Fragment {
		return !l.sawMarkup && l.Consumed() < surelyInWindow && chars.AllSpace(l.In.Text[:l.Start])
	}
	return l.state == inProlog && !l.sawMarkup
}

// withLineFeeds returns text with its line ends normalised, and no spare capacity.
func (l *Lexer) withLineFeeds(text []byte) []byte {
	if l.HasRawLineEnds() && bytes.IndexByte(text, '\r') >= 0 {
		out := l.text.scratch
		for more := true; more; {
			var line []byte
			line, text, more = bytes.Cut(text, []byte("\r"))
			out = append(out, line...)
			if more && !bytes.HasPrefix(text, []byte("\n")) {
				out = append(out, '\n')
			}
		}
		text = out
		if cap(out) <= 4*pieceSize {
			l.text.scratch = out[:0]
		}
	}
	return text[:len(text):len(text)]
}
