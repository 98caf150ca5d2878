// Package gateway measures how well each node reaches a gateway.
package gateway

import (
	"context"
	"slices"
	"strings"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

// Model holds the measures of service through gateways.
var Model = study.Model{
	Words: words,
	Measures: []*study.Measure{
		{
			Name: "node_availability", Family: "Service", Each: "node", Scale: stats.Probability, Complement: true,
			Title:      "Availability at each node",
			Definition: "The share of time that a node is up and reaches a working gateway.",
			Check:      study.All(needsGateways, study.NeedsLongRun), Rows: study.EachNode, Solve: solveNodes, Remark: remark,
			Observe: study.By(unserved, (*study.Shares).Of),
		},
		{
			Name: "served_share", Family: "Service", Scale: stats.Probability, Complement: true,
			Title:      "Share of users served",
			Definition: "The mean of node_availability by weight, over the nodes that links join to a gateway when everything is up. One that the criterion never serves counts 0.",
			Check:      NeedsPopulation, Solve: solveShare, Remark: remark,
			Observe: func(p *study.Point) study.Observer {
				people := PopulationOf(p)
				return study.Observe(unserved, func(s *study.Shares, r *study.Row) study.Sample {
					unserved := s.For(r)
					return study.Ratio(people.mean(func(v int) float64 { return unserved[v] }), s.Total)
				})
			},
		},
		nodeFrequency,
	},
	Defaults: func(p *study.Point) []string {
		if p.HasOwnQuestion() {
			return nil
		}
		return []string{"served_share", "node_availability"}
	},
}

// remark adds that spare nodes count, since they can dwarf every real outage.
func remark(p *study.Point) string {
	var remarks []string
	if long := study.InTheLongRun(p); long != "" {
		remarks = append(remarks, long)
	}
	if slices.ContainsFunc(p.Network.Standby, func(set network.Standby) bool { return len(set.Nodes) > 0 }) {
		remarks = append(remarks, "a node counts as unserved while it is a spare; weight = 0 leaves it out of served_share")
	}
	return strings.Join(remarks, "; ")
}

// NeedsPopulation is the Check of a measure that is a long-run mean over the population.
var NeedsPopulation = study.All(needsGateways, needsWeight, study.NeedsLongRun)

func needsGateways(p *study.Point) *study.Refusal {
	if len(p.Network.Gateways) == 0 {
		return &study.Refusal{Problem: "needs gateways, and the network has none", Remedy: `list them under [network], as in gateways = ["a", "b"]`}
	}
	return nil
}

func needsWeight(p *study.Point) *study.Refusal {
	if len(PopulationOf(p)) == 0 {
		return &study.Refusal{Problem: "is a mean by weight, and every node that reaches a gateway has weight 0", Remedy: "give one of them a positive weight"}
	}
	return nil
}

// A Population holds the nodes that served_share counts.
type Population []Member

// A Member is a node of a [Population].
type Member struct {
	Node   int
	Weight float64
}

// PopulationOf leaves out the cut-off nodes and a plan's candidates. It is
// the same whichever candidates are present, so connecting a poorly served
// node never lowers the mean.
func PopulationOf(p *study.Point) Population {
	people, _ := study.Memo(p, func() (people Population, _ error) {
		cutOff := make(map[string]bool, len(p.CutOff))
		for _, id := range p.CutOff {
			cutOff[id] = true
		}
		for v, n := range p.Network.Nodes {
			if n.Weight > 0 && !cutOff[n.ID] && !slices.Contains(p.Candidates, world.Node(v)) {
				people = append(people, Member{v, n.Weight})
			}
		}
		return people, nil
	})
	return people
}

func (people Population) mean(of func(node int) float64) float64 {
	var sum, total float64
	for _, m := range people {
		sum, total = sum+m.Weight*of(m.Node), total+m.Weight
	}
	return sum / total
}

// unserved observes, for each node, the condition that it is not served.
var unserved = &study.Experiment[study.Shares]{Name: "service", Design: designService}

func designService(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[study.Shares] {
	fixRows(p, rows)
	nodes := len(p.Network.Nodes)
	plain := study.DesignShares(ctx, p, rows, nodes, int64(1+nodes/4), lookForUnserved)
	open := slices.DeleteFunc(slices.Clone(rows), (*study.Row).Fixed)
	c := choice{p, open, audienceOf(p, open), plain}
	if design, chosen := c.design(ctx); chosen {
		return design
	}
	plain.Risks = c.audience.risks(plain.Exposure)
	plain.Batched = serviceInBatches(p, open)
	return plain.Design
}

func lookForUnserved(w *world.World) study.Look {
	nodes := len(w.Network().Nodes)
	return func(held []int) []int {
		for v := range nodes {
			if !w.Served(v) {
				held = append(held, v)
			}
		}
		return held
	}
}

// fixRows fixes the rows that no failure can change.
func fixRows(p *study.Point, rows []*study.Row) {
	best, worst := p.Best(), p.Worst()
	if best == nil {
		return
	}
	safe := func(v int) bool { return worst != nil && worst.Served(v) }
	connectivity := p.Network.Criterion().Connectivity
	varies := func(m Member) bool { return best.Served(m.Node) && !safe(m.Node) }
	for _, r := range rows {
		switch {
		case r.Measure.Each == "":
			if people := PopulationOf(p); !slices.ContainsFunc(people, varies) {
				r.Fix(people.mean(func(v int) float64 { return study.Indicator(safe(v)).Y }), "no failure changes who is served")
			}
		case !best.Served(r.Index) && !connectivity:
			r.Fix(0, "the node is not served even with everything up")
		case !best.Served(r.Index):
			r.Fix(0, "the node reaches no gateway even with everything up")
		case safe(r.Index):
			r.Fix(1, "the node is served whatever fails")
		}
	}
}
