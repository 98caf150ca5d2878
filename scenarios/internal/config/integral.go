package config

import (
	"fmt"
	"math"
)

const (
	// integralTolerance, a share of the integral of the term's size, is well
	// inside the 1e-9 to which an exact value decides a check.
	integralTolerance = 1e-11
	maxPanels         = 2000
	// intervals is the number between the nodes of a panel's rule.
	intervals = 16
	// The first panels grow by this factor, from growth^−grades of the range.
	growth, grades = 8, 12
	// farthest is where an integral to infinity must have died out.
	farthest = 1e100
)

var fineWeights, coarseWeights = clenshawCurtis(intervals), clenshawCurtis(intervals / 2)

// clenshawCurtis returns the weights on [0, 1] of the nodes sin²(πk/2n), for even n.
func clenshawCurtis(n int) []float64 {
	weights := make([]float64, n+1)
	for k := range weights {
		w := 1.0
		for j := 1; j <= n/2; j++ {
			twice := min(2, n/2-j+1) // the last cosine counts once
			w -= float64(twice) * math.Cos(2*math.Pi*float64(j*k)/float64(n)) / float64(4*j*j-1)
		}
		weights[k] = w / float64(n)
	}
	weights[0], weights[n] = weights[0]/2, weights[n]/2
	return weights
}

// A panel is a piece of an integral. Its size is the integral of the term's
// absolute value, and its doubt the gap between the fine and the coarse rule.
type panel struct{ from, to, value, size, doubt float64 }

// integral uses globally adaptive Clenshaw–Curtis quadrature. The rule includes
// a panel's ends, so no step of an if can hide beside one.
func (l loop) integral(from, to float64) float64 {
	switch {
	case math.IsNaN(from) || math.IsNaN(to):
		return math.NaN()
	case from == to:
		return 0
	case from < 0 && to > 0 || from > 0 && to < 0:
		return l.outward(0, to) - l.outward(0, from)
	case math.Abs(from) > math.Abs(to):
		return -l.outward(to, from)
	}
	return l.outward(from, to)
}

// outward integrates away from 0. Its first panels grow geometrically, so that
// it finds a term that dies out long before the far limit.
func (l loop) outward(near, far float64) float64 {
	width := far - near
	if math.IsInf(far, 0) {
		width = math.Copysign(max(1, math.Abs(near)), far)
	}
	var panels []panel
	from, size, idle := near, 0.0, 0
	for step := width / math.Pow(growth, grades); from != far && l.problem == ""; step *= growth {
		to := near + step
		if math.Abs(step) >= math.Abs(far-near) {
			to = far
		}
		p := l.panel(from, to, near, far)
		panels, from, size = append(panels, p), to, size+p.size
		idle++
		if p.size >= size*0x1p-53 {
			idle = 0
		}
		// Infinity is reached when two panels running add nothing.
		if math.IsInf(far, 0) && (idle == 2 || size == 0 && math.Abs(step) > farthest) {
			break
		}
		if math.IsInf(far, 0) && math.Abs(step) > farthest {
			return l.refuse("an integral whose term does not die out towards infinity", "give it a finite limit")
		}
	}
	return l.refine(panels, near, far)
}

// refine halves the most doubtful panel until the sum is precise.
func (l loop) refine(panels []panel, near, far float64) float64 {
	for l.problem == "" {
		var total panel
		worst := 0
		for i, p := range panels {
			total.value, total.size, total.doubt = total.value+p.value, total.size+p.size, total.doubt+p.doubt
			if p.doubt > panels[worst].doubt {
				worst = i
			}
		}
		if total.doubt <= integralTolerance*total.size {
			return total.value
		}
		p := panels[worst]
		middle := p.from/2 + p.to/2
		if len(panels) == maxPanels || middle == p.from || middle == p.to {
			return l.refuse(fmt.Sprintf("an integral that does not converge near %g", middle), "check that it is finite, and move a singularity to a limit of 0")
		}
		panels[worst] = l.panel(p.from, middle, near, far)
		panels = append(panels, l.panel(middle, p.to, near, far))
	}
	return math.NaN()
}

// panel applies both rules. The term need have no value at the integral's limits.
func (l loop) panel(from, to, near, far float64) panel {
	p, coarse := panel{from: from, to: to}, 0.0
	if !l.afford(intervals + 1) {
		return p
	}
	for k, weight := range fineWeights {
		sin := math.Sin(math.Pi * float64(k) / (2 * intervals))
		x := from + (to-from)*sin*sin
		if k == intervals {
			x = to
		}
		y := l.term(x)
		switch {
		case finite(y):
		case x == near || x == far:
			y = 0
		default:
			l.refuse(fmt.Sprintf("an integral whose term is %s at %g", formatFloat(y), x), "check that the integral is finite, and its term a number between the limits")
		}
		p.value, p.size = p.value+weight*y*(to-from), p.size+weight*math.Abs(y*(to-from))
		if k%2 == 0 {
			coarse += coarseWeights[k/2] * y * (to - from)
		}
	}
	p.doubt = math.Abs(p.value - coarse)
	return p
}
