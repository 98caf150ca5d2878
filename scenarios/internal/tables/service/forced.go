package service

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

// forcible returns a plain design from all-up, or one that forces outages into
// its histories or takes snapshots, if that pays. Ask says what a row observes of the time from the window's start.
func forcible[O any](ctx context.Context, p *study.Point, rows []*study.Row, plain study.Design[O], window slaTerms, ask func(*study.Row) rare.Ask) study.Design[O] {
	c := historyChoice{p: p, rows: slices.DeleteFunc(slices.Clone(rows), (*study.Row).Fixed), question: rare.Question{From: window.start}, excused: window.excused}
	if plain.Fixed != nil || plain.Once || len(c.rows) == 0 || p.Run.RareEvents == "off" {
		return plain
	}
	for _, r := range c.rows {
		c.question.Asks = append(c.question.Asks, ask(r))
	}
	c.pilot = func(t *study.Trial) []stats.Tally {
		tallies, replicate := make([]stats.Tally, len(c.rows)), plain.Worker()
		reads := study.Readers[O](p, c.rows)
		for ; t.Seeds.Replication < min(pilotHistories, cmp.Or(p.Run.Replications, pilotHistories)) && t.Spend(1+int64(len(c.rows))/4); t.Seeds.Replication++ {
			replicate(t, func(o *O) {
				for i, r := range c.rows {
					if s := reads[i](o, r); !s.Censored {
						tallies[i].AddRatio(s.Y, s.X)
					}
				}
			})
		}
		return tallies
	}
	c.hidden = plain.Risks != nil
	forced, slow := c.choose(ctx)
	if instants := c.chooseInstants(ctx, forced, slow); instants != nil {
		return study.Design[O]{Setup: c.instantsSetup(instants), ByRow: c.instantsWorker(instants)}
	}
	if forced == nil {
		return plain
	}
	return study.Design[O]{Setup: c.setup(forced), ByRow: c.worker(forced)}
}

// atTime returns the asks of a curve over time.
func atTime(kind rare.Kind) func(*study.Row) rare.Ask {
	return func(r *study.Row) rare.Ask { return rare.Ask{Kind: kind, To: r.At} }
}

// forcibleWindow is [forcible] for the measures of the [sla] window.
func forcibleWindow[O any](ctx context.Context, p *study.Point, rows []*study.Row, plain study.Design[O]) study.Design[O] {
	sla := study.Get[slaTerms](p)
	return forcible(ctx, p, rows, plain, *sla, func(r *study.Row) rare.Ask {
		switch end := sla.start + sla.window; {
		case r.Measure.Unit == study.Time:
			return rare.Ask{Kind: rare.DownShare, To: end}
		case r.Measure.Curve != "":
			return rare.Ask{Kind: rare.Breach, To: end, Limit: r.At}
		default:
			return rare.Ask{Kind: rare.Breach, To: end, Limit: sla.maxDowntime}
		}
	})
}

// A historyChoice decides between plain and forced histories. It goes by pilot
// runs of both, and never by the analytic side. Its constants move no interval.
type historyChoice struct {
	p *study.Point
	// rows are those that are not fixed, each with an ask of the question.
	rows     []*study.Row
	question rare.Question
	pilot    func(*study.Trial) []stats.Tally
	// hidden says that long outages, too rare for a pilot, may matter beside those that it sees.
	hidden bool
	// excused says that the rows leave out what only maintenance causes.
	excused bool
}

const (
	// A plain pilot has so many histories, within so many events.
	pilotHistories, pilotHistoryEvents = 2000, 100_000
	// enoughSightings give a stated effort an interval without forcing.
	enoughSightings = 100
	// Fewer than leastStated replications cost far less than the pilots would.
	leastStated = 20
	// Forcing must divide the events by so much. A sample costs many histories, so
	// a stated effort is forced only where that gains far more.
	gain, statedGain = 1.5, 10
)

// choose returns nil for plain histories. It notes on the rows why, if that is
// not for want of need. Slow says that plain histories may not do.
func (c historyChoice) choose(ctx context.Context) (_ *rare.Transient, slow bool) {
	p, asked, needed := c.p, c.p.Run.RareEvents == "on", true
	if !asked {
		glimpse := p.Run.Replications > 0 && p.Run.Replications < leastStated
		if glimpse || p.Described().Network == nil || len(p.Network.Nodes)+len(p.Network.Links) > rare.MaxParts {
			return nil, false
		}
		var seen bool
		needed, seen = c.plainFallsShort(ctx)
		worthALook := c.hidden && p.Run.Replications == 0 && rare.LeastEvents(p.Network) < pilotHistoryEvents
		if !needed && !worthALook {
			return nil, false
		}
		needed = !seen
	}
	forced, err := c.newTransient(ctx)
	if err != nil && needed {
		study.Unforced(p, c.rows, err, "")
	}
	if err != nil || !asked && !c.pays(forced) {
		return nil, true
	}
	return forced, true
}

func (c historyChoice) newTransient(ctx context.Context) (*rare.Transient, error) {
	p := c.p
	switch described := p.Described(); {
	case described.Unsolved != "":
		return nil, errors.New(described.Unsolved)
	case p.Run.Stationary:
		return rare.NewStationary(ctx, described.Network, c.question, study.RareSeeds(p), study.RareBudget(p))
	default:
		return rare.NewTransient(ctx, described.Network, c.question, study.RareSeeds(p), study.RareBudget(p))
	}
}

// samplesFor returns how many samples the precision takes, by each row's mean and
// variance over its square. That is relative to the largest row of a measure.
func (c historyChoice) samplesFor(of func(row int) (mean, variance float64)) (samples float64) {
	sizes, spreads := map[*study.Measure]float64{}, map[*study.Measure]float64{}
	for i, r := range c.rows {
		mean, variance := of(i)
		sizes[r.Measure], spreads[r.Measure] = max(sizes[r.Measure], r.Measure.Scale.Size(mean)), max(spreads[r.Measure], mean*math.Sqrt(variance))
	}
	z := study.InverseError(c.p)
	for m, size := range sizes {
		if size == 0 {
			return math.Inf(1)
		}
		samples = max(samples, square(z*spreads[m]/size))
	}
	return samples
}

func square(x float64) float64 { return x * x }

// plainFallsShort reports whether a plain run would be slow, or see too little
// with the stated effort. Seen says that its pilot met enough to go by.
func (c historyChoice) plainFallsShort(ctx context.Context) (short, seen bool) {
	t := study.NewTrial(ctx, study.RareSeeds(c.p), min(pilotHistoryEvents, c.p.Run.MaxEvents/8))
	tallies, sightings := c.pilot(t), map[*study.Measure]int64{}
	histories := float64(t.Seeds.Replication)
	samples := c.samplesFor(func(i int) (mean, variance float64) {
		e, m := tallies[i].Estimate(c.rows[i].Measure.Scale, 0.5), c.rows[i].Measure
		sightings[m] = max(sightings[m], e.Sightings)
		if !(e.Stderr > 0 && e.Value > 0) {
			return 0, 0
		}
		return e.Value, square(e.Stderr/e.Value) * float64(e.Samples)
	})
	least := math.Inf(1)
	for _, n := range sightings {
		least = min(least, float64(n))
	}
	if stated := float64(c.p.Run.Replications); stated > 0 {
		return stated*least < enoughSightings*histories && statedGain*least < histories, least > 0
	}
	return least < pilotOutages || samples*float64(t.Spent())/histories > study.Quick(c.p), least > 0
}

// pays reports whether forcing beats plain histories.
func (c historyChoice) pays(t *rare.Transient) bool {
	plain := c.samplesFor(func(i int) (float64, float64) { return t.Trial[i].Value, t.Trial[i].PlainVariance })
	if c.p.Run.Replications > 0 {
		return statedGain*c.effortOf(t) < plain*t.PlainEvents
	}
	return plain*t.PlainEvents > study.Quick(c.p) && gain*c.effortOf(t) < plain*t.PlainEvents
}

// effortOf returns the [study.Effort] of forced histories.
func (c historyChoice) effortOf(t *rare.Transient) float64 {
	return t.Events * c.samplesFor(func(i int) (float64, float64) { return t.Trial[i].Value, t.Trial[i].Variance })
}

func (c historyChoice) setup(t *rare.Transient) study.Setup {
	setup := study.Forced(c.p, nil)
	risks, unit := map[*study.Row][]study.Risk{}, largest(t)
	for i, r := range c.rows {
		r.Expect(t.Trial[i].Value)
		effect := study.Effect{Shifts: c.unitOf(r, c.question.Asks[i])}
		if visits := t.Spikes(i); visits != nil {
			risks[r] = effect.Of(study.Cause{Visits: visits, Weight: t.Trial[i].Value})
		}
		if t.Asks[i].Kind == rare.Breach {
			risks[r] = append(risks[r], effect.Of(study.Cause{Visits: t.Relapses(t.Asks[i], unit), Weight: unit})...)
		}
	}
	if len(risks) > 0 {
		setup.Risks = func(r *study.Row, _ bool) []study.Risk { return risks[r] }
	}
	return setup
}

// unitOf returns what an ask's value of 1 is in its row. That of a time is a share of the window.
func (c historyChoice) unitOf(r *study.Row, a rare.Ask) float64 {
	if r.Measure.Unit == study.Time {
		return a.To - c.question.From
	}
	return 1
}

func largest(t *rare.Transient) (value float64) {
	for _, rough := range t.Trial {
		value = max(value, rough.Value)
	}
	return value
}

// places returns that of each row among the asks.
func (c historyChoice) places() map[*study.Row]int {
	places := map[*study.Row]int{}
	for i, r := range c.rows {
		places[r] = i
	}
	return places
}

func (c historyChoice) worker(t *rare.Transient) func() func(*study.Trial, func(func(*study.Row) study.Sample)) {
	places := c.places()
	return func() func(*study.Trial, func(func(*study.Row) study.Sample)) {
		var sums []float64
		var total float64
		sampler := t.NewSampler()
		read := func(r *study.Row) study.Sample {
			i := places[r]
			s := study.Ratio(sums[i]*c.unitOf(r, c.question.Asks[i]), 1)
			if t.Trial[i].Normalised() {
				s.X = total
			}
			return s
		}
		return func(trial *study.Trial, emit func(func(*study.Row) study.Sample)) {
			var whole bool
			if sums, total, whole = sampler.Sample(trial.Seeds, trial.Spend); whole {
				emit(read)
			}
		}
	}
}
