// Package survival fits laws to durations of which some were cut short, and
// rates to states that were seen only now and then. It knows no network.
package survival

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// A Spell is a positive time spent in one state, from its start.
type Spell struct {
	Length float64
	// Ended is false if observation stopped first: the spell is right-censored.
	Ended bool
}

// An Estimate is a value with its two-sided interval. Where the data give only
// a lower bound, Value and High are infinite.
type Estimate struct{ Value, Low, High float64 }

// Mean returns the time spent in a state over the number of its ends, with
// Garwood's interval for a Poisson count, which is exact and conservative for
// an exponential law.
//
// The count of a renewal process has, in the long run, a variance of its mean
// times the law's squared coefficient of variation. That is the dispersion: the
// interval is that of a count and a time which are so many times smaller.
func Mean(time float64, ends int, dispersion, confidence float64) Estimate {
	n, t, tail := float64(ends)/dispersion, time/dispersion, (1-confidence)/2
	e := Estimate{math.Inf(1), t / distuv.Gamma{Alpha: n + 1, Beta: 1}.Quantile(1-tail), math.Inf(1)}
	if ends > 0 {
		e.Value, e.High = time/float64(ends), t/distuv.Gamma{Alpha: n, Beta: 1}.Quantile(tail)
	}
	return e
}

// A Step is the share of spells that outlast a time.
type Step struct {
	At float64
	Estimate
}

// KaplanMeier returns the product-limit curve, with Greenwood's pointwise
// interval on the scale log(−log). It has a step at each time that a spell
// ends, and runs on to the longest. It sorts the spells.
func KaplanMeier(spells []Spell, confidence float64) (steps []Step) {
	slices.SortFunc(spells, func(a, b Spell) int { return cmp.Compare(a.Length, b.Length) })
	z := distuv.UnitNormal.Quantile((1 + confidence) / 2)
	now, variance := Estimate{1, 1, 1}, 0.0
	for i := 0; i < len(spells); {
		at, atRisk, ended := spells[i].Length, float64(len(spells)-i), 0.0
		for ; i < len(spells) && spells[i].Length == at; i++ {
			if spells[i].Ended {
				ended++
			}
		}
		switch {
		case ended == atRisk:
			now.Value, now.Low = 0, 0
		case ended > 0:
			s := now.Value * (1 - ended/atRisk)
			variance += ended / (atRisk * (atRisk - ended))
			power := math.Exp(z * math.Sqrt(variance) / -math.Log(s))
			now = Estimate{s, math.Pow(s, power), math.Pow(s, 1/power)}
		case i < len(spells):
			continue
		}
		steps = append(steps, Step{at, now})
	}
	return steps
}
