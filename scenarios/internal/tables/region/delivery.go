package region

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/models/region"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// A histogram is the distribution of the delivered percentage: below[k] weighs
// the observations, or the time, with less than k delivered. Until it is
// closed, below[k] weighs those with exactly k − 1.
type histogram struct {
	below [102]float64
	// The weighted sums of the percentages delivered, and of the shares lost.
	delivered, lost float64
}

func (s *histogram) add(percent int, weight float64) {
	s.below[percent+1] += weight
	s.delivered += weight * float64(percent)
	s.lost += weight * (float64(100-percent) / 100)
}

// addLoss weighs a share that is lost, and counts no percentage.
func (s *histogram) addLoss(share, weight float64) {
	s.below[101] += weight
	s.lost += weight * share
}

func (s *histogram) close() {
	for k := 1; k <= 100; k++ {
		s.below[k+1] += s.below[k]
	}
	s.lost = min(s.lost, s.total())
}

func (s *histogram) total() float64 { return s.below[101] }

// A delivery has a histogram for each of its survey's strata.
type delivery []histogram

// A survey is one way of looking at the delivered traffic.
type survey struct {
	name string
	// strata lists the ranges of radius of the strikes that each observation
	// tries. The zero span stands for no strike.
	strata func(h *hazard) []region.Span
	// variance is typical of one observation, relative to its mean squared.
	variance float64
	// ofOffered takes losses from the offered traffic, and not from what the
	// intact network carries.
	ofOffered bool
}

var (
	overall = survey{name: "delivery", strata: func(h *hazard) []region.Span {
		if h == nil || h.Rate > 0 {
			return []region.Span{{}}
		}
		return []region.Span{h.Radius}
	}, variance: 1.5}
	byRadius = survey{name: "delivery by radius", strata: func(h *hazard) (strata []region.Span) {
		for _, r := range h.radii {
			strata = append(strata, region.Span{Low: r, High: r})
		}
		return strata
	}, variance: 0.25}
	byBand = survey{name: "delivery by band", strata: (*hazard).bands, variance: 0.25}
)

func (s survey) experiment() *study.Experiment[delivery] {
	return &study.Experiment[delivery]{Name: s.name, Design: s.design}
}

const (
	// strikesPerOpenSet shares the cost of a set when their number is open.
	strikesPerOpenSet = 32
	// evenSpread is about the least by which spreading strikes evenly divides
	// the variance, where nothing else is random.
	evenSpread = 2
	// observationsPerWindow is about how many a window in time is worth.
	observationsPerWindow = 300
	// An observation is wasted on a network that is nearly always intact. Below
	// this many events in a relaxation time, each change is routed instead.
	fewEvents = 2
)

func (s survey) design(ctx context.Context, p *study.Point, rows []*study.Row) (d study.Design[delivery]) {
	tr, h, traits := study.Get[traffic](p), study.Get[hazard](p), p.Traits()
	shared := sampler{hazard: h, traffic: tr, strata: s.strata(h), window: study.LongRun(p, rows), still: len(p.Processes) == 0, rounds: 1, ofOffered: s.ofOffered}
	striking := shared.strata[0] != region.Span{}
	shared.continuous = !striking && traits.Clock && !traits.Drawn && traits.EventRate*traits.Relaxation < fewEvents
	d.Setup = shared.window.Setup()
	if striking {
		d.Method = "strikes"
	}
	d.Once = false
	pilot, err := pilotOf(ctx, p)
	if err != nil {
		d.Skip = err.Error()
		study.OverBudget(rows)
		return d
	}
	if why := s.fixedBy(ctx, p, pilot, striking); why != "" {
		d.Fixed, d.Why = new(make(delivery, len(shared.strata))), why
		for i := range *d.Fixed {
			shared.judge(&(*d.Fixed)[i], pilot.routerUntil(ctx), p.Absent, 1)
			(*d.Fixed)[i].close()
		}
	}
	if carried := pilot.router.Carried(nil); !s.ofOffered && !tr.random() && carried < tr.Offered() {
		for _, r := range rows {
			r.Note("the percentages are of the %.6g that the intact network carries, of %.6g offered", carried, tr.Offered())
		}
	}
	annotate(p, rows)
	if tr.random() {
		shared.rounds = s.rounds(p, rows, pilot.events*int64(len(shared.strata)))
		d.Method, d.Replications, d.Shape = "demand sets", tr.sets, fmt.Sprint(d.Shape, " ", shared.rounds)
	}
	d.Worker = func() func(*study.Trial, func(*delivery)) {
		return shared.worker(p.NewWorld(), pilot.router.Clone(), len(rows))
	}
	return d
}

// annotate fixes the row that needs no sampling, and adds any caveats.
func annotate(p *study.Point, rows []*study.Row) {
	for _, r := range rows {
		if r.Measure.Curve == "percent" && r.At == 0 {
			r.Fix(1, "no less than nothing can be delivered")
		}
		if study.Get[traffic](p).sets == 1 {
			r.Note("one demand set says nothing of how sets vary: raise demands.sets")
		}
		if p.Run.RareEvents == "on" {
			r.Note("there is no rare-event method for traffic, so this is plain sampling")
		}
	}
}

// rounds returns how many observations, or windows in time, each random
// demand set gets, given the work of one observation.
func (s survey) rounds(p *study.Point, rows []*study.Row, events int64) int64 {
	sets, run, each := study.Get[traffic](p).sets, p.Run, 1.0
	if p.Traits().Clock {
		each = observationsPerWindow
	}
	switch {
	case sets > 0 && run.Replications > 0:
		return (run.Replications + sets - 1) / sets
	case run.Replications > 0:
		return 1
	case sets == 0:
		return int64(math.Ceil(strikesPerOpenSet / each))
	}
	z := mathext.NormalQuantile((1 + run.Confidence) / 2)
	variance := s.variance
	if len(p.Processes) == 0 {
		variance /= evenSpread
	}
	wanted := math.Ceil(variance * z * z / run.Precision / run.Precision / each / float64(sets))
	// Fewer strikes for every set are worth more than all of them for a few.
	affordable := math.Ceil(float64(run.MaxEvents) / 3 / float64(events) / each / float64(sets))
	if affordable < wanted {
		study.OverBudget(rows)
	}
	return int64(min(wanted, affordable))
}

// fixedBy says why structure fixes what is delivered, or returns "". Where
// capacity binds, greedy routing may gain from a failure, so the best and worst
// cases prove less than they do for connectivity.
func (s survey) fixedBy(ctx context.Context, p *study.Point, pilot pilot, striking bool) (why string) {
	tr, worst := study.Get[traffic](p), slices.Clone(p.Absent)
	calm := !striking && len(p.Processes) == 0
	switch {
	case calm && (!tr.random() || len(p.Absent) == 0 && !s.ofOffered):
		return "nothing fails"
	case tr.random():
		return ""
	}
	for _, q := range p.Processes {
		striking = striking || q.Exposed == nil
		if !striking {
			worst = append(worst, q.Exposed(math.Inf(1))...)
		}
	}
	if striking {
		worst = allNodes(p.Network)
	}
	router := pilot.routerUntil(ctx)
	seen := func(down []world.Part) (h histogram) {
		(&sampler{traffic: tr, ofOffered: s.ofOffered}).judge(&h, router, down, 1)
		return h
	}
	if tr.Ample() && seen(worst) == seen(p.Absent) {
		return "no failure changes what is delivered"
	}
	return ""
}
