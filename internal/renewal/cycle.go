package renewal

import (
	"math"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/sim"
)

// A Cycle is a part with a clock that goes its own way: lives and jobs in turn,
// where a job is a journey and a repair. It is read-only.
type Cycle struct {
	law    *network.Law
	travel *network.Dist
	holdup float64
	// job is the mean one's length, and +Inf if there is no repair.
	job float64
	// settled is the time after which a start no longer shows; it may be +Inf.
	settled float64
}

// Chances are those of a part at an instant, or unbiased samples of them.
type Chances struct {
	// A part whose battery is running is up. Up is 0 only if Failing is.
	Down, Up float64
	// Failing is the density of its going down. Behind a battery only
	// [Cycle.Steady] gives it.
	Failing float64
}

// NewCycle returns that of a timed law. Travel may be nil.
func NewCycle(law *network.Law, travel *network.Dist, holdup float64) *Cycle {
	c := &Cycle{law: law, holdup: holdup, job: math.Inf(1), settled: math.Inf(1)}
	if law.Repair == nil {
		return c
	}
	long := LengthenedLaw(law, travel)
	c.travel, c.job = travel, long.Repair.Mean
	if law.MinimalRepair || duration.Locked(long) {
		return c
	}
	// What is left of the start must be small beside the rarer state's own chance.
	steady := c.Steady()
	c.settled = holdup + Forgetting(long)*(settlingMemories-math.Log(max(min(steady.Down, steady.Up), 1e-300)))
	for remembers(long.Repair, 0, c.settled) || law.Life.Family != network.Exponential && remembers(law.Life, law.Age, c.settled) {
		c.settled *= 2
	}
	return c
}

// remembers reports whether a spell's tail beyond some time can still move a
// chance by a hundredth of the default precision. Heavy tails outlast many memories.
func remembers(d *network.Dist, age, time float64) bool {
	const negligible = 1e-4
	return duration.Excess(d, time) > negligible*d.Mean || lastingFrom(d, age, time) > negligible
}

// Steady returns the chances in the long run of a repaired part.
func (c *Cycle) Steady() Chances {
	life := c.law.Life.Mean
	cycle := life + c.job
	if c.holdup == 0 {
		return Chances{c.job / cycle, life / cycle, 1 / cycle}
	}
	down := duration.Excess(c.law.Repair, c.holdup)
	return Chances{down / cycle, (life + max(0, c.job-down)) / cycle, duration.Survival(c.law.Repair, c.holdup) / cycle}
}

// Work returns about the events that [Cycle.After] takes.
func (c *Cycle) Work(since float64) int64 {
	if since > c.settled {
		return 0
	}
	const eventsPerLife = 8
	return int64(min(1e15, eventsPerLife*(1+since/(c.law.Life.Mean+c.job))))
}

// MostWork returns the greatest [Cycle.Work] between two times.
func (c *Cycle) MostWork(from, to float64) int64 {
	if from > c.settled {
		return 0
	}
	return c.Work(min(to, c.settled))
}

// Even reports whether the samples of [Cycle.After] have no large values that a
// run could miss, between two times after the part was up at some age.
func (c *Cycle) Even(age, from, to float64) bool {
	life, repair := c.law.Life, c.law.Repair
	switch {
	case from < to && c.Fleeting(to) && !Resolves(life.Mean, to-from):
		return false
	case repair == nil || from > c.settled || duration.Ending(life, age, to) == 0:
		return true
	case c.law.MinimalRepair || !Diffuse(life) || c.BetweenLives(age, from, to):
		return false
	case c.holdup > 0:
		return !c.mostlyDown() && !duration.HeavyTailed(repair)
	case c.mostlyDown():
		return c.diffuseJobs() && !c.awaitsFirstRepair(age, to)
	}
	return true
}

// unlikely is the chance of what the shortest run, of some thousands of draws, may not meet.
const unlikely = 1e-4

// firstLifeOver returns the time by which a life of some age is [unlikely] to last
// still, or +Inf if that is after a limit.
func (c *Cycle) firstLifeOver(age, limit float64) float64 {
	if lastingFrom(c.law.Life, age, limit) >= unlikely {
		return math.Inf(1)
	}
	return duration.RestAt(c.law.Life, age, limit, 1-unlikely)
}

// BetweenLives reports whether there is an instant, between two times after a repaired
// part was up at some age, when its first life is all but surely over and its second
// is not. It is then down only by a repair longer than any that a run would draw.
func (c *Cycle) BetweenLives(age, from, to float64) bool {
	if c.law.Repair == nil || c.law.Life.Family == network.Exponential {
		return false
	}
	at := max(from, c.firstLifeOver(age, to))
	if at > to {
		return false
	}
	// Both lives are over if each ends within its share of the time.
	const shares = 16
	for k := 1.0; k < shares; k++ {
		first := at * k / shares
		if duration.Ending(c.law.Life, age, first)*duration.Ending(c.law.Life, 0, at-first) >= unlikely {
			return false
		}
	}
	return true
}

// awaitsFirstRepair is its mirror image, up to a time: the first life is over while
// no job can be. Just when one can, the part is up only after the briefest of lives.
func (c *Cycle) awaitsFirstRepair(age, to float64) bool {
	over := c.firstLifeOver(age, to)
	outlasts := func(d *network.Dist) bool { return d != nil && duration.Ending(d, 0, over) == 0 }
	return over <= to && (outlasts(c.law.Repair) || outlasts(c.travel))
}

// diffuseJobs is [Diffuse] for a repair with its journey, which may make it regular.
func (c *Cycle) diffuseJobs() bool {
	variance := duration.Variance(c.law.Repair)
	if c.travel != nil {
		variance += duration.Variance(c.travel)
	}
	return Diffuse(c.law.Repair) && variance >= leastSpread*c.job*c.job
}

// leastSpread is the least variance of a [Diffuse] law, over the square of its mean.
const leastSpread = 0.01

// Fleeting reports whether, in a span after it was new, the part's first life is brief
// and no other soon follows.
func (c *Cycle) Fleeting(span float64) bool {
	const small = 0.01
	return c.law.Life.Mean < small*min(span, c.job)
}

// Diffuse reports whether a law has a density without sharp peaks. One that varies
// by under a tenth has one at its mean. With a shape under ½ there is one at 0,
// whose square has no finite integral.
func Diffuse(d *network.Dist) bool {
	peakedAtZero := (d.Family == network.Weibull || d.Family == network.Gamma) && d.Shape < 0.5
	return !duration.Discrete(d) && !peakedAtZero && duration.Variance(d) >= leastSpread*d.Mean*d.Mean
}

func (c *Cycle) mostlyDown() bool { return c.job > c.law.Life.Mean }

// After samples the chances so long after the part was up at some age. A rare
// state is sampled as precisely as a common one.
func (c *Cycle) After(age, since float64, r *sim.Stream) Chances {
	chances := c.ByFailures(age, since, r)
	if c.law.Repair != nil && c.mostlyDown() && since <= c.settled && c.holdup == 0 {
		chances.Up, chances.Failing = c.byRepairs(age, since, r)
	}
	return chances
}

// ByFailures is [Cycle.After] with no special regard to being up. With a life
// that has a hazard rate, Down too is 0 only if Failing is.
//
// It is conditional Monte Carlo. Each life that begins in a plain history adds
// its chance of ending so late that a job, drawn beforehand, is still under way.
func (c *Cycle) ByFailures(age, since float64, r *sim.Stream) (sum Chances) {
	life := c.law.Life
	if since > c.settled {
		return c.Steady()
	}
	if c.law.Repair == nil {
		since -= c.holdup
		return Chances{duration.Ending(life, age, since), lastingFrom(life, age, since), density(life, age, since)}
	}
	for since >= 0 {
		job, weight := c.outlastingJob(r)
		sum.Down += weight * endsBetween(life, age, since-c.holdup, job-c.holdup)
		sum.Up += lastingFrom(life, age, since)
		sum.Failing += density(life, age, since)
		job = duration.Job(c.law.Repair, c.travel, r)
		if c.holdup > 0 {
			sum.Up += endsBetween(life, age, since, min(job, c.holdup))
		}
		lived := duration.Rest(life, age, r)
		since, age = since-lived-job, age+lived
		if !c.law.MinimalRepair {
			age = 0
		}
	}
	return sum
}

// byRepairs is its mirror image: each repair that begins adds its chance of
// ending so late that a life, drawn beforehand, still lasts.
func (c *Cycle) byRepairs(age, since float64, r *sim.Stream) (up, failing float64) {
	life, repair := c.law.Life, c.law.Repair
	up, failing = lastingFrom(life, age, since), density(life, age, since)
	for since -= duration.Rest(life, age, r); ; since -= duration.Draw(repair, r) + duration.Draw(life, r) {
		if c.travel != nil {
			since -= duration.Draw(c.travel, r)
		}
		if since <= 0 {
			return up, failing
		}
		next, weight := oftenLong(life, nil, r)
		up += weight * endsBetween(repair, 0, since, next)
		failing += weight * density(repair, 0, since-next)
	}
}

// outlastingJob draws one that outlasts the battery, with its weight.
func (c *Cycle) outlastingJob(r *sim.Stream) (job, weight float64) {
	if c.holdup == 0 {
		return oftenLong(c.law.Repair, c.travel, r)
	}
	return c.holdup + duration.Rest(c.law.Repair, c.holdup, r), duration.Survival(c.law.Repair, c.holdup)
}

// oftenLong draws a duration, and a journey unless that is nil, with its weight.
// Half of the draws are biased by their length, which tames a heavy tail.
func oftenLong(d, travel *network.Dist, r *sim.Stream) (length, weight float64) {
	mean := d.Mean
	if travel != nil {
		mean += travel.Mean
	}
	if r.IntN(2) == 0 {
		length = duration.Job(d, travel, r)
	} else {
		length = JobUnderWay(d, travel, r)
	}
	return length, 2 / (1 + length/mean)
}

// JobUnderWay draws the whole of the job that covers a random instant. A sum is
// biased by its length by biasing one term, picked in proportion to its mean.
func JobUnderWay(repair, travel *network.Dist, r *sim.Stream) float64 {
	switch {
	case travel == nil:
		return duration.Biased(repair, 1, r)
	case r.Float64()*(travel.Mean+repair.Mean) < travel.Mean:
		return duration.Biased(travel, 1, r) + duration.Draw(repair, r)
	}
	return duration.Draw(travel, r) + duration.Biased(repair, 1, r)
}

// endsBetween returns the chance that a duration of some age ends within so much
// more, but under span before that.
func endsBetween(d *network.Dist, age, within, span float64) float64 {
	if span >= within {
		return duration.Ending(d, age, within)
	}
	lasting := lastingFrom(d, age, within-span)
	if lasting == 0 {
		return 0
	}
	return lasting * duration.Ending(d, age+within-span, span)
}

// density returns that of a duration of some age ending after so much more. It
// leaves out any atoms.
func density(d *network.Dist, age, more float64) float64 {
	if more <= 0 || duration.Discrete(d) {
		return 0
	}
	lasting := lastingFrom(d, age, more)
	if lasting == 0 {
		return 0
	}
	return lasting * duration.Rate(d, age+more)
}

// lastingFrom returns the chance that a life of some age lasts so much longer.
func lastingFrom(life *network.Dist, age, more float64) float64 {
	switch {
	case duration.Discrete(life):
		return 1 - duration.Ending(life, age, more)
	case more <= 0:
		return 1
	case age == 0 || life.Family == network.Exponential:
		return duration.Survival(life, more)
	case life.Family == network.Weibull: // whose tail underflows at ages that minimal repair reaches
		return math.Exp(math.Pow(age/life.Scale, life.Shape) - math.Pow((age+more)/life.Scale, life.Shape))
	}
	return duration.Survival(life, age+more) / max(duration.Survival(life, age), math.SmallestNonzeroFloat64)
}
