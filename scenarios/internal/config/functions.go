package config

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

var (
	operators = map[string]func(a, b float64) float64{
		"+": func(a, b float64) float64 { return a + b }, "-": func(a, b float64) float64 { return a - b },
		"*": func(a, b float64) float64 { return a * b }, "/": func(a, b float64) float64 { return a / b },
		"^": math.Pow, "**": math.Pow,
	}
	comparisons = map[string]func(a, b float64) bool{
		"<": func(a, b float64) bool { return a < b }, "<=": func(a, b float64) bool { return a <= b },
		">": func(a, b float64) bool { return a > b }, ">=": func(a, b float64) bool { return a >= b },
		"==": func(a, b float64) bool { return a == b }, "!=": func(a, b float64) bool { return a != b },
	}

	// functions take one argument, pairs two, and folds two or more.
	functions = map[string]func(float64) float64{
		"exp": math.Exp, "log": math.Log, "log10": log10, "sqrt": math.Sqrt, "abs": math.Abs,
		"expm1": math.Expm1, "log1p": math.Log1p, "floor": math.Floor, "ceil": math.Ceil,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
		"factorial": factorial, "gamma": math.Gamma,
		"erf": math.Erf, "erfc": math.Erfc, "erfinv": math.Erfinv, "normcdf": normcdf, "norminv": norminv,
	}
	pairs = map[string]func(a, b float64) float64{"binom": binom, "mod": mod}
	folds = map[string]func(a, b float64) float64{"min": math.Min, "max": math.Max}
)

// whole returns the whole number that x is but for rounding, or else NaN.
func whole(x float64) float64 {
	if math.Abs(x-math.Round(x)) > 1e-9 {
		return math.NaN()
	}
	return math.Round(x)
}

// log10 is exact at the powers of ten, where a floor or a comparison may follow.
func log10(x float64) float64 {
	y := math.Log10(x)
	if n := math.Round(y); math.Abs(n) < 300 && math.Pow10(int(n)) == x {
		return n
	}
	return y
}

func factorial(n float64) float64 {
	if n < 0 {
		return math.NaN()
	}
	return math.Gamma(whole(n) + 1)
}

// binomSteps is about how many additions take as long as the longest binom that
// does not overflow.
const binomSteps = 100

// binom counts the subsets of size k among n, and is 0 if k is outside 0 to n.
func binom(n, k float64) float64 {
	n, k = whole(n), whole(k)
	switch {
	case !finite(n+k) || n < 0:
		return math.NaN()
	case k < 0 || k > n:
		return 0
	}
	count := 1.0
	for i := 0.0; i < min(k, n-k) && finite(count); i++ {
		count = count * (n - i) / (i + 1)
	}
	return math.Round(count)
}

// mod has the sign of the divisor.
func mod(n, k float64) float64 { return n - k*math.Floor(n/k) }

func normcdf(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

func norminv(p float64) float64 {
	if !(p >= 0 && p <= 1) {
		return math.NaN()
	}
	return mathext.NormalQuantile(p)
}
