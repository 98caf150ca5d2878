package stats

import "math"

// A Scale says what values a quantity can take, which shapes its interval.
type Scale int

const (
	// Positive quantities get Student's interval on the logarithm, so that a
	// frequency and its period have reciprocal intervals. If every y (or
	// every x) is 0, it is taken to count events and gets the Poisson bound.
	Positive Scale = iota
	// Probability is for proportions and shares, with 0 ≤ y ≤ x. A proportion
	// gets the Clopper–Pearson interval; a share gets that of the proportion
	// with the same standard error, widened for its degrees of freedom.
	Probability
	// Real quantities get Student's interval.
	Real
)

// Size returns what precision is relative to: the magnitude of the value or,
// for a probability, the smaller of p and 1 − p.
func (s Scale) Size(value float64) float64 {
	if s == Probability {
		return max(0, min(value, 1-value))
	}
	return math.Abs(value)
}

// An Estimate is a value with its confidence interval. With too little seen,
// Value or Stderr is NaN; Low and High always hold, if only as a bound.
type Estimate struct {
	Value, Stderr, Low, High float64
	// Samples includes the Censored ones.
	Samples, Censored int64
	// Sightings counts the samples that showed the rarer outcome.
	Sightings int64
}

// HalfWidth returns half the length of the interval.
func (e Estimate) HalfWidth() float64 { return (e.High - e.Low) / 2 }

// Estimate returns the value with its interval at a confidence such as 0.95.
// The interval reaches further on the side to which the samples are skewed.
// Both lie in the scale's range, even if weighted samples do not.
//
// Censored observations are never taken for complete ones. A probability's
// interval widens to cover whatever they might have been. A duration's Value
// is the total time over the number of completed durations, which is right
// only if what remains of one is like a fresh one. So it has no Stderr, and is
// NaN if most were censored. Its interval assumes nothing, and has no upper end.
func (t *Tally) Estimate(scale Scale, confidence float64) Estimate {
	m := &t.m
	e := t.point(scale)
	if m.Infinite > 0 {
		e.Low, e.High = e.Value, e.Value
		return e
	}
	tail := (1 - confidence) / 2
	switch scale {
	case Probability:
		e.Low, e.High = m.probabilityInterval(e, tail)
	case Positive:
		e.Low, e.High = m.positiveInterval(e, tail)
	default:
		e.Low, e.High = m.realInterval(e, tail)
	}
	if e.Stderr > 0 && e.Sightings > 1 && (scale != Probability || m.Fractional > 0) {
		t := student(float64(e.Sightings-1), tail)
		m.allowForSkew(&e, scale, t)
		m.allowForOverflow(&e, scale, t)
	}
	if m.Censored > 0 {
		m.allowForCensoring(&e, scale, tail)
	}
	return scale.Confine(e)
}

// Confine moves an estimate into the scale's range, and stretches its interval
// to hold its value.
func (s Scale) Confine(e Estimate) Estimate {
	if !math.IsNaN(e.Value) {
		e.Low, e.High = min(e.Low, e.Value), max(e.High, e.Value)
	}
	e.Value, e.Low, e.High = s.nearest(e.Value), s.nearest(e.Low), s.nearest(e.High)
	return e
}

// nearest returns the value in the scale's range that is nearest to x.
func (s Scale) nearest(x float64) float64 {
	switch s {
	case Probability:
		return min(max(x, 0), 1)
	case Positive:
		return max(x, 0)
	}
	return x
}

// allowForSkew extends the interval towards the samples' long tail. A run that
// has had too little of that tail has both a short value and a short standard
// error, so Student's interval misses on that side, the more so the higher the
// confidence. A ratio and its reciprocal keep reciprocal intervals.
func (m *moments) allowForSkew(e *Estimate, scale Scale, t float64) {
	skewness := m.skewness()
	reach := hall(t, math.Abs(skewness)) * e.Stderr
	switch {
	case skewness > 0:
		e.High = max(e.High, e.Value+reach)
	case skewness == 0:
	case scale == Real || scale == Probability && e.Value > 0.5:
		e.Low = min(e.Low, e.Value-reach)
	default:
		e.Low = min(e.Low, e.Value/(1+reach/e.Value))
	}
}

// allowForOverflow extends the interval where weighted samples lie outside the
// scale's range. The usual intervals shrink towards its end, which is right
// only if no sample can pass it.
func (m *moments) allowForOverflow(e *Estimate, scale Scale, t float64) {
	if m.Negative > 0 {
		e.Low, e.High = min(e.Low, e.Value-t*e.Stderr), max(e.High, e.Value+t*e.Stderr)
	}
	if m.Over > 0 && scale == Probability {
		e.High = max(e.High, e.Value+t*e.Stderr)
	}
}

// point returns an estimate without its interval, which costs far more.
func (t *Tally) point(scale Scale) Estimate {
	m := &t.m
	e := Estimate{Samples: m.N + m.Censored + m.Infinite, Censored: m.Censored, Sightings: min(m.SomeY, m.SomeX)}
	e.Value, e.Stderr = m.ratio()
	if m.SomeX == 0 {
		e.Value = math.NaN()
	}
	e.Value = scale.nearest(e.Value)
	if m.Infinite > 0 {
		e.Value, e.Stderr = math.Inf(1), 0
	}
	if scale == Probability {
		e.Sightings = min(e.Sightings, m.Short)
	}
	return e
}

func (m *moments) probabilityInterval(e Estimate, tail float64) (low, high float64) {
	n, p := float64(m.SomeX), e.Value
	switch {
	case m.SomeX == 0:
		return 0, 1
	case m.Fractional == 0:
		return clopperPearson(float64(m.SomeY), float64(m.N-m.SomeY), tail)
	case m.SomeX == 1:
		return 0, 1
	case e.Stderr == 0:
		// The samples may still differ by what rounding hides. That matters near 1,
		// and where they are so small that their squares underflow.
		other, hidden := unseenShare(n, tail), normal(tail)*p*math.Sqrt(2*rounding/n)
		if m.YY < 0x1p-1022/rounding {
			return 0, p + other
		}
		return p * (1 - other), p + max((1-p)*other, hidden)
	case e.Sightings < 2 || p == 0 || p == 1:
		// One sighting says nothing of the spread, but a share is at most the
		// proportion of samples in which it is not 0. If those seen weigh more than
		// the others, so may those that were not.
		_, high = clopperPearson(float64(m.SomeY), max(0, n-float64(m.SomeY)), tail)
		low, _ = clopperPearson(max(0, n-float64(m.Short)), float64(m.Short), tail)
		high *= max(1, p*n/float64(max(1, m.SomeY)))
		low = 1 - (1-low)*max(1, (1-p)*n/float64(max(1, m.Short)))
		return min(low, p), max(high, p)
	}
	spread := e.Stderr * student(float64(e.Sightings-1), tail) / normal(tail)
	trials := p / spread * (1 - p) / spread
	return clopperPearson(p*trials, (1-p)*trials, tail)
}

func (m *moments) positiveInterval(e Estimate, tail float64) (low, high float64) {
	n, inf := float64(m.N), math.Inf(1)
	switch {
	case m.SomeX == 0 && m.SomeY > 0:
		return m.Y * n / -math.Log(tail), inf
	case m.SomeY == 0 && m.SomeX > 0:
		return 0, -math.Log(tail) / (m.X * n)
	case e.Sightings < 2 || e.Value == 0:
		return 0, inf
	case e.Stderr == 0:
		return constantInterval(e.Value, float64(e.Sightings), tail)
	}
	factor := math.Exp(student(float64(e.Sightings-1), tail) * e.Stderr / e.Value)
	return e.Value / factor, e.Value * factor
}

func (m *moments) realInterval(e Estimate, tail float64) (low, high float64) {
	switch {
	case e.Sightings < 2:
		return math.Inf(-1), math.Inf(1)
	case e.Stderr == 0:
		return constantInterval(e.Value, float64(e.Sightings), tail)
	}
	half := student(float64(e.Sightings-1), tail) * e.Stderr
	return e.Value - half, e.Value + half
}

// unseenShare bounds the chance of an outcome that n samples did not show.
func unseenShare(n, tail float64) float64 { return -math.Expm1(math.Log(tail) / n) }

// constantInterval serves when all n samples were equal. It allows for unseen
// outcomes that differ from the value by as much as the value itself.
func constantInterval(value, n, tail float64) (low, high float64) {
	half := math.Abs(value) * unseenShare(n, tail)
	return value - half, value + half
}

func (m *moments) allowForCensoring(e *Estimate, scale Scale, tail float64) {
	least, most := clopperPearson(float64(m.Censored), float64(m.N), tail)
	if scale == Probability {
		e.Low, e.High = e.Low*(1-most), e.High*(1-most)+most
		return
	}
	reached := m.CensoredSum / float64(m.Censored)
	e.Low = min(least*reached+(1-least)*e.Low, most*reached+(1-most)*e.Low)
	e.High = math.Inf(1)
	e.Value, e.Stderr = e.Value+m.CensoredSum/float64(m.N), math.NaN()
	if m.Censored > m.N {
		e.Value = math.NaN()
	}
}
