package planning

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/plan"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/gateway"
	"dessim.example/dessim.git/scenarios/internal/tables/uncertainty"
)

// place plans the candidates and options.
func (a *adviser) place(ctx context.Context) error {
	a.noteUnconnected()
	scores, downtimes := a.newScorer(a.goal), a.downtimeScorer()
	draws := uncertainty.NewDraws(a.p, a.Read)
	problem := &plan.Placement{
		Objective: a.ranking(), Choices: a.choices, Budget: a.budget, Steps: a.steps, Confidence: a.p.Run.Confidence,
		Attaches: a.attaches(), Excluded: scores.excluded, Evaluate: scores.evaluate,
	}
	scorers := []*scorer{scores}
	if slices.Contains(shares, a.measure.Name) {
		problem.Downtime, problem.InHours = scores.downtime, true
	} else if downtimes != nil {
		problem.Downtime, scorers = downtimes.downtime, append(scorers, downtimes)
	}
	if a.measure.Name == "served_share" {
		problem.Users = floats.Sum(gateway.Weights(a.p))
	}
	pace := &pace{adviser: a, scorers: scorers}
	if draws != nil {
		pace.draws = draws.Len()
	}
	problem.Pacer = pace
	if err := pace.begin(ctx, problem); err != nil {
		return err
	}
	if err := problem.Solve(ctx, a.plan); err != nil || draws == nil || len(a.choices) == 0 {
		return err
	}
	pace.expect(plan.Work{}, plan.Work{})
	return scores.drawChoices(ctx, problem, draws)
}

// goal returns the plan's objective at a point, which may have measures of its own.
func (a *adviser) goal(p *study.Point) (objective, error) {
	if p.Root.Document() == a.p.Root.Document() {
		return a.objective, nil
	}
	return readObjective(p)
}

// evaluate is [plan.Placement.Evaluate].
func (s *scorer) evaluate(ctx context.Context, sets []plan.Set) ([]plan.Score, error) {
	readings, err := s.readings(ctx, sets)
	s.review(readings)
	for i, r := range readings {
		if r.lacking != "" {
			return nil, s.noValue("with "+cmp.Or(s.namesOf(sets[i]), "no candidate")+" added", r.lacking)
		}
	}
	return scoresOf(readings), err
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
	which := "candidates"
	if a.options != nil {
		which = "candidates or options"
	}
	if waiting != nil {
		a.note(fmt.Sprintf("Only %s would connect %s. They count as unserved until then, which lowers the baseline "+
			"and adds to the downtime saved.", which, firstFew(waiting)))
	}
}

func (a *adviser) namesOf(set plan.Set) string {
	names := make([]string, len(set))
	for i, c := range set {
		names[i] = a.choices[c].Name
	}
	return strings.Join(names, ", ")
}

func scoresOf(readings []reading) []plan.Score {
	scores := make([]plan.Score, len(readings))
	for i, r := range readings {
		scores[i] = r.Score
	}
	return scores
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
		if candidate >= len(needs) {
			return true // an option
		}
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

// downtimeScorer scores the network's unavailability, if the objective is about
// outages and there is a long run. Otherwise it is nil.
func (a *adviser) downtimeScorer() *scorer {
	m := measureNamed(a.p, "unavailability")
	if m.Check(a.p) != nil || !a.measure.In(study.LongRunFamily, study.AllUpFamily) {
		return nil
	}
	return a.newScorer(func(p *study.Point) (objective, error) {
		if refusal := m.Check(p); refusal != nil {
			return objective{measure: m, refused: refusal.Problem}, nil
		}
		return objective{measure: m}, nil
	})
}

// downtime is [plan.Placement.Downtime], for a scorer of one of the shares.
func (s *scorer) downtime(ctx context.Context, sets []plan.Set) ([]plan.Score, error) {
	stage, err := s.stage(nil)
	if err != nil {
		return nil, err
	}
	readings, err := s.readings(ctx, sets)
	s.review(readings)
	down := scoresOf(readings)
	for i := 0; i < len(down) && !stage.measure.LowerIsBetter; i++ {
		down[i].Value, down[i].Rest = down[i].Rest, down[i].Value
	}
	return down, err
}

func measureNamed(p *study.Point, name string) *study.Measure {
	for _, model := range p.Models {
		if i := slices.IndexFunc(model.Measures, func(m *study.Measure) bool { return m.Name == name }); i >= 0 {
			return model.Measures[i]
		}
	}
	panic("no measure " + name)
}
