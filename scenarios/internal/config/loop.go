package config

import (
	"fmt"
	"math"
)

// MaxSteps bounds the work of all the sums, products and integrals in one
// reading, to a second or two. A step is one operation of a term.
const MaxSteps = 100_000_000

// A loop is one evaluation of a sum, a product or an integral.
type loop struct {
	*frame
	name string
	// column is where it is written, slot that of its variable, and cost the
	// steps of one term.
	column, slot, cost int
	body               term
}

var loops = map[string]func(l loop, from, to float64) float64{"sum": loop.sum, "prod": loop.product, "integral": loop.integral}

func (l loop) refuse(problem, remedy string) float64 {
	return l.fail(fmt.Sprintf("has, at column %d, %s", l.column+1, problem), remedy)
}

// afford charges for some terms, and reports whether to go on.
func (l loop) afford(terms float64) bool {
	if steps := terms * float64(l.cost); steps <= float64(l.left) {
		l.left -= int(steps)
	} else {
		l.refuse(fmt.Sprintf("too many terms for its %s: a scenario's formulas may take %d million operations in all", l.name, MaxSteps/1_000_000),
			"end a sum or product where its terms no longer matter, and nest fewer integrals")
	}
	return l.problem == ""
}

func (l loop) term(x float64) float64 {
	l.values[l.slot] = x
	return l.body(l.frame)
}

// each gives use the term of every whole number from one limit to the other.
func (l loop) each(from, to float64, use func(term float64)) {
	first, last := whole(from), whole(to)
	if math.IsNaN(first) || math.IsNaN(last) {
		l.refuse(fmt.Sprintf("a %s from %g to %g, which are not both whole numbers", l.name, from, to), "round them with floor or ceil")
	}
	terms := max(0, last-first+1)
	if !l.afford(terms) {
		return
	}
	for i := 0.0; i < terms && l.problem == ""; i++ {
		use(l.term(first + i))
	}
}

// sum uses Neumaier's compensated summation.
func (l loop) sum(from, to float64) float64 {
	var total, lost float64
	l.each(from, to, func(x float64) {
		next := total + x
		switch {
		case !finite(next):
		case math.Abs(total) >= math.Abs(x):
			lost += total - next + x
		default:
			lost += x - next + total
		}
		total = next
	})
	return total + lost
}

func (l loop) product(from, to float64) float64 {
	total := 1.0
	l.each(from, to, func(x float64) { total *= x })
	return total
}
