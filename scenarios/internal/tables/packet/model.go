// Package packet sends flows of packets through a scenario's world, over a
// routing protocol and the 802.11 MAC, and measures what becomes of them.
package packet

import (
	"slices"

	"dessim.example/dessim.git/internal/routing"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

// Model reads [traffic] and [mac].
var Model = study.Model{Tables: []string{"traffic", "mac"}, OwnQuestion: true, Read: read, Assumptions: assumptions, Measures: measures, Defaults: defaults}

func assumptions(p *study.Point) []string {
	return []string{study.When(study.Get[settings](p) != nil, "Packets share one channel. A source that is down generates none.")}
}

func defaults(p *study.Point) []string {
	s := study.Get[settings](p)
	if s == nil {
		return nil
	}
	names := []string{"throughput", "collision_probability"}
	if slices.ContainsFunc(s.flows, func(f flow) bool { return !f.saturated }) {
		names = append([]string{"delivery_ratio", "packet_delay", "packet_hops"}, names...)
	}
	if s.Protocol == routing.AODV {
		names = append(names, "control_packets")
	}
	return names
}

var controlMeasures = []string{"control_packets", "control_by_type", "control_overhead"}

var measures = []*study.Measure{
	{
		Name: "delivery_ratio", Family: "Packets", Scale: stats.Probability, Complement: true,
		Title:      "Share of packets delivered",
		Definition: "Packets delivered by the horizon over packets generated, all flows pooled. A source that is down generates none.",
		Check:      runnable,
		Observe:    study.By(experiment, func(o *outcome, _ *study.Row) study.Sample { return o.all.undelivered() }),
	},
	{
		Name: "packet_delay", Family: "Packets", Unit: study.Time, LowerIsBetter: true,
		Title:      "Mean packet delay",
		Definition: "The mean time from generation to delivery of the packets delivered, route discovery included.",
		Check:      runnable,
		Observe:    study.By(experiment, func(o *outcome, _ *study.Row) study.Sample { return o.perDelivery(o.delay) }),
	},
	{
		Name: "packet_hops", Family: "Packets", LowerIsBetter: true,
		Title:      "Mean hops of a packet",
		Definition: "The mean number of hops of the packets delivered.",
		Check:      runnable,
		Observe:    study.By(experiment, func(o *outcome, _ *study.Row) study.Sample { return o.perDelivery(o.hops) }),
	},
	{
		Name: "throughput", Family: "Packets", Unit: "b/s",
		Title:      "Throughput",
		Definition: "Payload bits delivered per second, over all flows.",
		Check:      runnable, Solve: solveThroughput,
		Observe: study.By(experiment, func(o *outcome, _ *study.Row) study.Sample { return o.rate(o.all) }),
	},
	{
		Name: "collision_probability", Family: "Packets", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Chance of a collision",
		Definition: "The share of attempts at a unicast frame that fail because frames overlap at a receiver.",
		Check:      runnable, Solve: solveCollisions,
		Observe: study.By(experiment, func(o *outcome, _ *study.Row) study.Sample { return ratio(o.Collisions, o.Attempts) }),
	},
	{
		Name: "control_packets", Family: "Packets", LowerIsBetter: true,
		Title:      "Control packets",
		Definition: "Routing messages sent in one replication, counted at each hop, hellos included.",
		Check:      runnable,
		Observe:    study.By(experiment, func(o *outcome, _ *study.Row) study.Sample { return study.Value(o.messages()) }),
	},
	{
		Name: "control_overhead", Family: "Packets", LowerIsBetter: true,
		Title:      "Control overhead",
		Definition: "control_packets for each packet delivered.",
		Check:      runnable,
		Observe:    study.By(experiment, func(o *outcome, _ *study.Row) study.Sample { return o.perDelivery(o.messages()) }),
	},
	{
		Name: "control_by_type", Family: "Packets", Each: "type", LowerIsBetter: true,
		Title:      "Control packets by type",
		Definition: "control_packets, split into route requests, replies, errors and hellos.",
		Check:      runnable, Rows: func(*study.Point) []study.Key { return keysBelow(routing.MessageTypes) },
		Observe: study.By(experiment, func(o *outcome, r *study.Row) study.Sample { return ratio(o.control[r.Index], 1) }),
	},
	{
		Name: "drops_by_cause", Family: "Packets", Each: "cause", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Share of packets dropped",
		Definition: "The share of generated packets lost to each cause, or still in flight at the horizon. With delivery_ratio they add up to 1.",
		Check:      runnable, Rows: eachCause,
		Observe: study.By(experiment, func(o *outcome, r *study.Row) study.Sample {
			if r.Index == inFlight {
				return ratio(o.inFlight, o.all.generated)
			}
			return ratio(o.dropped[r.Index], o.all.generated)
		}),
	},
	{
		Name: "delivery_by_flow", Family: "Packets", Each: "flow", Scale: stats.Probability, Complement: true,
		Title:      "Share of a flow's packets delivered",
		Definition: "The delivery_ratio of each flow.",
		Check:      runnable, Rows: eachFlow,
		Observe: study.By(experiment, func(o *outcome, r *study.Row) study.Sample { return o.flows[r.Index].undelivered() }),
	},
	{
		Name: "throughput_by_flow", Family: "Packets", Each: "flow", Unit: "b/s",
		Title:      "Throughput of a flow",
		Definition: "The throughput of each flow.",
		Check:      runnable, Rows: eachFlow,
		Observe: study.By(experiment, func(o *outcome, r *study.Row) study.Sample { return o.rate(o.flows[r.Index]) }),
	},
}

func ratio(y, x int64) study.Sample { return study.Ratio(float64(y), float64(x)) }

func (f flowCounts) undelivered() study.Sample { return ratio(f.generated-f.delivered, f.generated) }

func (o *outcome) perDelivery(sum float64) study.Sample {
	return study.Ratio(sum, float64(o.all.delivered))
}

func (o *outcome) rate(f flowCounts) study.Sample { return study.Value(float64(f.bits) / o.seconds) }

func (o *outcome) messages() (sum float64) {
	for _, n := range o.control {
		sum += float64(n)
	}
	return sum
}

// inFlight is the index of the row that follows the causes of drops.
const inFlight = int(routing.Causes)

func eachCause(*study.Point) []study.Key {
	return append(keysBelow(routing.Causes), study.Key{Of: "in_flight", Index: inFlight})
}

// keysBelow gives a row for each value of an enumeration.
func keysBelow[T interface {
	~int
	String() string
}](count T) (keys []study.Key) {
	for value := T(0); value < count; value++ {
		keys = append(keys, study.Key{Of: value.String(), Index: int(value)})
	}
	return keys
}

func eachFlow(p *study.Point) (keys []study.Key) {
	for i, f := range study.Get[settings](p).flows {
		keys = append(keys, study.Key{Of: f.name, Index: i})
	}
	return keys
}
