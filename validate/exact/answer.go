package exact

import "dessim.example/dessim.git/validate/internal/frontier"

// ErrBudget is matched by the error for a question that needs more memory or
// work than is allowed, and has no bounds to offer.
var ErrBudget = frontier.ErrBudget

// A Kind says how far an [Answer] can be trusted.
type Kind string

// The kinds of answer.
const (
	Exact         Kind = "exact"         // good to nine digits or more
	Bounds        Kind = "bounds"        // the truth lies from Low to High
	Approximation Kind = "approximation" // an estimate, with or without bounds
)

// An Answer is the value of one quantity.
type Answer struct {
	Kind Kind
	// Method names the way it was found.
	Method string
	// Value is the quantity, or the middle of its bounds.
	Value float64
	// Complement is 1 − Value. For the chance of an event it is found directly,
	// so an unavailability of 1e-18 has all its digits.
	Complement float64
	// Low and High are set for bounds, and for an approximation that has
	// rigorous ones. Otherwise both are 0.
	Low, High float64
	// OverBudget says that these are bounds for want of memory or work.
	OverBudget bool
	// Note says why an answer is not exact.
	Note string
}

// The names of the methods.
const (
	byStructure = "structure"
	byChain     = "Markov chain"
	bySeries    = "rest of each life"
	byBlocks    = "Markov chains of blocks"
	byCuts      = "likeliest cuts"
	byDecline   = "long run between losses"
)

// integralOf names an integral over time of the values that a method gives.
func integralOf(method string) string { return "integral of " + method }

func exactly(method string, value float64) Answer {
	return Answer{Kind: Exact, Method: method, Value: value, Complement: 1 - value}
}

func approximately(method string, value, complement float64, note string) Answer {
	return Answer{Kind: Approximation, Method: method, Value: value, Complement: complement, Note: note}
}

func between(method string, low, high float64) Answer {
	a := exactly(method, low/2+high/2)
	a.Kind, a.Low, a.High = Bounds, low, high
	if method == byChain || method == byBlocks {
		a.Note = "the chain's series does not give nine digits here, so these are bounds"
	} else {
		a.OverBudget, a.Note = true, "the exact value is beyond the budget of memory or work, so these are bounds"
	}
	return a
}

// A probability is the chance of being up and its complement. Each is a lower
// bound, and gap is what lies unresolved between them: 0 if they are exact.
type probability struct {
	method        string
	up, down, gap float64
}

func fromFrontier(a frontier.Answer) probability {
	method := a.Method.String()
	if a.Exact {
		return probability{method, a.Up, a.Down, 0}
	}
	return probability{method, a.Up, a.Down, max(a.Gap, 1e-300)}
}

func allFromFrontier(answers []frontier.Answer) []probability {
	all := make([]probability, len(answers))
	for i, a := range answers {
		all[i] = fromFrontier(a)
	}
	return all
}

// within is the probability for values that may each be off by as much as err.
func within(method string, up, down, err float64) probability {
	if err <= 1e-9*min(up, down) {
		return probability{method, up, down, 0}
	}
	return probability{method, max(0, up-err), max(0, down-err), min(err, up) + min(err, down)}
}

func (p probability) ofDown() Answer { return probability{p.method, p.down, p.up, p.gap}.ofUp() }

func (p probability) ofUp() Answer {
	a := exactly(p.method, p.up)
	if p.gap != 0 {
		a = between(p.method, p.up, min(1, p.up+p.gap))
	}
	a.Complement = p.down + p.gap/2
	return a
}

// each answers the questions in turn, until one fails.
func each[Q any](questions []Q, answer func(Q) (Answer, error)) ([]Answer, error) {
	answers := make([]Answer, 0, len(questions))
	for _, q := range questions {
		a, err := answer(q)
		if err != nil {
			return answers, err
		}
		answers = append(answers, a)
	}
	return answers, nil
}
