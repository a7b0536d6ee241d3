package records

import (
	"cmp"
	"errors"

	"github.com/saxifrage-xml/saxifrage/internal/events"
	"github.com/saxifrage-xml/saxifrage/internal/events/paths"
)

// A lookahead holds an element that must be seen whole before the loop gets it, or any record in it.
// The finder reads it from memory as it would from the source.
type lookahead struct {
	held   events.Held
	stream events.Stream // of held
	record int           // the event in held at which the record starts

	search paths.Search[int]
	tests  int    // how many tests of content the paths have
	passed []bool // tests for each event
}

var errPartialTest = errors.New("records: the reader was resumed inside an element whose content the path tests")

func (f *finder) isHolding() bool { return f.stream != &f.source }

// hold reads ahead through the element whose start was the latest event, unless that is held already.
// If it fails, the finder or its source has the error.
func (f *finder) hold() (ok bool) {
	if f.isHolding() {
		return true
	}
	if f.ahead == nil {
		f.ahead = &lookahead{tests: f.contentTests}
	}
	f.source.SurvivesTimeout = false
	f.source.SetRecordDepth(f.source.Depth())
	var err error
	f.ahead.stream, err = f.source.Hold(&f.ahead.held)
	if err != nil {
		f.source.Err = cmp.Or(f.source.Err, err)
		return false
	}
	f.stream = &f.ahead.stream
	f.ahead.test(f.paths)
	return true
}

// test tries the tests of content on all the elements at once. Trying each when the finder comes to
// it would be quadratic in their depth.
func (a *lookahead) test(all []paths.Path) {
	if a.tests == 0 {
		return
	}
	a.passed = append(a.passed[:0], make([]bool, a.held.Len()*a.tests)...)
	for element, test := range a.search.TestContent(&a.held.Recording, 0, all) {
		a.passed[element*a.tests+test] = true
	}
}

// passes answers for the latest start tag. One that was open before the loop began is no record.
func (f *finder) passes(test int) bool {
	return f.isHolding() && f.ahead.passed[f.ahead.held.Latest()*f.contentTests+test]
}

// noteHeldRecord follows the start of a record that is held.
func (f *finder) noteHeldRecord() {
	f.ahead.record = f.ahead.held.Latest()
	f.setReadAhead(true)
}

// setReadAhead says whether the source may be past records that the program has yet to read.
func (f *finder) setReadAhead(isAhead bool) {
	if f.source.Parser != nil {
		f.source.Parser.SetReadAhead(isAhead)
	}
}

// release goes back to the source, once all of the held element has been read.
func (f *finder) release() {
	f.stream = &f.source
	f.setReadAhead(false)
	if f.source.SetRecordDepth(0) == 0 { // the program has moved the source meanwhile
		f.failure = cmp.Or(f.failure, f.findPlace())
	}
	f.source.SurvivesTimeout = f.source.Err == nil
}
