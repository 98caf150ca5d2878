package gateway

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim"
)

// An audience is the users of each of an experiment's rows.
type audience map[*study.Row]*study.Users

func audienceOf(p *study.Point, rows []*study.Row) audience {
	a := audience{}
	for _, r := range rows {
		if r.Measure.Each != "" {
			a[r] = &study.Users{Nodes: []int{r.Index}, Weights: []float64{1}}
			continue
		}
		users, total := &study.Users{}, 0.0
		for _, m := range PopulationOf(p) {
			total += m.Weight
		}
		for _, m := range PopulationOf(p) {
			users.Nodes, users.Weights = append(users.Nodes, m.Node), append(users.Weights, m.Weight/total)
		}
		a[r] = users
	}
	return a
}

// risks returns those of a plain run.
func (a audience) risks(x *study.Exposure) study.Risks {
	return func(r *study.Row, sharp bool) []study.Risk {
		return append(study.Effect{Shifts: 1}.Of(x.Downtime(a[r], sharp)...), x.Lulls()...)
	}
}

// A choice decides between plain simulation and importance sampling of each
// node's cuts. It goes by a pilot and by those cuts, and never by the analytic side.
type choice struct {
	p        *study.Point
	rows     []*study.Row
	audience audience
	plain    study.SharesDesign
}

// design returns the design that forces outages, if the choice falls on it.
func (c choice) design(ctx context.Context) (_ study.Design[study.Shares], chosen bool) {
	p := c.p
	asked := p.Run.RareEvents == "on"
	automatic := p.Run.RareEvents == "auto" && p.Run.Replications == 0 && p.Described().Network != nil && c.plain.Exposure.SearchesNodes()
	if len(c.rows) == 0 || p.Traits().Deterministic {
		return study.Design[study.Shares]{}, false
	}
	var f *forcing
	var effort float64
	if asked || automatic && !c.plainWillDo(ctx) {
		var err error
		if f, err = c.newForcing(ctx); err == nil {
			effort = max(1, study.Effort(p, f.effort))
		} else {
			study.Unforced(p, c.rows, err, "")
		}
	}
	if design, chosen := c.plain.InSnapshots(ctx, p, c.rows, effort); chosen || f == nil {
		return design, chosen
	}
	for _, r := range c.rows {
		r.Expect(f.down(c.audience[r]))
	}
	setup := study.Forced(p, c.rows)
	setup.Risks = f.risks(c.audience)
	return study.Design[study.Shares]{Setup: setup, Worker: f.worker}, true
}

// plainWillDo reports whether plain simulation can reach the precision.
func (c choice) plainWillDo(ctx context.Context) bool {
	x, replications := c.plain.Exposure, study.Patience(c.p)/c.plain.Events
	seen := c.pilot(ctx)
	for _, each := range []string{"", "node"} {
		rows := slices.DeleteFunc(slices.Clone(c.rows), func(r *study.Row) bool { return r.Measure.Each != each })
		// Precision is relative to the largest row of a measure.
		var down, halfWidth float64
		for _, r := range rows {
			s := study.SampleOf(c.p, r, seen)
			down = max(down, s.Y/s.X)
		}
		if worst, _ := x.WorstErrors(replications, pilotEvents/c.plain.Events, down, 1); len(rows) == 0 || worst <= c.p.Run.Precision {
			continue
		}
		down = 0
		for _, r := range rows {
			census := x.Census(c.audience[r])
			if census == nil {
				return !rare.Coupled(c.p.Network) // else its cuts would not be found for forcing either
			}
			down, halfWidth = max(down, census.Down), max(halfWidth, x.HalfWidth(&census.Downtime, replications))
		}
		if halfWidth > c.p.Run.Precision*down {
			return false
		}
	}
	return true
}

// pilotEvents take a few milliseconds. They choose a method, and move no interval.
const pilotEvents = 50_000

// pilot returns what a few plain replications show together.
func (c choice) pilot(ctx context.Context) *study.Shares {
	sum, replicate := &study.Shares{Held: make([]float64, len(c.p.Network.Nodes))}, c.plain.Worker()
	for t := study.NewTrial(ctx, study.RareSeeds(c.p), pilotEvents); t.Spend(1); t.Seeds.Replication++ {
		replicate(t, func(s *study.Shares) {
			sum.Total += s.Total
			for v, held := range s.Held {
				sum.Held[v] += held
			}
		})
	}
	return sum
}

// A forcing samples each node's time without service from a proposal of its own.
type forcing struct {
	// proposals has nil for a node that is not asked about, or that is always
	// or never served; never marks the last.
	proposals []*nodeProposal
	never     []bool
	// effort is the sum of the proposals'.
	effort float64
}

// down returns about the users' share of time without service.
func (f *forcing) down(users *study.Users) (share float64) {
	for k, v := range users.Nodes {
		if f.never[v] {
			share += users.Weights[k]
		} else if f.proposals[v] != nil {
			share += users.Weights[k] * f.proposals[v].down
		}
	}
	return share
}

// A nodeProposal makes the samplers of one node's time without service, which is about down.
type nodeProposal struct {
	// effort is as in [rare.Proposal].
	down, effort float64
	newSampler   func() nodeSampler
	// spikes, if set, are as [rare.Transient.Spikes] gives them.
	spikes *renewal.Spectrum
}

// A nodeSampler reports false if the trial was cut off.
type nodeSampler func(sim.Seeds, *study.Trial) (down float64, whole bool)

// newNodeProposal forces the node's cuts in the long run. Where crews rule that
// out, it forces them in whole histories.
func newNodeProposal(ctx context.Context, net *network.Network, seeds sim.Seeds, budget int64) (*nodeProposal, error) {
	proposal, err := rare.NewTotalsProposal(ctx, net, rare.LongRun, seeds, budget)
	if err == nil {
		return &nodeProposal{down: proposal.Down, effort: proposal.Effort, newSampler: func() nodeSampler {
			s := proposal.NewSampler()
			return func(seeds sim.Seeds, t *study.Trial) (float64, bool) {
				down, _ := s.LongRun(seeds)
				t.Spend(s.Spent())
				return down, true
			}
		}}, nil
	}
	certain := func(err error) bool { return errors.Is(err, rare.ErrNeverUp) || errors.Is(err, rare.ErrAlwaysUp) }
	if net.Crews == 0 || certain(err) {
		return nil, err
	}
	histories, declined := rare.NewSettled(ctx, net, seeds, budget)
	if certain(declined) {
		return nil, declined
	}
	if declined != nil || histories.Trial[0].Normalised() {
		return nil, err
	}
	trial := histories.Trial[0]
	return &nodeProposal{down: trial.Value, effort: trial.Variance * histories.Events, spikes: histories.Spikes(0), newSampler: func() nodeSampler {
		s := histories.NewSampler()
		return func(seeds sim.Seeds, t *study.Trial) (float64, bool) {
			if sums, _, whole := s.Sample(seeds, t.Spend); whole {
				return sums[0], true
			}
			return 0, false
		}
	}}, nil
}

func (c choice) newForcing(ctx context.Context) (*forcing, error) {
	described, best := c.p.Described(), c.p.Best()
	switch {
	case described.Unsolved != "":
		return nil, errors.New(described.Unsolved)
	case best == nil || !c.plain.Exposure.SearchesNodes():
		return nil, errors.New("the network is too large to search for the cuts of every node")
	}
	net := described.Network
	f := &forcing{proposals: make([]*nodeProposal, len(net.Nodes)), never: make([]bool, len(net.Nodes))}
	for v := range net.Nodes {
		if !slices.ContainsFunc(c.rows, func(r *study.Row) bool { return slices.Contains(c.audience[r].Nodes, v) }) {
			continue
		}
		one := study.Serving(net, v)
		// A few nodes may each have much of the budget, since most need little.
		proposal, err := newNodeProposal(ctx, one, study.RareSeeds(c.p), study.RareBudget(c.p)/int64(1+len(net.Nodes)/8))
		switch {
		case errors.Is(err, rare.ErrNeverUp):
			f.never[v] = true
		case errors.Is(err, rare.ErrAlwaysUp):
		case err != nil:
			return nil, fmt.Errorf("for node %s, %w", net.Nodes[v].ID, err)
		default:
			f.proposals[v], f.effort = proposal, f.effort+proposal.effort
		}
	}
	return f, nil
}

// risks returns nil unless some node's weights have spikes.
func (f *forcing) risks(a audience) study.Risks {
	if !slices.ContainsFunc(f.proposals, func(p *nodeProposal) bool { return p != nil && p.spikes != nil }) {
		return nil
	}
	return func(r *study.Row, _ bool) []study.Risk {
		var causes []study.Cause
		for k, v := range a[r].Nodes {
			if p := f.proposals[v]; p != nil && p.spikes != nil {
				causes = append(causes, study.Cause{Visits: p.spikes, Weight: a[r].Weights[k] * p.down})
			}
		}
		return study.Effect{Shifts: 1}.Of(causes...)
	}
}

func (f *forcing) worker() func(*study.Trial, func(*study.Shares)) {
	samplers := make([]nodeSampler, len(f.proposals))
	shares := study.Shares{Held: make([]float64, len(f.proposals)), Total: 1}
	for v, proposal := range f.proposals {
		if proposal != nil {
			samplers[v] = proposal.newSampler()
		} else if f.never[v] {
			shares.Held[v] = 1
		}
	}
	return func(t *study.Trial, emit func(*study.Shares)) {
		seeds := t.Seeds
		for v, s := range samplers {
			seeds = seeds.Derive("next node")
			if s == nil {
				continue
			}
			down, whole := s(seeds, t)
			if !whole {
				return
			}
			shares.Held[v] = down
		}
		emit(&shares)
	}
}
