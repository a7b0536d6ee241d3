package lexer

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/saxifrage-xml/saxifrage/internal/text/chars"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/internal/text/token"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

// Errorf returns an error that stands at a window index. Its arguments must be quoted already.
func (l *Lexer) Errorf(at int, code Code, format string, args ...any) *Error {
	if l.referrer != nil {
		l, at = l.referrer, l.referrer.Start
	}
	err := &Error{Position: l.Position(at), Class: code.class(), Code: code, Message: fmt.Sprintf(format, args...)}
	before, after := l.In.Before(at), l.In.Text[at:min(len(l.In.Text), at+window.ExcerptReach)]
	before = before[strings.LastIndexAny(before, "\r\n")+1:]
	for len(before) > 0 && !utf8.RuneStart(before[0]) {
		before = before[1:]
	}
	if end := bytes.IndexAny(after, "\r\n"); end >= 0 {
		after = after[:end]
	}
	err.before, err.after = before, string(after[:chars.WholePrefix(after)])
	return err
}

// Wrap returns an error with a cause from outside the document.
func (l *Lexer) Wrap(at int, code Code, cause error, message string) *Error {
	err := l.Errorf(at, code, "%s: %s", message, quote.Path(cause.Error()))
	err.Err = cause
	return err
}

// ReadError returns the error for a read that has failed at the window's end.
func (l *Lexer) ReadError(cause error) *Error {
	return l.Wrap(len(l.In.Text), ReadFailed, cause, "reading failed")
}

// CheckContext returns an error that stands at a window index, if the parse has been cancelled.
func (l *Lexer) CheckContext(at int) *Error {
	if l.env.Context == nil || l.env.Context.Err() == nil {
		return nil
	}
	return l.Wrap(at, Cancelled, l.env.Context.Err(), "the parse was cancelled")
}

// NotQualified returns the error for the name of an element or attribute that namespaces forbid.
func (l *Lexer) NotQualified(at int, name []byte) *Error {
	err := l.Errorf(at, QualifiedName, "%s is not a qualified name: a prefix, one colon and a local name", quote.Text(name))
	err.Option = "sax.NoNamespaces"
	return err
}

// Exceeded returns the error for what, which is past the limit that code names.
func (l *Lexer) Exceeded(at int, code Code, what string) *Error {
	var limit, option string
	limits := l.env.Limits
	switch code {
	case DepthLimit:
		limit, option = fmt.Sprintf("depth limit of %d elements", limits.Depth), "sax.MaxDepth"
	case TokenSizeLimit:
		limit, option = fmt.Sprintf("token size limit of %d bytes", limits.TokenSize), "sax.MaxTokenSize"
	case NameSizeLimit:
		limit, option = fmt.Sprintf("name size limit of %d bytes", limits.NameSize), "sax.MaxNameSize"
	case AttributesLimit:
		limit, option = fmt.Sprintf("limit of %d attributes", limits.Attributes), "sax.MaxAttributes"
	case NestingLimit:
		limit, option = fmt.Sprintf("nesting limit of %d levels", limits.Nesting), "sax.MaxNesting"
	case DTDSizeLimit:
		limit, option = fmt.Sprintf("DTD size limit of %d bytes", limits.DTDSize), "sax.MaxDTDSize"
	default:
		limit = fmt.Sprintf("amplification limit of %d times the input, once past %d bytes", limits.Amplification, limits.AmplificationStart)
		option = "sax.MaxAmplification"
	}
	err := l.Errorf(at, code, "%s exceeds the %s", what, limit)
	err.Option = option
	return err
}

func (l *Lexer) fail(at int, code Code, format string, args ...any) token.Kind {
	l.Err = l.Errorf(at, code, format, args...)
	return token.Failed
}

func (l *Lexer) expected(at int, what string) token.Kind {
	return l.fail(at, Malformed, "expected %s, found %s", what, l.found(at))
}

// found quotes the character at a window index.
func (l *Lexer) found(at int) string {
	r, size := utf8.DecodeRune(l.In.Text[at:])
	if size > 1 {
		return fmt.Sprintf("%s (%U)", quote.Text(string(r)), r)
	}
	return quote.Text(l.In.Text[at : at+size])
}

func (l *Lexer) cutAtLimit() []byte {
	buf := l.In.Text[:l.Start+l.env.Limits.TokenSize]
	return buf[:max(chars.WholePrefix(buf), l.Start+1)]
}

func (l *Lexer) tooLong(construct string) token.Kind {
	l.Err = l.Exceeded(l.Start, TokenSizeLimit, construct)
	return token.Failed
}

func (l *Lexer) innermost() string {
	last := len(l.Open) - 1
	return fmt.Sprintf("%s from line %d", quote.Tag(l.Open[last].Name.Qualified), l.StartOf(l.Open, last).Line)
}

// cutOff fails for a window that ends where the entity cannot.
func (l *Lexer) cutOff() token.Kind {
	end := len(l.In.Text)
	switch {
	case l.In.Fault != nil:
		if !l.otherFormat() {
			l.Err = l.faultError(l.In.Fault)
		}
		if l.In.Fault.Err == nil && l.Err.Code != NotXML && !l.mayHoldAnyCharacter() {
			l.Err.Option = l.encodingHint(l.In.Fault)
		}
		return token.Failed
	case l.In.Err != nil:
		l.Err = l.ReadError(l.In.Err)
		if limit, ok := errors.AsType[*Error](l.In.Err); ok && l.env.DTDAlone && limit.Code == DTDSizeLimit {
			l.Err = limit // from keeping a copy of what was read
		}
		return token.Failed
	case l.state == inProlog && l.Start == end && !l.sawMarkup:
		return l.fail(end, NotXML, "the input is empty; a document has at least one element")
	case !l.isDocument:
		return l.fail(end, UnbalancedEntity, "the entity ends %s; what starts in an entity must end in it", l.unfinished())
	}
	return l.fail(end, UnexpectedEnd, "the input ends %s; it may have been cut off", l.unfinished())
}

// FailedAtFault reports whether the latest error is about what cannot be read as text at all.
func (l *Lexer) FailedAtFault() bool {
	return l.Err != nil && l.In.Fault != nil && l.Err.Offset == l.In.Offset(l.In.Fault.At)
}

func (l *Lexer) unfinished() string {
	var where string
	switch {
	case l.wait.construct != "":
		where = fmt.Sprintf("inside %s from line %d", l.wait.construct, l.Position(l.Start).Line)
	case l.state == inCDATA:
		where = "inside a CDATA section"
	case inSubset <= l.state && l.state <= inBrokenSubset:
		where = "inside the DTD"
	case len(l.Open) > 0:
		return "before the end tag of " + l.innermost()
	case l.state == inProlog:
		where = "before the root element"
	default:
		where = "inside markup"
	}
	if len(l.Open) > 0 {
		where += ", in " + l.innermost()
	}
	return where
}

func (l *Lexer) faultError(f *window.Fault) *Error {
	if f.Err != nil {
		return l.encodingError(f.At, f.Err)
	}
	err := l.Errorf(f.At, LegalCharacter, "%s", f.Describe(quote.Name(l.In.EncodingName())))
	if f.Bytes == "" {
		err.Option = config.ControlChars.Option()
		return err
	}
	err.Class = Encoding
	err.Code = InvalidBytes
	if f.Cause != nil {
		err.Err = f.Cause
		return err
	}
	err.Option = config.BadBytes.Option()
	if l.In.Reading().Encoding.IsASCII() && !l.In.EncodingIsImposed() && !l.env.XML11 {
		err.Option = config.WrongLabel.Option() + " or " + err.Option
	}
	if l.In.HasBOM() {
		err.Message += "; the byte order mark settles the encoding"
	} else if hint := l.encodingHint(f); hint != "" {
		err.Option = hint + " or " + err.Option
	}
	return err
}

// encodingHint returns the option that names the encoding, if another one could make text of f.
func (l *Lexer) encodingHint(f *window.Fault) string {
	outsideRoot := l.Start == len(l.In.Text) && (l.state <= inProlog || l.state == inEpilog) && !l.env.Fragment
	if f.Bytes == "" || !l.isDocument || l.In.HasBOM() || outsideRoot {
		return ""
	}
	return "sax.Encoding"
}

const replaced = "replaced with U+FFFD"

// repair reports err as a warning if r is on, and otherwise fails with it.
func (l *Lexer) repair(r config.Repairs, at int, err *Error, outcome string) bool {
	if !l.env.Repairing(r) {
		err.Option, l.Err = r.Option(), err
		return false
	}
	l.reportRepairs(at)
	err.Message += "; " + outcome
	l.warn(err)
	return true
}

// reportRepairs warns of what the window repaired before index end.
func (l *Lexer) reportRepairs(end int) {
	for !l.In.Repaired.Empty() && l.In.Repaired.Next() < end {
		fault := l.In.Repaired.Take()
		switch {
		case !l.env.WantsWarnings:
		case fault.Mislabelled:
			l.warnOfLabel(&fault)
		default:
			err := l.faultError(&fault)
			err.Message += "; " + replaced
			err.Option = ""
			l.warn(err)
		}
	}
}
