package sax

import (
	"cmp"
	"errors"
	"io"
	"os"
	"sync"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/internal/engine"
	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/text/uri"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

// An Error says what is wrong with a document, or why it could not be read, and where.
type Error = lexer.Error

var (
	errNilReader  = errors.New("sax: the reader is nil")
	errNilHandler = errors.New("sax: the handler is nil")
	errReentered  = errors.New("sax: the parser is in use: a handler may not call back into its own parser")
	errPushing    = errors.New("sax: a pushed document is still open; call Close or Reset first")
	errClosed     = errors.New("sax: Write after Close; call Reset to push another document")
	errPanicked   = errors.New("sax: the handler panicked; call Reset to push another document")
)

// Parse reads one document from r and sends its events to h.
//
// The error is an [*Error] for a fault in the document or a failed read, and otherwise the one
// that h returned.
func Parse(r io.Reader, h handler.Content, opts ...Option) error {
	p := borrowParser(h, opts)
	defer p.giveBack()
	return p.Parse(r)
}

// ParseBytes is [Parse] for a document in memory. UTF-8 is parsed in place: data is neither
// copied nor changed.
func ParseBytes(data []byte, h handler.Content, opts ...Option) error {
	p := borrowParser(h, opts)
	defer p.giveBack()
	return p.ParseBytes(data)
}

// ParseFile is [Parse] for the named file.
func ParseFile(name string, h handler.Content, opts ...Option) error {
	p := borrowParser(h, opts)
	defer p.giveBack()
	return p.ParseFile(name)
}

// idleParsers spares small documents the cost of new buffers and a new symbol table.
var idleParsers = sync.Pool{New: func() any { return new(Parser) }}

func borrowParser(h handler.Content, opts []Option) *Parser {
	p := idleParsers.Get().(*Parser)
	p.configure(h, opts)
	return p
}

func (p *Parser) giveBack() {
	// A handler may keep its locator, which must never describe someone else's document.
	if !p.engine.Locating {
		p.configure(nil, nil)
		p.engine.ForgetRemains()
		idleParsers.Put(p)
	}
}

// A Parser parses one document after another for one handler, keeping its buffers and names.
// It is not safe for concurrent use.
type Parser struct {
	handler  handler.Content
	unwanted handler.Kind   // what the handler does not get, though it has methods for it
	pushing  *window.Window // while a pushed document is open
	running  bool
	stopped  bool // the handler returned Stop
	closed   bool
	err      error // that ended the last document
	engine   engine.Engine
}

// NewParser returns a parser that sends events to h.
func NewParser(h handler.Content, opts ...Option) *Parser {
	p := new(Parser)
	p.configure(h, opts)
	return p
}

func (p *Parser) configure(h handler.Content, opts []Option) {
	p.handler, p.unwanted = h, 0
	p.err = nil
	engine.Set(&p.engine.Options, opts)
}

// Parse is like the function [Parse]. Each call starts afresh, after an error too.
func (p *Parser) Parse(r io.Reader) error {
	if r == nil {
		return errNilReader
	}
	return p.parse(p.engine.Options.SystemID, r, nil)
}

// ParseBytes is like the function [ParseBytes].
func (p *Parser) ParseBytes(data []byte) error { return p.parse(p.engine.Options.SystemID, nil, data) }

// ParseFile is like the function [ParseFile].
func (p *Parser) ParseFile(name string) error {
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // only read
	return p.parse(cmp.Or(p.engine.Options.SystemID, uri.FromPath(name)), file, nil)
}

func (p *Parser) parse(systemID string, r io.Reader, data []byte) error {
	if p.pushing != nil && !p.running {
		return errPushing
	}
	return p.run(func() error {
		in := p.begin(systemID)
		if r != nil {
			in.Attach(r)
		} else {
			in.Borrow(data)
		}
		return p.deliver()
	})
}

// Write takes the next bytes of a document, cut anywhere. All the events that they complete are
// sent before it returns. After an error it returns that error until [Parser.Reset]; after
// handler.Stop it discards its input.
func (p *Parser) Write(b []byte) (int, error) {
	switch {
	case p.running:
		return 0, errReentered
	case p.err != nil:
		return 0, p.err
	case p.closed:
		return 0, errClosed
	case p.stopped:
		return len(b), nil
	}
	n := 0
	err := p.run(func() error {
		in := p.pushed()
		in.Push(b)
		err := p.deliver()
		n = len(b) - in.Unused()
		if err == nil {
			n = len(b)
			p.stopped = p.stopped || p.engine.Over() // under StopAfterRoot
		}
		return err
	})
	return n, err
}

// Close ends the pushed document, and returns its error: one that is cut off has one.
func (p *Parser) Close() error {
	if p.running {
		return errReentered
	}
	if p.err == nil && !p.closed && !p.stopped {
		p.err = p.run(func() error {
			p.pushed().EndPush()
			return p.deliver()
		})
	}
	p.closed = true
	return p.err
}

// Stopped reports whether the handler, or [StopAfterRoot], has stopped the pushed document, so that
// no more need be written.
func (p *Parser) Stopped() bool { return p.stopped }

// Reset abandons any pushed document, and readies the parser to be pushed another.
// It fails only if called by the parser's own handler.
func (p *Parser) Reset() error {
	if p.running {
		return errReentered
	}
	p.engine.Close()
	p.engine.ForgetRemains()
	p.pushing = nil
	p.stopped = false
	p.closed = false
	p.err = nil
	return nil
}

func (p *Parser) pushed() *window.Window {
	if p.pushing == nil {
		p.pushing = p.begin(p.engine.Options.SystemID)
	}
	return p.pushing
}

// run guards step, which calls the handler. Unless the document then waits for more input, all
// that it opened is closed, after a panic too.
func (p *Parser) run(step func() error) error {
	switch {
	case p.running:
		return errReentered
	case p.handler == nil:
		return errNilHandler
	case p.engine.Options.Err != nil:
		return p.engine.Options.Err
	}
	p.running, p.err = true, errPanicked
	defer func() {
		p.running = false
		if p.err != nil || p.stopped || p.engine.Over() {
			p.stopped = p.stopped && p.pushing != nil
			p.pushing = nil
			p.engine.Close()
		}
	}()
	p.err = step()
	return p.err
}

func (p *Parser) begin(systemID string) *window.Window {
	e, kinds := &p.engine, handler.KindsOf(p.handler)&^p.unwanted
	p.stopped, p.closed = false, false
	in := e.Open(systemID)
	e.Listen(kinds)
	e.SendTo(p.handler, 0)
	e.Locating = kinds&handler.KindLocator != 0
	if e.Locating {
		e.EmitLocator()
	}
	return in
}

// deliver sends events until the engine has no more.
func (p *Parser) deliver() error {
	for {
		event, err := p.engine.Next()
		if event == nil && p.engine.Over() {
			p.engine.KeepRemains(true)
		}
		if event == nil {
			return err
		}
		if err == nil {
			err = event.Send(p.handler)
		}
		err = events.Obey(err, event.Kind, p.engine.Skip)
		if errors.Is(err, handler.Stop) {
			p.stopped = true
			p.engine.KeepRemains(false)
			return nil
		}
		if err != nil {
			return err
		}
	}
}
