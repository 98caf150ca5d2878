// Package importance measures how much each link and node matters to the
// network's availability and to the share of it that is served.
package importance

import (
	"context"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/gateway"
	"dessim.example/dessim.git/sim/stats"
)

// Model holds the measures of importance.
var Model = study.Model{Measures: []*study.Measure{
	{
		Name: "birnbaum", Family: "Structure", Each: "part", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Birnbaum importance",
		Definition: "The availability with a part up less that with it down: the chance that the part decides whether the network is up.",
		Check:      study.NeedsLongRun, Solve: solveBirnbaum, Observe: study.By(criticality, (*study.Shares).Of),
		Rows: linksAndNodes, Remark: study.InTheLongRun,
	},
	{
		Name: "removal_loss", Family: "Structure", Each: "node", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Availability lost by removal",
		Definition: "The availability that would be lost by removing a node and its links. The terminals stay the same.",
		Check:      study.NeedsLongRun, Solve: solveRemovalLoss, Observe: study.By(removal, (*study.Shares).Of),
		Rows: nodes, Remark: study.InTheLongRun,
	},
	{
		Name: "served_share_loss", Family: "Service", Each: "part", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Loss in the share of users served",
		Definition: "The served_share that would be lost by removing a node or link. Those it leaves unserved count 0.",
		Check:      gateway.NeedsPopulation, Solve: solveShareLoss, Observe: study.By(shareLost, (*study.Shares).Of),
		Rows: linksAndNodes, Remark: study.InTheLongRun,
	},
}}

func linksAndNodes(p *study.Point) []study.Key { return slices.Concat(links(p), nodes(p)) }

// nodes gives a row for each node that is present, with its number as Index.
func nodes(p *study.Point) []study.Key {
	return slices.DeleteFunc(study.EachNode(p), func(k study.Key) bool { return slices.Contains(p.Absent, world.Node(k.Index)) })
}

// links gives a row for each listed link that is present. Links are numbered
// after the nodes.
func links(p *study.Point) (keys []study.Key) {
	for _, k := range study.EachLink(p) {
		l := p.Network.Links[k.Index]
		needed := []world.Part{world.Link(k.Index), world.Node(int(l.From)), world.Node(int(l.To))}
		if !slices.ContainsFunc(needed, func(part world.Part) bool { return slices.Contains(p.Absent, part) }) {
			keys = append(keys, study.Key{Of: k.Of, Index: len(p.Network.Nodes) + k.Index})
		}
	}
	return keys
}

// A part's importance is the share of time that it is critical, whatever its
// own state. A node's removal loss is the share that it is critical and up.
var (
	criticality = &study.Experiment[study.Shares]{Name: "criticality", Design: func(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[study.Shares] {
		noteTerminals(p, rows)
		d := design(ctx, p, rows, true)
		if d.Fixed == nil && hasSharedRisk(p) {
			d.Skip = "while a shared risk or maintenance holds a part down, the part's own state cannot be seen"
		}
		return d
	}}
	removal = &study.Experiment[study.Shares]{Name: "removal", Design: func(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[study.Shares] {
		noteCrews(p, rows)
		noteTerminals(p, rows)
		return design(ctx, p, rows, false)
	}}
)

func noteCrews(p *study.Point, rows []*study.Row) {
	for i := 0; p.Network.Crews > 0 && i < len(rows); i++ {
		rows[i].Note("the crews stay as busy as they are with the part present")
	}
}

// noteTerminals explains the rows of terminals, which are all alike if every
// one is needed. With the default terminals that is nearly every row.
func noteTerminals(p *study.Point, rows []*study.Row) {
	criterion := p.Network.Criterion()
	if criterion.MinCount < len(criterion.Terminals) {
		return
	}
	note := "the network is down without any one terminal, so terminals all come first; to rank relays, leave them out of network.terminals"
	if len(p.Network.Gateways) > 0 {
		note += ", or measure served_share_loss"
	}
	terminal := make([]bool, len(p.Network.Nodes))
	for _, v := range criterion.Terminals {
		terminal[v] = true
	}
	for _, r := range rows {
		if r.Index < len(terminal) && terminal[r.Index] {
			r.Note("%s", note)
		}
	}
}

func design(ctx context.Context, p *study.Point, rows []*study.Row, whileDown bool) study.Design[study.Shares] {
	parts := len(p.Network.Nodes) + len(p.Network.Links)
	d := designSurveys(ctx, p, rows, false, func(w *world.World) study.Look {
		return newSurvey(w, whileDown).critical
	})
	if p.Predicate != nil {
		d.Skip = "the program has its own rule for when the network is up"
	} else if best := p.Best(); d.Skip == "" && best != nil && !best.Up() {
		d.Fixed, d.Why = &study.Shares{Held: make([]float64, parts), Total: 1}, "the network is down even with everything up"
	}
	return d
}

// hasSharedRisk reports whether any part can be held down by more than its
// own failures and outages.
func hasSharedRisk(p *study.Point) bool {
	return len(p.Network.Groups)+len(p.Network.Maintenance) > 0 || slices.ContainsFunc(addedGroups(p), func(g network.Group) bool { return !isOutage(g) })
}

// addedGroups returns the groups by which processes describe themselves.
func addedGroups(p *study.Point) []network.Group {
	if net := p.Described().Network; net != nil {
		return net.Groups[len(p.Network.Groups):]
	}
	return nil
}

// isOutage reports whether an added group stands for one link's own outages.
func isOutage(g network.Group) bool { return len(g.Nodes) == 0 && len(g.Links) <= 1 }
