package laws

import (
	"container/heap"
	"math"
	"slices"
)

// An Integral is a value and how far from the truth it may lie.
type Integral struct{ Value, Error float64 }

// Exact reports whether the value holds to nine digits.
func (i Integral) Exact() bool { return i.Error <= 1e-9*i.Value }

// A monotone is a function of time that only rises or only falls. It returns
// its value and a bound on that value's error.
type monotone func(t float64) (value, gap float64, err error)

// A panel is a stretch of time over which the integrand is smooth.
type panel struct {
	from, to float64
	// order is that of the rule applied; 0 for the bounds from the ends alone.
	order int
	Integral
	// gap is the further error that comes from the integrand's own.
	gap float64
}

const (
	firstOrder, lastOrder = 8, 32
	// widest is the greatest ratio of a panel's ends for which a rule is tried.
	widest = 16
)

// integrate integrates f between the first and last of the ascending edges,
// where alone it may jump or kink. It always refines the panel with the largest
// error, until the total is a relative 1e-10, or small beside the error of f
// itself, or spent reports true.
//
// Monotonicity bounds a panel from its ends, which disposes of the far tail
// and of the first instants at two values each. Elsewhere Clenshaw–Curtis rules
// of doubling order run over the logarithm of time, in which neither a power of
// t at 0 nor a heavy tail is singular. They include the ends, so no step in f
// can hide between nodes.
func integrate(f monotone, edges []float64, spent func() bool) (Integral, error) {
	var open panels
	var total Integral
	gap := 0.0
	add := func(p panel) error {
		if err := p.measure(f); err != nil {
			return err
		}
		heap.Push(&open, p)
		total.Value += p.Value
		total.Error += p.Error
		gap += p.gap
		return nil
	}
	for i := 1; i < len(edges); i++ {
		if err := add(panel{from: edges[i-1], to: edges[i]}); err != nil {
			return total, err
		}
	}
	for total.Error > max(1e-10*total.Value, gap/4) && !spent() {
		worst := heap.Pop(&open).(panel)
		total.Value -= worst.Value
		total.Error -= worst.Error
		gap -= worst.gap
		for _, p := range worst.refined() {
			if err := add(p); err != nil {
				return total, err
			}
		}
		// A running sum keeps the rounding of the large early errors.
		if worst.Error > 1e-4*total.Value {
			total = open.sum()
		}
	}
	total = open.sum()
	for _, p := range open {
		total.Error += p.gap
	}
	return total, nil
}

// MeanLife integrates a survival function that is new better than used, which
// bounds the tail beyond t by its value at t times the whole. Early is any time
// near or below the mean, and kink one at which it need not be smooth.
func MeanLife(survival func(t float64) (value, gap float64, err error), early, kink float64) (Integral, error) {
	const negligible, mostValues = 1e-12, 1500
	end, left := early, 1.0
	for end < 1e300 {
		value, gap, err := survival(end)
		if err != nil {
			return Integral{}, err
		}
		left = value + gap
		if value <= max(negligible, 2*gap) {
			break
		}
		end *= 2
	}
	values := 0
	total, err := integrate(func(t float64) (value, gap float64, err error) {
		values++
		return survival(t)
	}, slices.Compact([]float64{0, min(kink, end), end}), func() bool { return values > mostValues })
	total.Error += (total.Value + total.Error) * left / (1 - min(1, left))
	return total, err
}

// refined returns the panels that replace p.
func (p panel) refined() []panel {
	middle := math.Sqrt(p.from) * math.Sqrt(p.to)
	switch {
	case p.from == 0:
		middle = p.to / widest
	case p.to > widest*p.from*(1+1e-9):
		// Cutting at a power of widest wastes no panel on a sliver.
		middle = p.to / math.Pow(widest, math.Ceil(math.Log(p.to/p.from)/math.Log(widest)/2-0.25))
	case p.order < lastOrder:
		return []panel{{from: p.from, to: p.to, order: max(firstOrder, 2*p.order)}}
	}
	return []panel{{from: p.from, to: middle}, {from: middle, to: p.to}}
}

// measure sets the panel's value and errors.
func (p *panel) measure(f monotone) error {
	// The ends are read just inside, since f may jump on them.
	inside := min(1e-13*p.to, (p.to-p.from)/4)
	n := max(1, p.order)
	values, times := make([]float64, n+1), make([]float64, n+1)
	for j := range values {
		switch j {
		case 0:
			times[j] = p.from + inside*min(1, widest*p.from/p.to)
		case n:
			times[j] = p.to - inside
		default:
			times[j] = p.from * math.Pow(p.to/p.from, (1-math.Cos(math.Pi*(float64(j)/float64(n))))/2)
		}
		value, gap, err := f(times[j])
		if err != nil {
			return err
		}
		values[j], p.gap = value, max(p.gap, gap*(p.to-p.from))
	}
	if p.order == 0 {
		half := (p.to - p.from) / 2
		p.Integral = Integral{(values[0] + values[1]) * half, math.Abs(values[0]-values[1]) * half}
		return nil
	}
	for j := range values {
		values[j] *= times[j] * math.Log(p.to/p.from) / 2
	}
	p.Value = clenshawCurtis(values, 1)
	p.Error = math.Abs(p.Value - clenshawCurtis(values, 2))
	if p.order == firstOrder {
		p.Error *= 10 // so few nodes can agree by chance
	}
	return nil
}

// clenshawCurtis integrates over [−1, 1] from every stride-th of the values at
// the points −cos(jπ/n).
func clenshawCurtis(values []float64, stride int) float64 {
	n := (len(values) - 1) / stride
	sum := 0.0
	for j := 0; j <= n; j++ {
		weight := 1.0
		for k := 2; k <= n; k += 2 {
			term := 2 * math.Cos(math.Pi*float64(j*k)/float64(n)) / float64(k*k-1)
			if k == n {
				term /= 2
			}
			weight -= term
		}
		if j == 0 || j == n {
			weight /= 2
		}
		sum += 2 * weight / float64(n) * values[j*stride]
	}
	return sum
}

// panels is a heap with the largest error on top.
type panels []panel

func (h panels) Len() int           { return len(h) }
func (h panels) Less(i, j int) bool { return h[i].Error > h[j].Error }
func (h panels) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *panels) Push(p any)        { *h = append(*h, p.(panel)) }

func (h *panels) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

func (h panels) sum() (total Integral) {
	for _, p := range h {
		total.Value += p.Value
		total.Error += p.Error
	}
	return total
}
