package service

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

var blameMeasures = []*study.Measure{
	{
		Name: "criticality", Family: "Long run", Each: "part", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Criticality",
		Definition: "The share of the network's downtime in which repairing this part alone would bring it up. Shared risks and maintenance have rows too.",
		Check:      study.All(study.NeedsLongRun, needsCauses), Rows: causeRows, Solve: solveCriticality,
		Observe: study.By(blamed, criticalShare),
	},
	{
		Name: outageShare, Family: "Long run", Each: "part", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Share of outages begun",
		Definition: "The share of the network's outages that this part's failure begins. Shared risks and maintenance have rows too.",
		Check:      study.All(needsCycles, needsCauses), Rows: causeRows, Solve: solveOutageShares,
		Observe: study.By(blamed, begunShare),
	},
}

const outageShare = "outage_share"

func criticalShare(l *rare.Ledger, r *study.Row) study.Sample {
	if r.Mirrored() {
		return share(l.Uncritical[r.Index], l.Down)
	}
	return share(l.Critical[r.Index], l.Down)
}

func begunShare(l *rare.Ledger, r *study.Row) study.Sample {
	if r.Mirrored() {
		return share(floats.Sum(l.Begun[:r.Index])+floats.Sum(l.Begun[r.Index+1:]), l.Frequency)
	}
	return share(l.Begun[r.Index], l.Frequency)
}

// share keeps a sum of fractions that make a whole from missing it by rounding.
func share(part, whole float64) study.Sample {
	if part > (1-1e-12)*whole {
		part = whole
	}
	return study.Ratio(part, whole)
}

func needsCauses(p *study.Point) *study.Refusal {
	if len(causeRows(p)) == 0 {
		return &study.Refusal{Problem: "has a row for each listed part that can fail, and there is none", Remedy: "give nodes or listed links a law under [failure]"}
	}
	return nil
}

// causeRows gives a row for each link, node, group and schedule that can hold
// something down. Its Index is its number among the [renewal.Causes].
func causeRows(p *study.Point) (keys []study.Key) {
	net, causes := p.Network, renewal.CausesOf(p.Network)
	fading, absent, taken := map[world.Part]bool{}, map[world.Part]bool{}, map[string]bool{}
	for _, q := range p.Processes {
		if q.Does == study.Fades && q.Exposed != nil {
			for _, part := range q.Exposed(0) {
				fading[part] = true
			}
		}
	}
	for _, part := range p.Absent {
		absent[part] = true
	}
	for i, id := range net.LinkIDs() {
		l, part := &net.Links[i], world.Link(i)
		taken[id] = true
		if (l.Law != nil || fading[part]) && !absent[part] && !absent[world.Node(int(l.From))] && !absent[world.Node(int(l.To))] {
			keys = append(keys, study.Key{Of: id, Index: causes.Part(part)})
		}
	}
	for v, n := range net.Nodes {
		taken[n.ID] = true
		if n.Law != nil && !absent[world.Node(v)] {
			keys = append(keys, study.Key{Of: n.ID, Index: v})
		}
	}
	add := func(kind, name string, cause int) {
		if taken[name] {
			name = kind + " " + name
		}
		taken[name], keys = true, append(keys, study.Key{Of: name, Index: cause})
	}
	for i, g := range net.Groups {
		if g.Law != nil {
			add("group", g.Name, causes.Group(i))
		}
	}
	for i, m := range net.Maintenance {
		if m.Duration > 0 {
			add("maintenance", m.Name, causes.Schedule(i))
		}
	}
	return keys
}

// blamed puts the long run's outages down to their causes. Its ledger is by the
// point's own numbers.
var blamed = &study.Experiment[rare.Ledger]{Name: "blame", Design: designBlame}

func designBlame(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[rare.Ledger] {
	if fate := fateOf(p); fate != uncertain {
		return study.Design[rare.Ledger]{Setup: study.Setup{Skip: "there is nothing to share out, because " + fate.String()}}
	}
	if p.Does(study.Anything) {
		return study.Design[rare.Ledger]{Setup: study.Setup{Skip: "a repair cannot be tried out beside a program's own process"}}
	}
	fixSoleCauses(p, rows)
	noteOtherCauses(p, rows)
	open := slices.DeleteFunc(slices.Clone(rows), (*study.Row).Fixed)
	if len(open) == 0 {
		return study.Design[rare.Ledger]{Setup: study.LongRun(p, nil).Setup()}
	}
	exposure := study.NewExposure(ctx, p, study.LongRun(p, nil).Span(sampled(p)))
	c := longRunChoice(p, open, exposure)
	forced, effort := forcedBlame(ctx, c)
	if design, chosen := blameInSnapshots(ctx, p, open, exposure, effort); chosen {
		return design
	}
	if effort > 0 {
		return forced()
	}
	window := study.LongRun(p, open)
	design := study.Design[rare.Ledger]{Setup: window.Setup(), Worker: func() func(*study.Trial, func(*rare.Ledger)) {
		return newAccountant(p, window).replicate
	}}
	design.Risks = blameRisks(p, exposure)
	return design
}

// forcedBlame returns what makes the design that forces outages, with its
// [study.Effort]. That is 0 unless the choice falls on it.
func forcedBlame(ctx context.Context, c choice) (design func() study.Design[rare.Ledger], effort float64) {
	p, proposal := c.p, c.choose(ctx)
	if proposal == nil {
		return nil, 0
	}
	own, err := ownCauses(p)
	if err == nil {
		err = proposal.Accountable()
	}
	if err != nil {
		study.Unforced(p, c.rows, err, "")
		return nil, 0
	}
	worker := func() func(*study.Trial, func(*rare.Ledger)) {
		sampler, ledger := proposal.NewSampler(), newLedger(p)
		ledger.Own = own
		return func(t *study.Trial, emit func(*rare.Ledger)) {
			sampler.Account(t.Seeds, ledger)
			t.Spend(sampler.Spent() + int64(len(own))/8)
			emit(ledger)
		}
	}
	return func() study.Design[rare.Ledger] {
		setup := forcedSetup(c, proposal)
		setup.Risks = seldomBlamed
		return study.Design[rare.Ledger]{Setup: setup, Worker: worker}
	}, effortOf(p, proposal)
}

func newLedger(p *study.Point) *rare.Ledger {
	return rare.NewLedger(renewal.CausesOf(p.Network).Count(), watchedSets(p))
}

// blameRisks returns those of a plain run. What it has not met may all be a
// row's share, or none of it.
func blameRisks(p *study.Point, x *study.Exposure) study.Risks {
	if !p.Traits().Clock {
		return nil
	}
	bursts, length := burstRisks(x), x.Length()
	if sampled(p) {
		length /= study.LongRun(p, nil).Span(true).Step // the ledger counts observations
	}
	return func(r *study.Row, sharp bool) []study.Risk {
		switch {
		case r.Measure.Name == outageShare:
			return bursts(r, sharp)
		case r.Measure.Each == "": // a share of all time
			return study.Effect{Shifts: 1}.Of(x.Downtime(nil, sharp)...)
		}
		downtime := x.Downtime(nil, sharp)
		return append(study.Effect{Adds: study.Ratio(length, length)}.Of(downtime...), study.Effect{Adds: study.Ratio(0, length)}.Of(downtime...)...)
	}
}

// fixSoleCauses fixes the shares that must be 1, which no run could give a
// relative precision: that of the only cause, and the criticality of a part that
// keeps the network up by itself.
func fixSoleCauses(p *study.Point, rows []*study.Row) {
	worst := p.Worst()
	if worst == nil || p.Does(study.Strikes) {
		return
	}
	const mostTried = 1000
	sole, nodes := len(causeRows(p)) == 1, len(p.Network.Nodes)
	for _, r := range rows {
		switch {
		case r.Measure.Each == "":
		case sole && (r.Measure.Name == outageShare || r.Index >= nodes+len(p.Network.Links)):
			r.Fix(1, "nothing else can bring the network down")
		case r.Measure.Name != outageShare && r.Index < nodes+len(p.Network.Links) && len(rows) <= mostTried:
			part := world.Node(r.Index)
			if r.Index >= nodes {
				part = world.Link(r.Index - nodes)
			}
			if worst.Holds(part) != 1 {
				continue
			}
			worst.Release(part)
			if worst.Up() {
				r.Fix(1, "the network is up whenever this part is")
			}
			worst.Hold(part)
		}
	}
}

func noteOtherCauses(p *study.Point, rows []*study.Row) {
	for _, r := range rows {
		if p.Traits().Rewires || p.Does(study.Strikes) {
			r.Note("movement, strikes and links that are not listed have no rows, though their outages count in the whole")
		}
	}
}
