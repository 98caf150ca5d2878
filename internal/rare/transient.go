package rare

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/sim"
)

// A Transient is the distribution from which whole histories of a network are
// drawn to answer a [Question]. It is read-only.
//
// A draw is plain, or else picks a likely cut and a short cell of time, and makes
// the cut's members be down together in the cell. Its weight is the density of
// the history over that of the whole mixture, which is a sum over every time that
// a listed cut was down in it. This is Veach's balance heuristic. The plain draws
// make the mixture defensive: no weight exceeds 1/plainShare, and no history is
// left out, whatever the search and the rough chances have missed.
type Transient struct {
	Question
	// Trial is what a pilot found of each ask.
	Trial []Rough
	// PlainEvents is the work of a plain history, and Events that of a sample.
	PlainEvents, Events float64

	system  *system
	horizon float64
	// rounding bounds the relative error of a time.
	rounding float64
	classes  []*class
	classOf  []int32
	cuts     [][]int32
	// cutsOf lists the cuts that each part is in.
	cutsOf [][]int32

	levels []*level
	// ways are the components of the mixture.
	ways     []way
	wayPicks discrete
	// several holds the chance of forcing each number of outages, from 2.
	several []float64
	queues  []queue
	draws   int
	// spikes is nil if no hazard rate has any.
	spikes *spikes
}

// Rough is an ask's value, with the variances of a plain history and of a
// sample, each over the square of the value.
type Rough struct {
	Value, PlainVariance, Variance float64
	// hitShare is that of the draws in which it is not 0.
	hitShare float64
}

// Normalised reports whether the ask's sums are better taken over those of the
// weights. That cancels their noise in a value near 1, and adds it to a small one.
func (r Rough) Normalised() bool { return r.Value > 0.5 }

const (
	// plainShare is that of the draws that force nothing.
	plainShare = 0.125
	// leastHistories must fit into the budget of a search.
	leastHistories = 500
)

// inHistories lists what histories are known to be drawn rightly for.
const inHistories = network.FailingNodes | network.Gateways | network.SharedRisks | network.Holdup | network.Crews |
	network.BareAvailability | network.Unrepaired | network.GeneralLaws | network.Ages | network.AnyCriterion

// NewTransient searches a network for the cuts that a question turns on, within a
// budget of events, and tries the method out. An error says why its answers could
// not be trusted, or is that of ctx.
func NewTransient(ctx context.Context, net *network.Network, q Question, seeds sim.Seeds, budget int64) (*Transient, error) {
	if len(net.Nodes)+len(net.Links) > MaxParts {
		return nil, fmt.Errorf("the network has over %d nodes and links", MaxParts)
	}
	if err := net.Within(inHistories, "importance sampling from all-up"); err != nil {
		return nil, err
	}
	t := &Transient{Question: q, rounding: 0x1p-49}
	for _, a := range q.Asks {
		t.horizon = max(t.horizon, a.To)
	}
	t.listParts(net)
	if err := t.forcible(budget); err != nil {
		return nil, err
	}
	if err := t.findCuts(ctx, seeds, budget/2); err != nil {
		return nil, err
	}
	if err := t.mix(ctx); err != nil {
		return nil, err
	}
	if err := t.try(ctx, seeds.Derive("pilot"), budget); err != nil {
		return nil, err
	}
	return t, nil
}

// listParts lists those that can fail by the horizon, with their classes.
func (t *Transient) listParts(net *network.Network) {
	s := &system{net: net, criterion: net.Criterion()}
	for p, law := range renewal.Laws(net) {
		s.add(part{law: law, members: []world.Part{p}})
	}
	for _, g := range net.Groups {
		s.add(part{law: g.Law, members: renewal.Members(g), holdup: g.Holdup, group: true})
	}
	s.assignCrews()
	known, kept := map[class]int32{}, s.parts[:0]
	for _, p := range s.parts {
		c := class{law: p.law, holdup: p.holdup, crewed: p.crewed}
		k, ok := known[c]
		if !ok {
			k = int32(len(t.classes))
			known[c] = k
			c.once, c.discrete = p.law.Repair == nil, p.law.Life != nil && duration.Discrete(p.law.Life)
			if c.discrete {
				t.rounding = 2 * tie
			}
			c.early = c.fails(t.horizon)
			t.classes = append(t.classes, &c)
		}
		if t.classes[k].early != 0 {
			kept, t.classOf = append(kept, p), append(t.classOf, k)
		}
	}
	s.parts, t.system = kept, s
}

func (t *Transient) class(part int32) *class { return t.classes[t.classOf[part]] }

// forcible returns why histories cannot be drawn, or nil.
func (t *Transient) forcible(budget int64) error {
	// A repair of 10⁴ steps of the clock is read to within 10⁻⁴ of itself.
	const briefest = 1e4 * 0x1p-52
	for i := range int32(len(t.classOf)) {
		c := t.class(i)
		t.PlainEvents += 0.125 + c.early
		switch law := c.law; {
		case law.Life == nil:
		case math.IsNaN(c.early) || !c.discrete && law.Life.Family != network.Exponential && survival(law.Life, law.Age) < 1e-250:
			return errors.New("a part is far older than its law allows")
		case c.once:
		case duration.Locked(law):
			return errors.New("parts whose lifetime and repair time are both fixed or empirical may keep in step")
		case c.crewed && c.discrete:
			return errors.New("with crews, lifetimes must not be fixed or empirical")
		case law.Repair.Mean < briefest*t.horizon, startsAtZero(law.Life), startsAtZero(law.Repair):
			return errors.New("the clock cannot resolve the briefest spells over so long a time")
		default:
			t.PlainEvents += max(0, 2*t.horizon*c.rate(0, t.horizon)-c.early)
		}
	}
	t.PlainEvents++
	if t.PlainEvents*leastHistories > float64(budget) {
		return errors.New("the budget does not cover a trial of the method")
	}
	return nil
}

func startsAtZero(d *network.Dist) bool { return len(d.Samples) > 0 && d.Samples[0] == 0 }

// try runs a pilot, and fills in what it finds. Where a few weights make up most
// of a sum, larger ones may never be seen and an interval would be too narrow;
// that is an error.
func (t *Transient) try(ctx context.Context, seeds sim.Seeds, budget int64) error {
	// Strata make a sample of many draws vary less than they would alone. A dear
	// one has few, so that a budget still buys many samples.
	const sampleEvents, leastDraws, usualDraws, mostDraws = 20_000, 8, 32, 512
	wanted := float64(usualDraws)
	if first := t.Asks[0]; first.Kind == DownAt {
		// Instants that are further apart than an outage lasts each need their own.
		apart := min(float64(len(t.Asks)), (t.horizon-first.To)*slices.Max(t.levels[0].endings))
		wanted = min(max(wanted, 5*apart), mostDraws)
	}
	t.draws = int(min(max(sampleEvents/t.PlainEvents, leastDraws), wanted))
	s, events := t.NewSampler(), 0.0
	var standIns []int
	s.asks, standIns = tried(t.Asks)
	s.sums = s.sums[:len(s.asks)]
	asks := make([]askTrial, len(s.asks))
	s.observe = func(ask int, weight, value float64) {
		a := &asks[ask]
		a.weights.add(weight * value)
		a.hits, a.squares = a.hits+1, a.squares+weight*value*value
	}
	spend := func(more int64) bool {
		events += float64(more)
		return events < float64(budget) && ctx.Err() == nil
	}
	samples, totals, most := 0.0, weights{}, float64(2*mostPilotDraws+100*len(t.Asks))
	for ; samples*float64(t.draws) < most && spend(0); samples++ {
		if samples >= 10 && samples*float64(t.draws) >= 1000 && !slices.ContainsFunc(asks, askTrial.unsure) {
			break
		}
		// Only many instants, none of which is yet known, call for the rest.
		if samples*float64(t.draws) >= 2*mostPilotDraws && slices.ContainsFunc(asks, askTrial.sure) {
			break
		}
		seeds.Replication++
		sums, total, ok := s.Sample(seeds, spend)
		if !ok {
			break
		}
		totals.add(total)
		for i, sum := range sums {
			asks[i].add(sum, total)
		}
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	best := 0.0
	for _, a := range asks {
		best = max(best, a.effective())
		if a.hits >= 4*leastEffective && a.effective() < leastEffective/5 {
			return errors.New("in a trial its weights were too uneven to trust")
		}
	}
	for _, k := range standIns {
		t.Trial = append(t.Trial, asks[k].rough(totals, samples, float64(t.draws)))
	}
	switch {
	case best < leastEffective && events >= float64(budget):
		return errors.New("the budget does not cover a trial of the method")
	case best < leastEffective:
		return errors.New("in a trial it too seldom met what is asked for")
	}
	t.Events = events / samples
	return nil
}

// tried returns the asks that a pilot reads, and the place among them of each
// ask's stand-in. On a dense curve that is the next that is read.
func tried(asks []Ask) (read []Ask, standIns []int) {
	const mostRead = 64
	stride := 1 + len(asks)/mostRead
	for i, a := range asks {
		standIns = append(standIns, len(read))
		if i%stride == 0 || i+1 == len(asks) || asks[i+1].Kind != a.Kind || asks[i+1].Limit < a.Limit {
			read = append(read, a)
		}
	}
	return read, standIns
}

// An askTrial is what a pilot has seen of an ask: of its draws, and of its samples.
type askTrial struct {
	weights
	hits, squares float64

	sums     weights
	products float64
}

func (a askTrial) sure() bool   { return a.effective() >= 2*leastEffective }
func (a askTrial) unsure() bool { return !a.sure() }

func (a *askTrial) add(sum, total float64) {
	a.sums.add(sum)
	a.products += sum * total
}

// rough returns the value, with variances that are relative to its square.
func (a askTrial) rough(totals weights, samples, draws float64) Rough {
	sum, total := a.sums.unit*a.sums.sum, totals.unit*totals.sum
	if sum == 0 {
		return Rough{}
	}
	r := Rough{Value: sum / total, Variance: samples/a.sums.effective() - 1, hitShare: a.hits / samples / draws}
	if r.Normalised() {
		r.Variance += 1 + samples*(1/totals.effective()-2*a.products/sum/total)
	}
	r.Variance, r.PlainVariance = max(0, r.Variance), max(0, a.squares/draws/sum/r.Value-1)
	return r
}
