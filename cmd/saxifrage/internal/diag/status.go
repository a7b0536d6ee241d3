package diag

import (
	"errors"
	"io/fs"

	"github.com/saxifrage-xml/saxifrage/cmd/saxifrage/internal/output"
	"github.com/saxifrage-xml/saxifrage/handler/writer"
	"github.com/saxifrage-xml/saxifrage/sax"
	"github.com/saxifrage-xml/saxifrage/sax/input"
)

// A Status is the command's exit status.
type Status int

// The statuses.
const (
	Good       Status = 0
	Malformed  Status = 1 // or past a limit
	UsageError Status = 2 // or a file that cannot be read or written
	Invalid    Status = 3
)

// Worse returns the status that says more is wrong.
func (s Status) Worse(other Status) Status {
	rank := [...]int{Good: 0, Invalid: 1, Malformed: 2, UsageError: 3}
	if rank[other] > rank[s] {
		return other
	}
	return s
}

// A ReadError is a failure to open, read or decompress a file or a member.
type ReadError struct {
	Name string
	Err  error
}

func (e *ReadError) Error() string {
	cause := e.Err
	if inner, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = inner.Err
	}
	return "cannot read " + e.Name + ": " + cause.Error()
}

// End reports the error, if there is one, that has ended the named document, and what was held back
// before it. It returns the status that all the reports add up to.
func (r *Reporter) End(name string, err error) Status {
	r.countHidden(name, "validity errors", r.invalids)
	r.countHidden(name, "warnings", r.warnings)
	if r.invalids > 0 {
		r.status = r.status.Worse(Invalid)
	}
	if err != nil && !output.IsClosedPipe(err) {
		r.Fail(name, err)
	}
	status := r.status
	r.warnings, r.invalids, r.status = 0, 0, Good
	return status
}

// Fail reports an error in the named document.
func (r *Reporter) Fail(name string, err error) {
	r.status = r.status.Worse(r.explain(name, err))
}

func (r *Reporter) explain(name string, err error) Status {
	if bad, ok := errors.AsType[*SchemaError](err); ok {
		r.print("bad schema: ", bad.Fault)
		return UsageError
	}
	if failure, ok := errors.AsType[*ReadError](err); ok {
		return r.explainRead(failure)
	}
	if limit, ok := errors.AsType[*output.LimitError](err); ok {
		r.Printf("%s: %v", name, limit)
		return Malformed
	}
	if fault, ok := errors.AsType[*sax.Error](err); ok {
		r.print("", fault)
		return Malformed
	}
	r.Printf("saxifrage: %v", err)
	if errors.Is(err, writer.ErrMalformed) {
		return Malformed
	}
	return UsageError
}

func (r *Reporter) explainRead(failure *ReadError) Status {
	if limit, ok := errors.AsType[*input.LimitError](failure.Err); ok {
		r.Printf("%s: %s; raise it with %s", failure.Name, limit.Message, r.console.flagsFor(limit.Option))
		return Malformed
	}
	if fault, ok := errors.AsType[*sax.Error](failure.Err); ok { // a format that is refused
		r.Printf("%s:%d:%d: %s", failure.Name, fault.Line, fault.Column, fault.Message)
		return Malformed
	}
	if members, ok := errors.AsType[*input.MembersError](failure.Err); ok {
		r.listMembers(failure.Name, members)
	} else {
		r.Printf("saxifrage: %v", failure)
	}
	return UsageError
}

func (r *Reporter) listMembers(archive string, e *input.MembersError) {
	for _, name := range e.Names {
		r.Printf("%s", name)
	}
	if e.More > 0 {
		r.Printf("and %d more", e.More)
	}
	if e.Glob {
		r.Printf("saxifrage: cannot read %s: --member matches none of its members, such as those listed above", archive)
	} else {
		r.Printf("saxifrage: cannot read %s: it has members such as those listed above; pick from them with --member GLOB", archive)
	}
}

// A SchemaError is a fault in what --schema names, and not in a document.
type SchemaError struct{ Fault *sax.Error }

func (e *SchemaError) Error() string { return e.Fault.Error() }
