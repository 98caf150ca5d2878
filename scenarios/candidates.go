package scenarios

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/tables/planning"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/scenarios/result"
)

// RankCandidates returns a plan with just the candidates alone, which
// [Source.Export] takes as its results' Plan. It is nil if the source has none.
func (s *Source) RankCandidates(ctx context.Context, o Options) (*result.Plan, error) {
	if s.Scenario == nil || len(s.Scenario.first.Absent) == 0 {
		return nil, nil
	}
	scenario, err := s.Scenario.with(ctx, o)
	if err != nil {
		return nil, err
	}
	doc, err := scenario.first.Root.Document().Without("plan.budget", "plan.options", "uncertainty").With("plan.steps", 0)
	if err != nil {
		return nil, err
	}
	p, err := scenario.read(doc)
	if err != nil {
		return nil, err
	}
	how := planning.Options{Workers: o.workers(), Read: scenario.read}
	if o.Progress != nil {
		how.Progress = func(done float64) { o.Progress(done, scenario.document) }
	}
	advice, err := planning.Advise(ctx, p, how)
	return advice.Plan, err
}

// markCandidates tags the absent parts, and the links of absent nodes. Their
// status makes a scenario that reads the file warn before it takes them as built.
// It returns those parts.
func markCandidates(n *network.Network, absent []world.Part) map[world.Part]bool {
	unbuilt := map[world.Part]bool{}
	for _, part := range absent {
		unbuilt[part] = true
	}
	for i, l := range n.Links {
		if unbuilt[world.Node(int(l.From))] || unbuilt[world.Node(int(l.To))] {
			unbuilt[world.Link(i)] = true
		}
	}
	for part := range unbuilt {
		addTags(n, part, map[string]string{"candidate": "true", "status": cmp.Or(topology.TagsOf(n, part)["status"], "planned")})
	}
	return unbuilt
}

// addPlan tags each candidate with its rank and its gain, and returns how many it found.
func addPlan(n *network.Network, parts map[partName]world.Part, plan *result.Plan) (found int) {
	for _, c := range plan.Alone {
		part, ok := parts[partName{c.Type, c.Name}]
		if !ok {
			continue
		}
		tags := map[string]string{"candidate": "true", "plan_rank": strconv.Itoa(c.Rank)}
		for key, x := range map[string]*result.Number{
			"plan_gain": &c.Gain, "plan_gain_low": c.GainLow, "plan_gain_high": c.GainHigh, "plan_wins": c.Wins,
			"downtime_saved_hours": c.DowntimeSaved, "user_hours_saved": c.UserHoursSaved,
		} {
			if x != nil && !math.IsNaN(float64(*x)) && !math.IsInf(float64(*x), 0) {
				tags[key] = spelled(float64(*x))
			}
		}
		if step := slices.IndexFunc(plan.Steps, func(s result.Step) bool { return slices.Contains(s.Add, c.Name) }); step >= 0 {
			tags["plan_step"] = strconv.Itoa(step + 1)
		}
		if plan.Best != nil {
			tags["plan_best"] = strconv.FormatBool(slices.Contains(plan.Best.Add, c.Name))
		}
		addTags(n, part, tags)
		found++
	}
	return found
}
