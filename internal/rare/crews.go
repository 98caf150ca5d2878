package rare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/network"
)

// queueing returns the logarithm of roughly how much likelier the crews make
// it that a cut is down: its members wait, and for the slowest among them.
func (s *system) queueing(cut []int32) (gain float64) {
	var repairs []float64
	for _, i := range cut {
		if s.parts[i].crewed {
			repairs = append(repairs, 1/s.parts[i].series.rate)
		}
	}
	if len(repairs) <= s.crews {
		return 0
	}
	slices.Sort(repairs)
	waiting := len(repairs) - s.crews
	for k, repair := range repairs[:waiting] {
		gain += math.Log(float64(s.crews+k+1) / float64(s.crews) * repairs[waiting] / repair)
	}
	return gain
}

// blockerPicks picks a part that keeps a crew from a cut: by its share of
// the crews' time, or with more regard to the length of its repair.
func (s *system) blockerPicks() discrete {
	chances, logs := make([]float64, len(s.parts)), make([]float64, len(s.parts))
	known := moments{}
	for _, power := range []float64{1, 3, 5} {
		for i, p := range s.parts {
			logs[i] = math.Inf(-1)
			if p.crewed {
				logs[i] = known.log(p.law.Repair, power) - math.Log(p.law.Life.Mean)
			}
		}
		addShares(chances, 1, logs, 1)
	}
	return newDiscrete(chances)
}

// moments remembers the logarithms of moments.
type moments map[moment]float64

type moment struct {
	dist  *network.Dist
	power float64
}

func (m moments) log(d *network.Dist, power float64) float64 {
	x, known := m[moment{d, power}]
	if !known {
		x = duration.LogMoment(d, power)
		m[moment{d, power}] = x
	}
	return x
}

// A forcing makes the crewed members of a cut be down together, in a network
// that otherwise runs plainly in its long run.
//
// At any instant when they are all down, either all are under repair, or the
// crews are on the oldest jobs and the remaining members wait. A job outside
// the cut that holds a crew then is a blocker, and is forced too: a slow one
// may be rare and yet cause most of the downtime. The forcing picks who is
// served and who waits, in what order they fail, and when. Its weight is the
// product of their hazards over the density of those choices, which makes it
// unbiased because a failure added at its own hazard rate is like any other.
type forcing struct {
	*timeline
	blockers discrete
	moments  moments

	members, order []int32
	served         int     // the first so many of order
	weight         float64 // its logarithm
	chances        []float64
}

// An overlap is the time for which the forced parts are as they were picked
// to be. It ends with the repair of one of them.
type overlap struct {
	from, to float64
	ender    int32
}

// force reports false if its choices cannot happen, as when a part is already
// down. Otherwise it multiplies the weight, and leaves the clock at the last failure.
func (f *forcing) force() (o overlap, ok bool) {
	if !f.pickOrder() {
		return o, false
	}
	o.to = math.Inf(1)
	for k, i := range f.order {
		if k > 0 {
			f.wait(o.to-f.cal.Now(), len(f.order)-k, k < f.served)
		}
		p, c := &f.parts[i], &f.clocks[i]
		if c.failed || f.cal.Now() >= o.to {
			return o, false
		}
		f.weight += math.Log(duration.Hazard(p.law.Life, f.cal.Now()-c.born))
		f.cal.Cancel(c.event)
		o.from = max(o.from, f.cal.Now())
		if k >= f.served {
			f.fail(i, duration.Draw(p.law.Repair, &f.random), 0)
			continue
		}
		f.fail(i, f.longRepair(p.law.Repair), 0)
		o.from = max(o.from, c.start)
		if c.done < o.to {
			o.to, o.ender = c.done, i
		}
	}
	return o, o.from < o.to
}

// pickBlockers returns how many blockers there are, and how many jobs are served.
func (f *forcing) pickBlockers() (blockers, served int) {
	// Each further blocker is one fewer member served. Where there are crews
	// for the whole cut, the first choice is that none of it waits.
	size := len(f.members)
	most, choice := min(size, f.crews), 0
	if f.random.IntN(2) == 0 {
		choice = f.random.IntN(most + 1)
	}
	chance := 0.5 / float64(most+1)
	if choice == 0 {
		chance += 0.5
	}
	f.weight -= math.Log(chance)
	if choice == 0 {
		return 0, most
	}
	return f.crews - (most - choice), f.crews
}

// pickOrder uses up the members. It reports false if it picked a blocker twice,
// or one from the cut.
func (f *forcing) pickOrder() bool {
	blockers, served := f.pickBlockers()
	f.order, f.served = f.order[:0], served
	for places := served; places > 0; places-- {
		if f.random.IntN(places) >= blockers {
			f.weight -= math.Log(float64(places-blockers) / float64(places))
			f.take(f.pickSlow())
			continue
		}
		i, chance := f.blockers.pick(&f.random)
		if slices.Contains(f.order, int32(i)) || slices.Contains(f.members, int32(i)) {
			return false
		}
		f.weight -= math.Log(chance * float64(blockers) / float64(places))
		f.order = append(f.order, int32(i))
		blockers--
	}
	for len(f.members) > 0 {
		f.weight += math.Log(float64(len(f.members)))
		f.take(f.random.IntN(len(f.members)))
	}
	return true
}

func (f *forcing) take(k int) {
	f.order = append(f.order, f.members[k])
	f.members = slices.Delete(f.members, k, k+1)
}

// pickSlow picks a member to be served, favouring those with long repairs.
func (f *forcing) pickSlow() int {
	f.chances = f.chances[:0]
	for _, i := range f.members {
		f.chances = append(f.chances, f.parts[i].outage)
	}
	longest := floats.Max(f.chances)
	for k, repair := range f.chances {
		f.chances[k] = repair*repair/(longest*longest) + 0.3/float64(len(f.chances))
	}
	k, chance := newDiscrete(f.chances).pick(&f.random)
	f.weight -= math.Log(chance)
	return k
}

// wait runs on to the next forced failure, of which so many are left to fit
// into the window. That is the first of so many uniform times. A part that is
// served may shorten the window for the rest, so it may also come at any time.
func (f *forcing) wait(window float64, left int, served bool) {
	n, anyTime := float64(left)+0.5, 0.0
	if served {
		anyTime = 0.5
	}
	share := f.random.Float64()
	if f.random.Float64() >= anyTime {
		share = -math.Expm1(-f.random.Exp() / n)
	}
	f.weight += math.Log(window / (anyTime + (1-anyTime)*n*math.Pow(1-share, n-1)))
	f.cal.RunUntil(f.cal.Now() + share*window)
}

// longRepair draws the repair of a served part. With n parts forced, the number
// of outages grows as the power n − 1 of the served ones' lengths, and the
// downtime as the power n. The draw mixes those biases with none, and with the
// one for a single repair that outlasts the others. No heavy tail then has a
// weight without bound.
func (f *forcing) longRepair(d *network.Dist) float64 {
	n, served := float64(len(f.order)), float64(f.served)
	powers := [...]float64{0, (n - 1) / served, n / served, min(n, 2*n/served)}
	chances := [...]float64{0.125, 0.375, 0.375, 0.125}
	x := duration.Biased(d, powers[(f.random.IntN(8)+2)/3], &f.random)
	density := 0.0
	for k, power := range powers {
		density += chances[k] * math.Exp(power*math.Log(max(x, math.SmallestNonzeroFloat64))-f.moments.log(d, power))
	}
	f.weight -= math.Log(density)
	return x
}
