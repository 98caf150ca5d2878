package laws

import (
	"math"
	"math/big"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"
)

// LumpedFrequency returns the failure frequency of Egeland and Engelstad's
// lumped chain (2009, Eqs. 14 to 18, with C_{i−1} in Eq. 17), which remembers
// only how many parts have failed and whether the network is up:
//
//	f = Σ_i C_i p^i q^(m−i) · μ i (1 − C_{i−1}/binom(m, i−1))
//
// It is never below the true frequency. cuts[i] is C_i, the number of sets of i
// failed parts that leave the network down, for m parts that all have the
// given positive rates.
func LumpedFrequency(cuts []*big.Int, failure, repair float64) float64 {
	m := len(cuts) - 1
	logP, logQ := -math.Log1p(repair/failure), -math.Log1p(failure/repair)
	sets := big.NewInt(1) // binom(m, i−1)
	sum := 0.0
	for i := 1; i <= m; i++ {
		ties := new(big.Int).Sub(sets, cuts[i-1])
		logTieShare := logOf(ties) - combin.LogGeneralizedBinomial(float64(m), float64(i-1))
		sum += repair * float64(i) * math.Exp(logOf(cuts[i])+float64(i)*logP+float64(m-i)*logQ+logTieShare)
		sets.Mul(sets, big.NewInt(int64(m-i+1))).Quo(sets, big.NewInt(int64(i)))
	}
	return sum
}

// logOf is the natural logarithm of a count that may overflow a float64.
func logOf(n *big.Int) float64 {
	var mantissa big.Float
	exponent := new(big.Float).SetInt(n).MantExp(&mantissa)
	m, _ := mantissa.Float64()
	return math.Log(m) + float64(exponent)*math.Ln2
}

// Downtime returns the chances that one part, up at time 0, is down for at most
// x and for more than x during the window that begins at start.
//
// This is Takács's distribution of the total sojourn time in one of two
// alternating states. From up, the downtime is at most x exactly when the
// repairs of the failures within up-time window − x sum to at most x:
//
//	P(D ≤ x) = Σ_n Poisson(n; λ(window − x)) · GammaCDF(x; shape n, rate μ)
//
// A part that is down as the window opens needs one repair more.
// Domain: positive rates, and start and x not negative.
func Downtime(failure, repair, start, window, x float64) (within, beyond float64) {
	if x >= window {
		return 1, 0
	}
	rate := failure + repair
	down := failure / rate * -math.Expm1(-rate*start)
	failures := distuv.Poisson{Lambda: failure * (window - x)}
	// Beyond 40 deviations the Poisson weights underflow.
	spread := 40*math.Sqrt(failures.Lambda) + 200
	add := func(weight, repairs float64) {
		switch {
		case repairs == 0:
			within += weight
		case x == 0:
			beyond += weight
		case weight > 0:
			within += weight * mathext.GammaIncReg(repairs, repair*x)
			beyond += weight * mathext.GammaIncRegComp(repairs, repair*x)
		}
	}
	for n := max(0, math.Floor(failures.Lambda-spread)); n < failures.Lambda+spread; n++ {
		weight := failures.Prob(n)
		add(weight*(1-down), n)
		add(weight*down, n+1)
	}
	return within / (within + beyond), beyond / (within + beyond)
}
