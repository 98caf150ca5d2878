package explain

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/service"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/validate/exact"
)

const minutesInYear = 60 * quantity.HoursPerYear

// setMinutes gives the cuts what their long-run probabilities come to in a year.
func setMinutes(lists ...[]result.Cut) {
	for _, cuts := range lists {
		for i := range cuts {
			cuts[i].Minutes = new(cuts[i].Probability * result.Number(minutesInYear))
		}
	}
}

// dependencies lists the features of which the search for cuts knows nothing.
const dependencies = network.Spares | network.ImperfectCoverage | network.MinimalRepair | network.PlannedOutages | network.PlannedRenewal

// independent returns a network of independent parts with net's minimal cuts. Each
// part is down for about the same share of the time, in maintenance or failed.
// That only guides the search for the likely cuts.
func independent(net *network.Network) *network.Network {
	plain := *renewal.Averaged(renewal.Lengthened(net))
	plain.Nodes, plain.Links, plain.Groups = slices.Clone(plain.Nodes), slices.Clone(plain.Links), slices.Clone(plain.Groups)
	plain.Crews, plain.Standby = 0, nil
	planned := map[world.Part]float64{}
	if timetable := renewal.NewTimetable(net); timetable != nil {
		for _, s := range timetable.Slots {
			planned[s.Part] += s.Duration / s.Every
		}
	}
	bare := func(law *network.Law, holdup, planned float64, listed bool) *network.Law {
		down := planned
		switch {
		case law == nil && planned == 0 && !listed:
			return nil
		case law == nil:
		case law.Life == nil:
			down += law.Unavailability
		case law.Repair == nil:
			down = 1
		default:
			down += duration.DownShare(law) * duration.Excess(law.Repair, holdup) / law.Repair.Mean
		}
		down = min(max(down, 1e-100), 0.99)
		return &network.Law{Availability: 1 - down, Unavailability: down}
	}
	for v := range plain.Nodes {
		plain.Nodes[v].Law = bare(plain.Nodes[v].Law, 0, planned[world.Node(v)], net.Nodes[v].Law != nil)
	}
	for l := range plain.Links {
		plain.Links[l].Law = bare(plain.Links[l].Law, 0, planned[world.Link(l)], net.Links[l].Law != nil)
	}
	for i, g := range plain.Groups {
		plain.Groups[i].Law, plain.Groups[i].Holdup = bare(g.Law, g.Holdup, 0, false), 0
	}
	return &plain
}

// foldOutages makes a radio's outages, which are the groups from the first on,
// part of their links' own laws, as they are to the simulation.
func foldOutages(net *network.Network, first int) {
	for i := first; i < len(net.Groups); i++ {
		g := &net.Groups[i]
		if len(g.Links) != 1 || len(g.Nodes) > 0 || g.Law == nil {
			continue
		}
		link := &net.Links[g.Links[0]]
		down := g.Law.Unavailability
		if link.Law != nil {
			down += g.Law.Availability * link.Law.Unavailability
		}
		link.Law, g.Law = &network.Law{Availability: 1 - down, Unavailability: down}, nil
	}
}

// solverOfCuts returns a solver that can list the network's cuts, if not their chances.
func (e *explainer) solverOfCuts() (*exact.Solver, error) {
	if e.net.Features()&dependencies == 0 {
		return e.solver, nil
	}
	return exact.New(independent(e.net), exact.Options{})
}

// simulates reports whether the cuts have a long run that only a simulation can give.
func simulates(p *study.Point, net *network.Network) bool {
	_, dependent := exact.PartsLongRun(net)
	return dependent != nil && p.Run.Simulate && study.NeedsLongRun(p) == nil
}

const (
	// spareCuts is how many times more cuts are simulated than listed, since
	// their true order is not that of the search.
	spareCuts = 4
	// Unless the scenario says otherwise, a ranking gets this precision and about ten seconds.
	rankingPrecision, rankingEvents = 0.02, 100_000_000
)

// addSimulatedCuts lists the cuts with the simulated share of the long run for
// which all their parts are down.
func (e *explainer) addSimulatedCuts(ctx context.Context, p *study.Point, count int) error {
	net := independent(e.net)
	foldOutages(net, len(p.Network.Groups))
	guide, err := exact.New(net, exact.Options{Memory: p.Run.Memory})
	if err != nil {
		return err
	}
	chances, err := exact.PartsLongRun(net)
	if err != nil {
		return err
	}
	smallest, err := guide.SmallestCuts(progress.Next(ctx, 0.2), exact.Search{Limit: count, Chances: chances})
	if err != nil {
		return err
	}
	likely, err := guide.LikeliestCuts(progress.Next(ctx, 0.25), exact.Search{Limit: min(count, math.MaxInt/spareCuts) * spareCuts, Chances: chances})
	if err != nil {
		return err
	}
	e.Cuts, e.AllCuts = e.cuts(smallest, "smallest", count), smallest.All
	candidates, sets := e.candidates(slices.Concat(smallest.Cuts, likely.Cuts))
	rows, err := e.simulate(ctx, p, sets)
	for i := range candidates {
		candidates[i].Probability = result.Number(math.NaN())
		if rows != nil {
			s, minutes := rows[i].Simulated, result.Number(minutesInYear)
			c := &candidates[i]
			c.Probability, c.Minutes, c.MinutesLow, c.MinutesHigh = s.Value, new(s.Value*minutes), new(s.Low*minutes), new(s.High*minutes)
		}
	}
	copy(e.Cuts, candidates)
	if rows == nil {
		return err
	}
	slices.SortStableFunc(candidates, func(a, b result.Cut) int { return cmp.Compare(b.Probability, a.Probability) })
	e.Likeliest = candidates
	if !e.AllCuts {
		e.Likeliest = candidates[:min(count, len(candidates))]
	}
	whole := rows[len(sets)].Simulated
	e.note("The parts are not independent, so the cuts' times are simulated (%s), with %g%% intervals. In all the network is down for %.4g minutes a year (%.4g to %.4g).",
		whole.Method, 100*p.Run.Confidence, float64(whole.Value)*minutesInYear, float64(whole.Low)*minutesInYear, float64(whole.High)*minutesInYear)
	if len(e.net.Maintenance) > 0 {
		e.note("A part counts as down while it is in maintenance too.")
	}
	return nil
}

// candidates returns the distinct cuts, in their order, and then each part whose
// failure may not be handled, unless it is a cut by itself anyway.
func (e *explainer) candidates(found []exact.Cut) (cuts []result.Cut, sets []rare.Set) {
	causes, seen := renewal.CausesOf(e.net), map[string]bool{}
	add := func(c exact.Cut, unhandled bool) {
		set := rare.Set{Unhandled: unhandled}
		for _, part := range c.Parts {
			set.Causes = append(set.Causes, [...]int{exact.Node: part.Index, exact.Link: len(e.net.Nodes) + part.Index, exact.Group: causes.Group(part.Index)}[part.Kind])
		}
		slices.Sort(set.Causes)
		if key := fmt.Sprint(set.Causes); !seen[key] {
			seen[key], cuts, sets = true, append(cuts, e.cut(c)), append(sets, set)
			cuts[len(cuts)-1].Unhandled = unhandled
		}
	}
	for _, c := range found {
		add(c, false)
	}
	for _, part := range exact.Parts(e.net) {
		if e.lawOf(part).Uncovered > 0 {
			add(exact.Cut{Parts: []exact.Part{part}}, true)
		}
	}
	return cuts, sets
}

func (e *explainer) lawOf(p exact.Part) *network.Law {
	switch p.Kind {
	case exact.Link:
		return e.net.Links[p.Index].Law
	case exact.Node:
		return e.net.Nodes[p.Index].Law
	}
	return e.net.Groups[p.Index].Law
}

// simulate returns a simulated row for each set, or nil with a note on why not.
func (e *explainer) simulate(ctx context.Context, p *study.Point, sets []rare.Set) ([]result.Row, error) {
	q, err := service.AskCuts(p, sets)
	if err != nil {
		e.note("There are no probabilities: %v.", err)
		return nil, ctx.Err()
	}
	run := p.Root.Get("run")
	if !run.Has("precision") {
		q.Run.Precision = rankingPrecision
	}
	if !run.Has("max_events", "replications") {
		q.Run.MaxEvents = min(q.Run.MaxEvents, rankingEvents)
	}
	report := func(done float64, _ func() []result.Row) { progress.Report(ctx, done) }
	out, err := study.Evaluate(ctx, q, study.Options{Workers: runtime.GOMAXPROCS(0), Progress: report})
	if err != nil {
		return nil, err
	}
	e.Warnings = out.Warnings
	if out.Rows[0].Simulated == nil {
		e.note("There are no probabilities: %s.", out.Rows[0].Note)
		return nil, nil
	}
	return out.Rows, nil
}
