package config

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// number reads a literal or an expression. It may be infinite, but not NaN.
func (v Value) number() float64 {
	if v.n == nil {
		return 0
	}
	switch x := v.n.scalar.(type) {
	case int64:
		return float64(x)
	case float64:
		if !math.IsNaN(x) {
			return x
		}
	case string:
		if strings.HasPrefix(x, "=") {
			return v.Formula()()
		}
		if x == "inf" {
			return math.Inf(1)
		}
		if percent, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(x, "%")), 64); err == nil && strings.HasSuffix(x, "%") {
			v.Invalid("is not a number", fmt.Sprintf("for %s, write %.10g", x, percent/100))
		}
	}
	v.Invalid("is not a number", `write one without quotes, or an expression such as "=2*mu"`)
	return 0
}

// Every quantity lies within these sizes, whatever narrower range its key has.
// A product or quotient of any three then fits a float64, so that no area,
// rate or variance overflows to a wrong answer.
const smallest, largest = 1e-100, 1e100

// Finite returns any finite number. It is for one that no model works with.
func (v Value) Finite() float64 {
	x := v.number()
	if math.IsInf(x, 0) {
		v.Invalid("is not finite", "give an ordinary number")
		return 0
	}
	return x
}

// Float returns a number that is not too large to work with. It may be as near
// to 0 as it likes, as a coordinate or a probability can be.
func (v Value) Float() float64 {
	x := v.Finite()
	if math.Abs(x) > largest {
		return v.amount(x)
	}
	return x
}

// amount checks the size of a number that may be divided by, and passes 0 and infinity.
func (v Value) amount(x float64) float64 {
	size := math.Abs(x)
	if size == 0 || math.IsInf(size, 1) || size >= smallest && size <= largest {
		return x
	}
	problem := "is too large to work with"
	if size < smallest {
		problem = "is too small to work with"
	}
	v.outOfRange(x, problem, fmt.Sprintf("keep its size from %g to %g", smallest, largest))
	return math.Copysign(1, x)
}

// Positive returns an amount above 0.
func (v Value) Positive() float64 {
	x := v.amount(v.Finite())
	if v.n != nil && x <= 0 {
		v.outOfRange(x, "is not positive", "use a number above 0")
	}
	return x
}

// NonNegative returns an amount that is 0 or more.
func (v Value) NonNegative() float64 {
	x := v.amount(v.Finite())
	if x < 0 {
		v.outOfRange(x, "is negative", "use 0 or more")
	}
	return x
}

// Between returns a number from low to high, both included.
func (v Value) Between(low, high float64) float64 {
	x := v.Finite()
	if v.n != nil && (x < low || x > high) {
		v.outOfRange(x, "is out of range", fmt.Sprintf("use a number from %g to %g", low, high))
	}
	return x
}

// Farthest is the distance in metres at which a float64 stops resolving an eighth of one.
const Farthest = 1e15

// Coordinate returns a position along one axis.
func (v Value) Coordinate() float64 { return v.Between(-Farthest, Farthest) }

// Probability returns a number from 0 to 1.
func (v Value) Probability() float64 {
	p := v.Finite()
	if p < 0 || p > 1 {
		remedy := "use a number from 0 to 1"
		if p > 1 && p <= 100 {
			remedy = fmt.Sprintf("for %g%%, write %.10g", p, p/100)
		}
		v.outOfRange(p, "is not a probability", remedy)
	}
	return p
}

// Fraction returns a number strictly between 0 and 1.
func (v Value) Fraction() float64 {
	p := v.Probability()
	if v.n != nil && (p == 0 || p == 1) {
		v.outOfRange(p, "is out of range", "use a number above 0 and below 1")
	}
	return p
}

// Int64In returns a whole number from low to high. It may be written as 1e6.
func (v Value) Int64In(low, high int64) int64 {
	if v.n == nil {
		return 0
	}
	i, ok := v.n.scalar.(int64)
	if !ok {
		x := v.Finite()
		if math.Abs(x-math.Round(x)) > 1e-9 {
			v.outOfRange(x, "is not a whole number", "round it")
		}
		i, ok = int64(math.Round(x)), math.Abs(x) < 1<<63
	}
	if !ok || i < low || i > high {
		v.outOfRange(float64(i), "is out of range", fmt.Sprintf("use a whole number from %d to %d", low, high))
		return low
	}
	return i
}

// IntIn is [Value.Int64In] for an int.
func (v Value) IntIn(low, high int) int { return int(v.Int64In(int64(low), int64(high))) }

// outOfRange is Invalid, with the value of an expression spelt out.
func (v Value) outOfRange(x float64, problem, remedy string) {
	if s, _ := v.n.scalar.(string); strings.HasPrefix(s, "=") {
		problem = fmt.Sprintf("comes to %g, which %s", x, problem)
	}
	v.Invalid(problem, remedy)
}

var sizePattern = regexp.MustCompile(`^\s*([0-9]+\.?[0-9]*)\s*([kKMGT]?)(i?)B\s*$`)

// Bytes returns an amount of memory: a number of bytes, or text like "16MiB".
func (v Value) Bytes() int64 {
	const most = 1 << 50
	if v.n == nil {
		return 0
	}
	s, isText := v.n.scalar.(string)
	if !isText || strings.HasPrefix(s, "=") {
		return v.Int64In(1, most)
	}
	if m := sizePattern.FindStringSubmatch(s); m != nil {
		amount, _ := strconv.ParseFloat(m[1], 64)
		base := 1000.0
		if m[3] != "" {
			base = 1024
		}
		amount *= math.Pow(base, float64(strings.Index(" KMGT", strings.ToUpper(m[2]))))
		if amount >= 1 && amount <= most {
			return int64(amount)
		}
	}
	v.Invalid("is not an amount of memory", `write it like "512MiB" or "2GB"`)
	return 0
}
