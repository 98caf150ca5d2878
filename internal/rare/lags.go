package rare

import (
	"cmp"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
)

// A lag is one way of picking how long before an instant a part of a [cluster] is
// made to fail. Any error in a part's list of them costs variance and no bias.
type lag struct {
	kind lagKind
	// share is that of the part's forced draws.
	share, scale float64
}

type lagKind int

const (
	// Its job is still under way, as in its own long run. The scale is the mean job.
	duringJob lagKind = iota
	// It is exponential, on a scale for which other parts may keep it waiting, or in use.
	afterFailure
	// Its job ended so long ago, on a scale for which others may still feel that.
	afterJob
	// It is at any time since the start.
	anyTime
)

// lagsOf returns those of a part, for instants up to a horizon.
func (c *cluster) lagsOf(i int32, horizon float64) (lags []lag) {
	total := 0.0
	add := func(kind lagKind, share float64, scales ...float64) {
		for _, scale := range scales {
			lags, total = append(lags, lag{kind, share / float64(len(scales)), scale}), total+share/float64(len(scales))
		}
	}
	job := c.meanJob(i)
	longer, shorter := c.scalesOf(i)
	add(afterFailure, 3, spaced(longer, horizon)...)
	if job < horizon {
		add(duringJob, 5, job)
		add(afterJob, 2, spaced(shorter, job/4)...)
	}
	if !c.steady {
		add(anyTime, 1, horizon)
	}
	for k := range lags {
		lags[k].share /= total
	}
	return lags
}

// spaced thins out some scales, each of which serves for lags within a factor of
// about 4. It drops those that reach a limit.
func spaced(scales []float64, limit float64) (kept []float64) {
	slices.Sort(scales)
	for _, scale := range slices.Backward(scales) {
		if scale < limit {
			kept, limit = append(kept, scale), scale/4
		}
	}
	return kept
}

// scalesOf returns the times, other than its own job, for which a part's failure
// may matter: from when it comes, and from when it has been mended.
func (c *cluster) scalesOf(i int32) (fromFailure, fromRepair []float64) {
	for j := range int32(len(c.parts)) {
		if j == i || !c.system.parts[i].crewed || !c.system.parts[j].crewed {
			continue
		}
		job := c.meanJob(j)
		fromRepair = append(fromRepair, job)
		if job > c.meanJob(i)/4 {
			fromFailure = append(fromFailure, job)
		}
		// While its job keeps the crew, the other works only until its next failure.
		if life := c.parts[j].law.Life.Mean; life < c.meanJob(i)/4 {
			fromFailure = append(fromFailure, life)
		}
	}
	for _, set := range c.sets {
		if !slices.ContainsFunc(set.members, func(j int32) bool { return slices.Contains(c.parts[j].needs, i) }) {
			continue
		}
		longest := 0.0
		for _, j := range set.members {
			longest = max(longest, c.parts[j].law.Life.Mean)
		}
		for _, j := range set.members {
			for _, need := range c.parts[j].needs {
				if need != i {
					fromFailure = append(fromFailure, c.meanJob(need))
				}
			}
			// A member with a short life is seldom in use, and only for that long.
			if life := c.parts[j].law.Life.Mean; life < max(longest/8, c.meanJob(i)/4) && j != i {
				fromFailure, fromRepair = append(fromFailure, life), append(fromRepair, life)
			}
		}
	}
	// After a few lives it will have failed again by itself.
	lives := 4 * c.parts[i].law.Life.Mean / cmp.Or(c.parts[i].dormant, 1)
	return slices.DeleteFunc(fromFailure, func(scale float64) bool { return scale > lives }), fromRepair
}

// drawLag returns a part's lag before an instant, and the job that it then needs.
func (c *clusterSampler) drawLag(i int32, time float64) (before, job float64) {
	r := &c.s.random
	left, picked := r.Float64(), lag{}
	for _, l := range c.of.lags[i] {
		if left >= 0 {
			picked, left = l, left-l.share
		}
	}
	switch picked.kind {
	case afterFailure:
		return picked.scale * r.Exp(), c.drawJob(i)
	case anyTime:
		return time * r.Float64(), c.drawJob(i)
	}
	job = renewal.JobUnderWay(c.parts[i].law.Repair, c.travelOf(i), r)
	if picked.kind == duringJob {
		return job * r.Float64(), job
	}
	return job + picked.scale*r.Exp(), job
}

// lagDensity returns that of [clusterSampler.drawLag], over the job's own.
func (c *cluster) lagDensity(i int32, time, before, job float64) (density float64) {
	meanJob := 0.0
	for _, l := range c.lags[i] {
		switch l.kind {
		case afterFailure:
			density += l.share * math.Exp(-before/l.scale) / l.scale
		case anyTime:
			density += l.share / time
		case duringJob:
			meanJob = l.scale
			if before < job {
				density += l.share / meanJob
			}
		case afterJob: // which follows duringJob
			if before >= job {
				density += l.share * job / meanJob * math.Exp((job-before)/l.scale) / l.scale
			}
		}
	}
	return density
}

// drawsToMeet returns about how many more draws it takes to meet a state of the
// cluster than one of as many lone parts. Some part's lag must be of the right kind,
// and for the backlog that a crew is working off, those of two.
func (c *cluster) drawsToMeet() float64 {
	least := 1.0
	for _, l := range slices.Concat(c.lags...) {
		least = min(least, l.share)
	}
	if c.steady && c.system.crews > 0 {
		return 1 / (least * least)
	}
	return 1 / least
}
