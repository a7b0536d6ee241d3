package input

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/saxifrage-xml/saxifrage/internal/text/quote"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

var (
	errNoFiles    = errors.New("the archive or folder is empty")
	errNotArchive = errors.New("it is no zip or tar archive and no folder, so it has no members to pick from")
)

// A LimitError says that the input goes past [MaxRatio] or [MaxWindow].
type LimitError struct {
	Message string // what was found, without advice
	Option  string // what raises the limit: "input.MaxRatio" or "input.MaxWindow"
}

func (e *LimitError) Error() string {
	return e.Message + "; raise the limit with " + e.Option
}

func windowError(what string, limit int64) error {
	return &LimitError{fmt.Sprintf("%s is larger than the limit of %d bytes", what, limit), "input.MaxWindow"}
}

const maxNames = 20

// A MembersError lists the members of an archive or folder, when it is not clear which to read.
type MembersError struct {
	Names []string // at most the first 20, clipped and safe to print
	More  int      // how many others are known; a tar archive or a folder may have still more
	Glob  bool     // a glob has matched none of them; otherwise none was given
}

func (e *MembersError) Error() string {
	list := strings.Join(e.Names, ", ")
	if e.More > 0 {
		list += fmt.Sprintf(" and %d more", e.More)
	}
	if e.Glob {
		return "the glob given to input.Files matches no member; there are " + list
	}
	return "use input.Files to pick from the members, which include " + list
}

func (e *MembersError) add(name string) {
	if len(e.Names) == maxNames {
		e.More++
		return
	}
	e.Names = append(e.Names, quote.Path(name))
}

// orEmpty returns e, or another error if it lists nothing.
func (e *MembersError) orEmpty() error {
	if len(e.Names) == 0 {
		return errNoFiles
	}
	return e
}

func sevenZipError(name string) error {
	return &lexer.Error{
		Position: lexer.Position{SystemID: name, Line: 1, Column: 1},
		Class:    lexer.Syntax,
		Code:     lexer.NotXML,
		Message:  "this is a 7z archive, which is not supported; read it through a pipe from `7z e -so FILE`",
	}
}

func nestingError(inner string) error {
	return fmt.Errorf("it decompresses to %s, which is not read when nested like this; decompress it first", inner)
}

// formatError makes sure that err names the format. It leaves nil, io.EOF and limits as they are.
func formatError(format string, err error) error {
	if err == nil || isEOF(err) {
		return err
	}
	if limit, ok := errors.AsType[*LimitError](err); ok {
		return limit
	}
	if strings.HasPrefix(err.Error(), format+": ") {
		return err
	}
	return fmt.Errorf("%s: %w", format, err)
}

// memberError makes err name a member.
func memberError(name string, err error) error {
	return fmt.Errorf("%s: %w", quote.Path(name), err)
}

// withoutPath drops the file name from an error of package os, since it may not be safe to print.
func withoutPath(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

// isEOF does not unwrap err: an error that wraps io.EOF, as a broken connection's may, is no proper end.
func isEOF(err error) bool {
	return err == io.EOF //nolint:errorlint // see above
}

// ignoreEOF is for where the end of the input is no fault.
func ignoreEOF(err error) error {
	if isEOF(err) {
		return nil
	}
	return err
}

// unexpectedEOF is for where the data must go on.
func unexpectedEOF(err error) error {
	if isEOF(err) {
		return io.ErrUnexpectedEOF
	}
	return err
}
