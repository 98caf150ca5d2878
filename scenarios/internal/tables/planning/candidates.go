package planning

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/plan"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/gateway"
)

// place plans the candidates. Every design is the whole network with the
// unchosen ones held down, so all have the same parts, which fail at the same
// instants in every simulation.
func (a *adviser) place(ctx context.Context) error {
	n := len(a.names)
	a.expected = 1 + n*(n+1)/2
	if a.budget != nil {
		a.expected += min(1<<min(n, 11), n*n)
	}
	a.noteUnconnected()
	scores := a.scorer(a.objective)
	problem := plan.Placement{
		Objective: a.ranking(), Names: a.names, Costs: a.costs, Budget: a.budget,
		Attaches: a.attaches(), Downtime: a.downtime(scores),
		Evaluate: func(ctx context.Context, sets []plan.Set) ([]plan.Score, error) {
			readings, err := scores(ctx, sets)
			for i, r := range readings {
				if r.lacking != "" {
					return nil, a.noValue(a.describe(sets[i]), r.lacking)
				}
			}
			return scoresOf(readings), err
		},
	}
	return problem.Solve(ctx, a.plan)
}

// noteUnconnected says why the baseline may be far below what the network
// gives those it serves today.
func (a *adviser) noteUnconnected() {
	best := a.p.Best()
	if best == nil || !a.p.Network.Criterion().FromGateways {
		return
	}
	var waiting []string
	for _, m := range gateway.PopulationOf(a.p) {
		if !best.Served(m.Node) {
			waiting = append(waiting, a.p.Network.Nodes[m.Node].ID)
		}
	}
	if waiting != nil {
		a.note(fmt.Sprintf("Only candidates would connect %s. They count as unserved until then, which lowers the baseline "+
			"and adds to the downtime saved.", firstFew(waiting)))
	}
}

func (a *adviser) describe(set plan.Set) string {
	names := make([]string, len(set))
	for i, c := range set {
		names[i] = a.names[c]
	}
	return "with " + cmp.Or(strings.Join(names, ", "), "no candidate") + " added"
}

func scoresOf(readings []reading) []plan.Score {
	scores := make([]plan.Score, len(readings))
	for i, r := range readings {
		scores[i] = r.Score
	}
	return scores
}

type scorer func(context.Context, []plan.Set) ([]reading, error)

// scorer returns a function that scores each set once, however often it is asked.
func (a *adviser) scorer(o objective) scorer {
	known := map[string]reading{}
	return func(ctx context.Context, sets []plan.Set) ([]reading, error) {
		fresh := slices.DeleteFunc(slices.Clone(sets), func(s plan.Set) bool {
			_, ok := known[fmt.Sprint(s)]
			return ok
		})
		readings, err := a.scoreAll(ctx, len(fresh), func(i, workers int) (reading, error) {
			design := a.p.Variant()
			design.Absent = a.without(fresh[i])
			return o.score(ctx, design, workers, a.share())
		})
		if err != nil {
			return nil, err
		}
		for i, s := range fresh {
			known[fmt.Sprint(s)] = readings[i]
		}
		readings = make([]reading, len(sets))
		for i, s := range sets {
			readings[i] = known[fmt.Sprint(s)]
		}
		return readings, nil
	}
}

// without returns the candidates that are not chosen.
func (a *adviser) without(chosen plan.Set) (absent []world.Part) {
	for c, part := range a.p.Absent {
		if !slices.Contains(chosen, c) {
			absent = append(absent, part)
		}
	}
	return absent
}

// attaches returns the test of whether a candidate touches what is there: a
// link by both ends, and a node by any link, even one yet to be chosen.
func (a *adviser) attaches() func(candidate int, chosen plan.Set) bool {
	net, place := a.p.Network, map[world.Part]int{}
	for c, part := range a.p.Absent {
		place[part] = c
	}
	// needs lists, for each candidate, the nodes that it could attach to.
	needs := make([][]int32, len(place))
	for l, link := range net.Links {
		if c, ok := place[world.Link(l)]; ok {
			needs[c] = []int32{link.From, link.To}
		}
		for _, ends := range [][2]int32{{link.From, link.To}, {link.To, link.From}} {
			if c, ok := place[world.Node(int(ends[0]))]; ok {
				needs[c] = append(needs[c], ends[1])
			}
		}
	}
	rewires := a.p.Traits().Rewires
	return func(candidate int, chosen plan.Set) bool {
		present := func(v int32) bool {
			c, isCandidate := place[world.Node(int(v))]
			return !isCandidate || slices.Contains(chosen, c)
		}
		if a.p.Absent[candidate].IsLink() {
			return present(needs[candidate][0]) && present(needs[candidate][1])
		}
		return rewires || slices.ContainsFunc(needs[candidate], present)
	}
}

// shares are the objectives that are themselves a share of time with service.
var shares = []string{"availability", "unavailability", "served_share", "node_availability"}

// downtime returns the function that gives each set's share of time without
// service: from the objective if it is one, and else from the network's
// unavailability if the objective is about outages and there is a long run.
func (a *adviser) downtime(scores scorer) func(context.Context, []plan.Set) ([]plan.Score, error) {
	m := a.measure
	if !slices.Contains(shares, m.Name) {
		m = measureNamed(a.p, "unavailability")
		if m.Check(a.p) != nil || !slices.Contains([]string{"Long run", "From all-up"}, a.measure.Family) {
			return nil
		}
		scores = a.scorer(objective{measure: m})
	}
	return func(ctx context.Context, sets []plan.Set) ([]plan.Score, error) {
		readings, err := scores(ctx, sets)
		down := scoresOf(readings)
		for i := 0; i < len(down) && !m.LowerIsBetter; i++ {
			down[i].Value, down[i].Rest = down[i].Rest, down[i].Value
		}
		return down, err
	}
}

func measureNamed(p *study.Point, name string) *study.Measure {
	for _, model := range p.Models {
		if i := slices.IndexFunc(model.Measures, func(m *study.Measure) bool { return m.Name == name }); i >= 0 {
			return model.Measures[i]
		}
	}
	panic("no measure " + name)
}
