package markov

import (
	"context"
	"math"
	"sync"
)

// A Curve is a chain's reliability for a caller that asks for one time after
// another, as an integral does. It keeps the work that they share, and is safe
// for concurrent use.
type Curve struct {
	mu   sync.Mutex
	walk *walk
	// late holds the series for the times up to each power of seriesRatio.
	late map[float64]*chebyshev
}

// seriesRatio is at most greatestSpan / leastSpan.
const seriesRatio = 3

// Curve returns the reliability of a network that starts up and can fail, and
// otherwise nil.
func (f *FirstFailure) Curve(ctx context.Context) (*Curve, error) {
	if f.g == nil {
		return nil, nil
	}
	const steps = 2000 // about the work of one series
	w := newWalk(f.g, failureSoFar, f.g.kill)
	return &Curve{walk: w, late: map[float64]*chebyshev{}}, w.run(steps, f.g.newWorkCounter(ctx))
}

// States returns the size of the chain.
func (c *Curve) States() int { return c.walk.g.states() }

// At returns the chance of no failure by time t.
func (c *Curve) At(ctx context.Context, t float64) (Probability, error) {
	w := c.walk
	if w.settled || w.g.reach(w.rate*t) < float64(len(w.seen)) {
		return w.at(t), nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	latest := math.Pow(seriesRatio, math.Ceil(math.Log(t)/math.Log(seriesRatio)))
	if c.late[latest] == nil {
		s, err := newChebyshev(w.g, w.g.kill, latest, w.g.newWorkCounter(ctx))
		if err != nil {
			return Probability{}, err
		}
		c.late[latest] = s
	}
	return c.late[latest].at(failureSoFar, t), nil
}
