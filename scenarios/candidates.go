package scenarios

import (
	"context"
	"maps"
	"math"
	"slices"
	"strconv"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/tables/planning"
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

func tagsOf(n *network.Network, part world.Part) *map[string]string {
	if part.IsLink() {
		return &n.Links[part.Index()].Tags
	}
	return &n.Nodes[part.Index()].Tags
}

// markCandidates tags the absent parts, and the links of absent nodes. Their
// status makes a scenario that reads the file warn before it takes them as built.
// It returns where their tags are.
func markCandidates(n *network.Network, absent []world.Part) map[*map[string]string]bool {
	unbuilt := map[world.Part]bool{}
	for _, part := range absent {
		unbuilt[part] = true
	}
	for i, l := range n.Links {
		if unbuilt[world.Node(int(l.From))] || unbuilt[world.Node(int(l.To))] {
			unbuilt[world.Link(i)] = true
		}
	}
	marked := map[*map[string]string]bool{}
	for part := range unbuilt {
		tags := map[string]string{"status": "planned"}
		maps.Copy(tags, *tagsOf(n, part))
		tags["candidate"] = "true"
		*tagsOf(n, part), marked[tagsOf(n, part)] = tags, true
	}
	return marked
}

// addPlan tags each candidate with its rank and its gain, and returns how many it found.
func addPlan(n *network.Network, plan *result.Plan) (found int) {
	parts := map[[2]string]world.Part{}
	for v, node := range n.Nodes {
		parts[[2]string{"node", node.ID}] = world.Node(v)
	}
	for i, id := range n.LinkIDs() {
		parts[[2]string{"link", id}] = world.Link(i)
	}
	for _, c := range plan.Alone {
		part, ok := parts[[2]string{c.Type, c.Name}]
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
		all := map[string]string{}
		maps.Copy(all, *tagsOf(n, part))
		maps.Copy(all, tags)
		*tagsOf(n, part), found = all, found+1
	}
	return found
}
