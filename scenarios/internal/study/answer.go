package study

import "dessim.example/dessim.git/scenarios/result"

// An Answer is an analytic value. Start from one of the functions that make
// one, then set any other field.
type Answer struct {
	// Kind is one of the kinds in package result.
	Kind, Method string
	Value        float64
	// Rest is 1 − Value, for a probability.
	Rest float64
	// Stderr is the sampling error of a Sampled value, and Error a bound on
	// any value's numerical error where that is over 1e-9 of it.
	Stderr, Error float64
	// Low and High are the Bounds. An Approximation may have rigorous ones too.
	Low, High float64
	// Truth, if not 0, is the exact value that an Approximation stands for.
	// Otherwise its error is taken against the simulation.
	Truth float64
	// Digits spells out a count beyond 2⁵³.
	Digits string
}

// Bounded reports whether Low and High are set.
func (a *Answer) Bounded() bool { return a.Kind == result.Bounds || a.High != 0 }

// Exact returns an exact value.
func Exact(method string, value float64) *Answer {
	return &Answer{Kind: result.Exact, Method: method, Value: value, Rest: 1 - value}
}

// ExactProbability returns an exact probability whose complement was also
// computed directly.
func ExactProbability(method string, value, rest float64) *Answer {
	return &Answer{Kind: result.Exact, Method: method, Value: value, Rest: rest}
}

// Approximation returns a value that has no bounds, and so gets no verdict.
func Approximation(method string, value float64) *Answer {
	return &Answer{Kind: result.Approximation, Method: method, Value: value, Rest: 1 - value}
}

// Sampled returns the value of a formula with a sampled input.
func Sampled(method string, value, stderr float64) *Answer {
	return &Answer{Kind: result.Sampled, Method: method, Value: value, Rest: 1 - value, Stderr: stderr}
}

// Bounds returns rigorous bounds, with their middle as the value.
func Bounds(method string, low, high float64) *Answer {
	middle := low/2 + high/2
	return &Answer{Kind: result.Bounds, Method: method, Value: middle, Rest: 1 - middle, Low: low, High: high}
}
