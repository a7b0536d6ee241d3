package engine

import (
	"bytes"
	"slices"

	"github.com/saxifrage-xml/saxifrage/entities"
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/internal/text/window"
)

// This file serves those who divide a document among several parses. A parse may start at a guess,
// by Fork or Resume. Its results count only once the parse before it has reached that very place,
// in that very context.

// RecordMarks is what a loop over records tells the engine of where it stands.
type RecordMarks struct {
	// Depth is that of the open record, which must not be divided, or 0. The engine sets it to 0 if the
	// program moves past the record's end by itself, which tells the loop to find its place again.
	Depth int
	// Count is the number of records that have begun.
	Count int64
	// DependentDepth is the least depth at which records may depend on what has come before them in
	// the open elements, or 0. The document must not be divided there.
	DependentDepth int
	// ReadAhead says that the record has ended, but holds records that the program has yet to read.
	// A checkpoint would lose them.
	ReadAhead bool
}

// InRecord reports whether a record is open.
func (e *Engine) InRecord() bool { return e.Record.Depth > 0 }

// IsResuming reports whether the parse has yet to jump over a part of the document.
func (e *Engine) IsResuming() bool { return e.restoration.leavesOut() }

// A DivisionHint is what a parse that waits for input knows of how the rest might be divided.
type DivisionHint struct {
	Context  *Context // of all the open elements; nil if nothing that follows can be divided, for now
	Names    []string // of these
	HasRoot  bool     // the first of them lasts as long as the document
	InEndTag bool     // the input so far ends inside the end tag of the last

	Undivided int    // the depth of the outermost of them that cannot be divided, or 0
	Obstacle  string // why the document cannot be divided here, if the parse knows
}

// DivisionHint returns the one for the place where the parse waits.
func (e *Engine) DivisionHint() DivisionHint {
	switch {
	case e.lex == nil || e.over || !e.dtd.settled || e.lex.InEpilog():
		return DivisionHint{Obstacle: "what stands outside the root element cannot be divided"}
	case e.env.Validate:
		return DivisionHint{Obstacle: "a document that is being validated cannot be divided"}
	case e.lex.In.Reading().Encoding.Stateful():
		return DivisionHint{Obstacle: "an encoding with shift states cannot be divided"}
	}
	e.leaveFastPath()
	hint := DivisionHint{HasRoot: !e.env.Fragment, Undivided: e.Record.Depth}
	hint.InEndTag = len(e.lex.Open) > 0 && bytes.HasPrefix(e.lex.In.Text[e.lex.Pos:], []byte("</"))
	if e.InRecord() {
		hint.Obstacle = "a long record cannot be divided; try a path to the elements inside it"
	}
	if e.Record.DependentDepth > 0 && (!e.InRecord() || e.Record.DependentDepth <= e.Record.Depth) {
		hint.Undivided = e.Record.DependentDepth - 1
		hint.Obstacle = "an element in which the path counts positions, or whose content a column takes, cannot be divided"
	}
	isAllUndivided := e.Record.DependentDepth == 1 || hint.HasRoot && (hint.Undivided == 1 || len(e.lex.Open) == 0)
	if isAllUndivided || e.stack.Depth() > 0 {
		return hint
	}
	var err error
	if hint.Context, err = e.Context(len(e.lex.Open)); err != nil {
		return DivisionHint{Obstacle: err.Error()}
	}
	for _, open := range e.lex.Open {
		hint.Names = append(hint.Names, open.Name.Qualified)
	}
	return hint
}

// With returns the context in which the first kept of c's elements are open, and then opened.
func (c *Context) With(kept int, opened []window.SavedTag) *Context {
	if kept == len(c.Tags) && len(opened) == 0 {
		return c
	}
	next := *c
	next.Tags = slices.Clone(c.Tags[:kept])
	for _, tag := range opened {
		tag.TextSoFar = next.Size() + len(tag.Text)
		next.Tags = append(next.Tags, tag)
	}
	return &next
}

// Size returns about how many bytes a fork in c has to read again.
func (c *Context) Size() int {
	if len(c.Tags) == 0 {
		return 0
	}
	return c.Tags[len(c.Tags)-1].TextSoFar
}

// SameDocument reports whether two contexts of one input belong to one document.
func (c *Context) SameDocument(other *Context) bool { return c.documentStart == other.documentStart }

// Ready makes cutter fit c's document.
func (c *Context) Ready(cutter *window.Cutter) { cutter.Use(c.Reading, c.XML11, c.options.Repairs) }

// InputEnd returns the place after all that has been pushed, while the parse waits for more.
func (e *Engine) InputEnd() (at window.Cut, ok bool) {
	const longestToken = 64 << 10 // going to the end of a longer one and back would cost much
	if e.lex == nil || len(e.lex.In.Text)-e.lex.Pos > longestToken {
		return at, false
	}
	return e.lex.In.End()
}

// StandsIn reports whether the parse, which waits for input, has nothing half done, and is in context c.
func (e *Engine) StandsIn(c *Context) bool {
	if e.lex == nil || e.unfinished || e.InRecord() || e.Record.DependentDepth > 0 || e.stack.Depth() > 0 || !e.lex.IsDrained() || e.depth != len(c.Tags) {
		return false
	}
	e.leaveFastPath()
	own := Context{Tags: e.lex.SavedTags(e.depth), documentStart: e.lex.In.DocumentStart}
	return own.Equal(c)
}

// JumpTo has the parse go on with bytes that are pushed from cut on. It must stand in their context.
func (e *Engine) JumpTo(cut window.Cut) {
	e.lex.Jump(cut.Place, nil, e.lex.In.Reading())
	e.lex.In.Preceding = cut.Preceding
}

// Spending returns what the parse has spent of the budget.
func (e *Engine) Spending() config.Spending { return e.stack.Spending() }

// Spent is Spending().Spent, but quick.
func (e *Engine) Spent() int64 { return e.stack.Spent() }

// TakeOver has the parse go on with another's budget and resolver.
func (e *Engine) TakeOver(spent config.Spending, r entities.Resolver) {
	e.stack.SetSpending(spent)
	e.stack.SetResolver(r)
}

// AddSpending joins the budgets of two parses, of which the second has started with nothing spent.
// It is not ok if one parse of both parts might have met the limit.
func AddSpending(limits *config.Limits, first, second config.Spending) (total config.Spending, ok bool) {
	total = config.Spending{Spent: first.Spent + second.Spent, Input: first.Input + second.Input, Read: first.Read}
	return total, float64(total.Spent) <= limits.Allowance(first.Input)
}
