package laws

import (
	"errors"
	"math"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
)

// A Transient is a network's chance of being up over time, from all-up. Without
// repair that is also its reliability.
type Transient struct {
	net   *network.Network
	parts []Part
	solve func(frontier.Parts) (frontier.Answer, error)
	known map[float64]frontier.Answer
	// maxSolves is how many new times one integral may ask for.
	maxSolves int
	method    frontier.Method
}

// NewTransient returns the transient of a network that solve answers for. It
// holds if [FromAllUp] has no error. An integral that has called solve about
// maxSolves times stops, with an error bound that says how far it got.
func NewTransient(net *network.Network, maxSolves int, solve func(frontier.Parts) (frontier.Answer, error)) *Transient {
	return &Transient{net: net, parts: Failing(net), solve: solve, known: map[float64]frontier.Answer{}, maxSolves: maxSolves}
}

// At returns the chances of being up and down at time t.
func (c *Transient) At(t float64) (frontier.Answer, error) {
	if answer, ok := c.known[t]; ok {
		return answer, nil
	}
	answer, err := c.solve(At(c.net, t))
	if err == nil {
		c.known[t], c.method = answer, max(c.method, answer.Method)
	}
	return answer, err
}

// Method returns what the values so far rest on.
func (c *Transient) Method() frontier.Method { return c.method }

// Lifetime returns the integral of the chance of being up over all time, which
// is the mean time to first failure of a network without repair.
func (c *Transient) Lifetime() (Integral, error) {
	shortest := math.Inf(1)
	for _, p := range c.parts {
		if p.Law.Life == nil || p.Law.Repair != nil {
			return Integral{}, errors.New("a lifetime needs timed laws without repair")
		}
		shortest = min(shortest, p.Law.Life.Mean)
	}
	if NewStructure(c.net).Survives(c.parts) {
		return Integral{Value: math.Inf(1)}, nil
	}
	if len(c.parts) == 0 {
		return Integral{}, nil
	}
	end := shortest
	for c.remaining(end) > 1e-18*shortest && end < 1e300 {
		end *= widest
	}
	total, err := c.integral(true, 0, end)
	if total.Value > 0 {
		total.Error += c.remaining(end)
	}
	return total, err
}

// remaining bounds the integral from t on. The network is up only while some
// part is, so it is at most the sum of the parts' own.
func (c *Transient) remaining(t float64) float64 {
	sum := 0.0
	for _, p := range c.parts {
		alive := 1.0
		if p.Law.Age > 0 {
			alive, _ = survival(p.Law.Life, 0, p.Law.Age)
		}
		if memoryless(p.Law.Life) {
			sum += stopLoss(p.Law.Life, t-p.Holdup)
		} else if left := stopLoss(p.Law.Life, p.Law.Age+t-p.Holdup); left > 0 {
			sum += left / max(alive, 1e-300)
		}
	}
	return sum
}

// Shares returns the mean shares of the time from 0 to t > 0 that the network
// is up and down. The smaller is integrated, so both keep their precision.
func (c *Transient) Shares(t float64) (up, down Integral, err error) {
	// Integrals to different times meet at powers of widest and share values.
	edge := math.Pow(widest, math.Floor(math.Log(t)/math.Log(widest)))
	share := func(up bool) (Integral, error) {
		i, err := c.integral(up, 0, edge, t)
		return Integral{i.Value / t, i.Error / t}, err
	}
	down, err = share(false)
	if err != nil || down.Value <= 0.5 {
		return Integral{1 - down.Value, down.Error}, down, err
	}
	up, err = share(true)
	return up, Integral{1 - up.Value, up.Error}, err
}

// integral integrates the chance of being up, or down, over the span of edges.
// Either is monotone, because every part's is.
func (c *Transient) integral(up bool, edges ...float64) (Integral, error) {
	end := edges[len(edges)-1]
	seen := map[Part]bool{}
	for _, p := range c.parts {
		p.Index = 0
		if p.Law.Life == nil || seen[p] {
			continue
		}
		seen[p] = true
		edges = append(edges, p.Holdup)
		for _, x := range corners(p.Law.Life) {
			edges = append(edges, x-p.Law.Age+p.Holdup)
		}
	}
	edges = slices.DeleteFunc(edges, func(t float64) bool { return t < 0 || t > end })
	slices.Sort(edges)
	edges = thin(slices.Compact(edges), c.maxSolves/2)
	limit := len(c.known) + c.maxSolves
	return integrate(func(t float64) (value, gap float64, err error) {
		answer, err := c.At(t)
		value = answer.Down
		if up {
			value = answer.Up
		}
		return value + answer.Gap/2, answer.Gap / 2, err
	}, edges, func() bool { return len(c.known) > limit })
}

// thin keeps at most about n of the edges, with the first and the last. That
// happens only where their ends alone would use up the budget.
func thin(edges []float64, n int) []float64 {
	stride := (len(edges) + n - 1) / max(1, n)
	if stride <= 1 {
		return edges
	}
	var kept []float64
	for i := 0; i < len(edges)-1; i += stride {
		kept = append(kept, edges[i])
	}
	return append(kept, edges[len(edges)-1])
}
