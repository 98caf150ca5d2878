package stats

import (
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"
)

// normal returns the point that a standard normal exceeds with chance tail.
func normal(tail float64) float64 { return -mathext.NormalQuantile(tail) }

// student is the same for Student's law with df degrees of freedom.
func student(df, tail float64) float64 {
	if df < 1000 {
		return exactStudent(df, tail)
	}
	// The expansion in 1/df is good to 1e-6 here, and a hundred times faster.
	z := normal(tail)
	zz := z * z
	return z * (1 + (zz+1)/(4*df) + (5*zz*zz+16*zz+3)/(96*df*df))
}

type quantile struct{ df, tail, value float64 }

// recent keeps some of Student's quantiles. Each takes a search, and every row of a
// run asks for the same few after every block.
var recent [1 << 12]atomic.Pointer[quantile]

func exactStudent(df, tail float64) float64 {
	slot := &recent[(math.Float64bits(tail)%4093+uint64(int64(df)))%uint64(len(recent))]
	q := slot.Load()
	if q == nil || q.df != df || q.tail != tail {
		q = &quantile{df, tail, -distuv.StudentsT{Sigma: 1, Nu: df}.Quantile(tail)}
		slot.Store(q)
	}
	return q.value
}

// hall returns how many standard errors, in place of t, an interval must reach
// towards the long tail of an estimate with this skewness. It inverts Hall's
// cubic transformation, g(T) = T + aT² + a²T³/3 + a/2 with a = skewness/3, which
// removes the skewness term from the Edgeworth expansion of Student's statistic.
func hall(t, skewness float64) float64 {
	// This is (1 − root)/a, without the cancellation.
	shifted := t + skewness/6
	root := math.Cbrt(1 - skewness*shifted)
	return 3 * shifted / (1 + root + root*root)
}

// clopperPearson bounds a proportion that showed the given numbers of hits
// and misses. They need not be whole.
func clopperPearson(hits, misses, tail float64) (low, high float64) {
	if hits > misses {
		low, high = clopperPearson(misses, hits, tail)
		return 1 - high, 1 - low
	}
	if misses == 0 {
		return 0, 1
	}
	// Below this the lower end underflows, and the inversion may not converge.
	if hits > 0.02 {
		low = betaQuantile(hits, misses+1, tail)
	}
	return low, betaQuantile(hits+1, misses, 1-tail)
}

// betaQuantile inverts the beta law for a ≤ b + 1. The continued fraction
// behind the general inverse does not converge for large parameters, which
// are just those where a limit is accurate.
func betaQuantile(a, b, p float64) float64 {
	switch {
	case a > 500:
		// Each of two gamma variables has a normal cube root (Wilson and
		// Hilferty), so their ratio's cube root solves a quadratic.
		z, va, vb := mathext.NormalQuantile(p), 1/(9*a), 1/(9*b)
		ma, mb := 1-va, 1-vb
		root := (ma*mb + z*math.Sqrt(ma*ma*vb+mb*mb*va-z*z*va*vb)) / (mb*mb - z*z*vb)
		odds := a / b * root * root * root
		return odds / (1 + odds)
	case b > 1e5:
		// −log(1 − x)·(b + (a−1)/2) is gamma, up to terms in (a/b)².
		return -math.Expm1(-mathext.GammaIncRegInv(a, p) / (b + (a-1)/2))
	default:
		return mathext.InvRegIncBeta(a, b, p)
	}
}
