package rare

import (
	"context"
	"errors"
	"math"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/models/network"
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
	sys, err := partsOf(net, inHistories, "importance sampling from all-up")
	if err != nil {
		return nil, err
	}
	t := &Transient{Question: q, rounding: 0x1p-49}
	for _, a := range q.Asks {
		t.horizon = max(t.horizon, a.To)
	}
	t.classify(sys)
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

// classify keeps the parts that can fail by the horizon, and gives them their classes.
func (t *Transient) classify(s *system) {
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
			return errInStep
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
		return ErrShortBudget
	}
	return nil
}

func startsAtZero(d *network.Dist) bool { return len(d.Samples) > 0 && d.Samples[0] == 0 }
