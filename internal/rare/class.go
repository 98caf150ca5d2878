package rare

import (
	"math"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

const tie = duration.Tie

// A class is the parts that fail and are repaired alike.
//
// A bare availability counts as a part that is down from time 0 for good, or
// never. That gives each instant its right chances, and nothing that depends on
// two instants is asked of a network with no clock.
type class struct {
	law    *network.Law
	holdup float64
	crewed bool
	// once says that it is never repaired, and discrete that its life has no hazard rate.
	once, discrete bool
	// early is its chance of failing before the horizon.
	early float64
}

// fails returns the chance that the first life has ended by a time.
func (c *class) fails(by float64) float64 {
	switch {
	case by < 0:
		return 0
	case c.law.Life == nil:
		return c.law.Unavailability
	}
	return duration.Ending(c.law.Life, c.law.Age, by)
}

// lifeWithin draws the first life, given that it ends by a time, which has that chance.
func (c *class) lifeWithin(by, chance float64, r *sim.Stream) float64 {
	if c.law.Life == nil {
		return 0
	}
	return duration.RestWithin(c.law.Life, c.law.Age, by, chance, r)
}

// firstLife draws the first life. It may be +Inf if it outlasts the horizon.
func (c *class) firstLife(horizon float64, r *sim.Stream) float64 {
	if c.law.Life == nil || c.discrete || c.early < 0.02 {
		if r.Float64() < c.early {
			return c.lifeWithin(horizon, c.early, r)
		}
		return math.Inf(1)
	}
	return duration.Rest(c.law.Life, c.law.Age, r)
}

// rate returns roughly how often a repaired part fails between two times. The
// first failure counts by its chance. After it the part fails as if it had been
// renewed at every such time, which is right for an exponential life and in the long run.
func (c *class) rate(from, to float64) float64 {
	if to <= 0 {
		return 0
	}
	life, repair := c.law.Life, meanUpTo(c.law.Repair, to)
	if life.Family == network.Exponential {
		return 1 / (life.Mean + repair)
	}
	from = min(max(from, 0), 0.999*to)
	first, again := c.fails(to), duration.Ending(life, 0, to)
	later := first * again / (meanUpTo(life, to) + again*repair)
	// The mean since 0 keeps a stretch from being left out for a rough guess.
	return max((first-c.fails(from))/(to-from), 0.02*first/to) + later
}

// meanUpTo returns about the mean of the lesser of a duration and x.
func meanUpTo(d *network.Dist, x float64) float64 {
	return min(x, max(d.Mean-duration.Excess(d, x), x*survival(d, x)))
}

func survival(d *network.Dist, x float64) float64 {
	if x <= 0 {
		return 1
	}
	return duration.Survival(d, x)
}

// unevenness returns about how much more a part varies, when it is forced at a
// random time, than one with an exponential life. A regular life must be near its
// end just then, and one that fails in bursts must just have been repaired.
func (c *class) unevenness(horizon float64) float64 {
	if c.once {
		return 1
	}
	life, repair := c.law.Life, meanUpTo(c.law.Repair, horizon)
	unforced := 1 + min(life.Mean, horizon)/repair
	if c.discrete {
		return unforced
	}
	soon := duration.Ending(life, 0, repair)
	return max(1, min(unforced, life.Mean/math.Sqrt(duration.Variance(life))/4), soon*soon*life.Mean/repair/4)
}
