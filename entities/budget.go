package entities

import (
	"github.com/saxifrage-xml/saxifrage/internal/text/config"
	"github.com/saxifrage-xml/saxifrage/lexer"
)

const (
	// What a reference, a second reading and a report cost beyond their text, so that none is free.
	referenceCost = 20
	rereadCost    = 256
	reportCost    = 1024

	// What markup costs when an entity repeats it. A node of a tree takes far more than its few bytes.
	markupCost    = 32
	attributeCost = 16

	// A name or identifier up to this size is used again for free.
	freeNameSize = 512

	// The budget and the context are looked at whenever this much more has been spent.
	checkEvery = 64 << 10
)

// A budget weighs all that a parse makes up against the input that it has read.
type budget struct {
	spent     int64
	nextCheck int64
	input     int64           // of the external entities that have ended
	read      map[string]bool // by location
}

func (b *budget) firstReading(systemID string) bool {
	location := absolute(systemID)
	if b.read[location] {
		return false
	}
	if b.read == nil {
		b.read = map[string]bool{}
	}
	b.read[location] = true
	return true
}

// Charge pays for size bytes of work that index at of the lexer's window causes.
func (s *Stack) Charge(at, size int, what string) *lexer.Error {
	return s.charge(at, int64(size), what)
}

// ChargeLongName pays for going over a name or identifier of size bytes once more.
func (s *Stack) ChargeLongName(at, size int, what string) *lexer.Error {
	return s.Charge(at, max(size-freeNameSize, 0), what)
}

// ChargeMarkup pays for the latest token, a tag or other markup that is not in the input.
func (s *Stack) ChargeMarkup(attributes int) *lexer.Error {
	return s.Charge(s.Lexer().Start, markupCost+attributes*attributeCost, "the markup that entities make")
}

// CanCharge reports whether cost can be paid with no look at the limit.
func (s *Stack) CanCharge(cost int) bool { return s.spent+int64(cost) <= s.nextCheck }

// TryCharge pays cost if CanCharge allows it, and otherwise changes nothing.
func (s *Stack) TryCharge(cost int) bool {
	if !s.CanCharge(cost) {
		return false
	}
	s.spent += int64(cost)
	return true
}

func (s *Stack) charge(at int, size int64, what string) *lexer.Error {
	s.spent += size
	if s.spent <= s.nextCheck {
		return nil
	}
	if err := s.Lexer().CheckContext(at); err != nil {
		return err
	}
	// Only input that has become tokens counts, so the verdict does not depend on how it arrives.
	allowed := s.env.Limits.Allowance(s.Spending().Input)
	if float64(s.spent) > allowed {
		return s.Lexer().Exceeded(at, lexer.AmplificationLimit, what)
	}
	s.nextCheck = int64(min(allowed, float64(s.spent+checkEvery)))
	return nil
}

// Spent returns how much has been charged.
func (s *Stack) Spent() int64 { return s.spent }

// Spending returns the state of the budget.
func (s *Stack) Spending() config.Spending {
	input := s.input
	for i := range s.frames {
		if f := &s.frames[i]; i == 0 || f.isInput {
			input += f.lexer.Consumed()
		}
	}
	return config.Spending{Spent: s.spent, Input: input, Read: s.read}
}

// SetSpending replaces it, while no external entity is open.
func (s *Stack) SetSpending(to config.Spending) {
	s.budget = budget{spent: to.Spent, nextCheck: to.Spent, input: to.Input - s.Document().Consumed(), read: to.Read}
}

// ChargeReport pays for a warning or a skipped entity, if it comes from inside an entity.
func (s *Stack) ChargeReport() *lexer.Error {
	if s.InInput() && len(s.nested) == 0 {
		return nil
	}
	return s.charge(s.Lexer().Start, reportCost, "reporting on what entities hold")
}

// Retain counts size bytes towards the DTD in memory.
func (s *Stack) Retain(size int) *lexer.Error {
	s.dtdSize += int64(size)
	if s.dtdSize > s.env.Limits.DTDSize {
		return s.Lexer().Exceeded(s.Lexer().Start, lexer.DTDSizeLimit, "the DTD")
	}
	return nil
}
