package packet

import (
	"math"

	"dessim.example/dessim.git/models/packet"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/sim/stats"
)

type outcome struct {
	*packet.Outcome
	// down is 1 minus availability_under_load, if that is asked for.
	down float64
}

var controlMeasures = []string{"control_packets", "control_by_type", "control_overhead"}

var measures = []*study.Measure{
	{
		Name: "delivery_ratio", Family: "Packets", Scale: stats.Probability, Complement: true,
		Title:      "Share of packets delivered",
		Definition: "Packets delivered by the horizon over packets generated, all flows pooled. A source that is down generates none.",
		Check:      runnable,
		Observe:    study.By(experiment, func(o *outcome, _ *study.Row) study.Sample { return undelivered(o.Total) }),
	},
	{
		Name: "packet_delay", Family: "Packets", Unit: study.Time, LowerIsBetter: true,
		Title:      "Mean packet delay",
		Definition: "The mean time from generation to delivery of the packets delivered, route discovery included.",
		Check:      runnable,
		Observe:    study.By(experiment, func(o *outcome, _ *study.Row) study.Sample { return perDelivery(o, o.Delay) }),
	},
	{
		Name: "packet_hops", Family: "Packets", LowerIsBetter: true,
		Title:      "Mean hops of a packet",
		Definition: "The mean number of hops of the packets delivered.",
		Check:      runnable,
		Observe:    study.By(experiment, func(o *outcome, _ *study.Row) study.Sample { return perDelivery(o, o.Hops) }),
	},
	{
		Name: "throughput", Family: "Packets", Unit: "b/s",
		Title:      "Throughput",
		Definition: "Payload bits delivered per second, over all flows.",
		Check:      runnable, Solve: solveThroughput, Ceiling: totalCeiling,
		Observe: study.By(experiment, func(o *outcome, _ *study.Row) study.Sample { return rate(o, o.Total) }),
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
		Observe:    study.By(experiment, func(o *outcome, _ *study.Row) study.Sample { return study.Value(messages(o)) }),
	},
	{
		Name: "control_overhead", Family: "Packets", LowerIsBetter: true,
		Title:      "Control overhead",
		Definition: "control_packets for each packet delivered.",
		Check:      runnable,
		Observe:    study.By(experiment, func(o *outcome, _ *study.Row) study.Sample { return perDelivery(o, messages(o)) }),
	},
	{
		Name: "control_by_type", Family: "Packets", Each: "type", LowerIsBetter: true,
		Title:      "Control packets by type",
		Definition: "control_packets, split into route requests, replies, errors and hellos.",
		Check:      runnable, Rows: named("request", "reply", "error", "hello"),
		Observe: study.By(experiment, func(o *outcome, r *study.Row) study.Sample {
			c := o.Control
			return ratio([]int64{c.Requests, c.Replies, c.Errors, c.Hellos}[r.Index], 1)
		}),
	},
	{
		Name: "drops_by_cause", Family: "Packets", Each: "cause", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Share of packets dropped",
		Definition: "The share of generated packets lost to each cause, or still in flight at the horizon. With delivery_ratio they add up to 1.",
		Check:      runnable, Rows: named("queue_full", "retry_limit", "no_route", "node_down", "hop_limit", "in_flight"),
		Observe: study.By(experiment, func(o *outcome, r *study.Row) study.Sample {
			u := o.Undelivered
			return ratio([]int64{u.QueueFull, u.RetryLimit, u.NoRoute, u.NodeDown, u.HopLimit, u.InFlight}[r.Index], o.Total.Generated)
		}),
	},
	{
		Name: "delivery_by_flow", Family: "Packets", Each: "flow", Scale: stats.Probability, Complement: true,
		Title:      "Share of a flow's packets delivered",
		Definition: "The delivery_ratio of each flow.",
		Check:      runnable, Rows: eachFlow,
		Observe: study.By(experiment, func(o *outcome, r *study.Row) study.Sample { return undelivered(o.Flows[r.Index]) }),
	},
	{
		Name: "throughput_by_flow", Family: "Packets", Each: "flow", Unit: "b/s",
		Title:      "Throughput of a flow",
		Definition: "The throughput of each flow.",
		Check:      runnable, Rows: eachFlow, Ceiling: flowCeiling,
		Observe: study.By(experiment, func(o *outcome, r *study.Row) study.Sample { return rate(o, o.Flows[r.Index]) }),
	},
	frameLoss,
	loadedAvailability,
}

func ratio(y, x int64) study.Sample { return study.Ratio(float64(y), float64(x)) }

func undelivered(c packet.Counts) study.Sample { return ratio(c.Generated-c.Delivered, c.Generated) }

func perDelivery(o *outcome, sum float64) study.Sample {
	return study.Ratio(sum, float64(o.Total.Delivered))
}

func rate(o *outcome, c packet.Counts) study.Sample { return study.Value(float64(c.Bits) / o.Seconds) }

// flowCeiling is the most that a flow can deliver in a second counted: all that
// it ever offers, and no more than the bit rate and a packet already on the air.
func flowCeiling(p *study.Point, k study.Key) float64 {
	s := study.Get[settings](p)
	f := s.Flows[k.Index]
	bits, seconds := 8*float64(f.Bytes), (s.End()-s.Warmup)*s.UnitSeconds
	most := s.MAC.Bitrate + bits/seconds
	if f.Saturated {
		return most
	}
	turns := math.Ceil(max(0, s.End()-f.Start) / f.Interval)
	if f.Packets > 0 {
		turns = min(turns, float64(f.Packets))
	}
	return min(most, turns*bits/seconds)
}

func totalCeiling(p *study.Point, _ study.Key) (sum float64) {
	for _, k := range eachFlow(p) {
		sum += flowCeiling(p, k)
	}
	return sum
}

func messages(o *outcome) float64 {
	c := o.Control
	return float64(c.Requests + c.Replies + c.Errors + c.Hellos)
}

// named gives a row for each name, with its position as Index.
func named(names ...string) func(*study.Point) []study.Key {
	return func(*study.Point) (keys []study.Key) {
		for i, name := range names {
			keys = append(keys, study.Key{Of: name, Index: i})
		}
		return keys
	}
}

func eachFlow(p *study.Point) (keys []study.Key) {
	for i, f := range study.Get[settings](p).Flows {
		keys = append(keys, study.Key{Of: f.Name, Index: i})
	}
	return keys
}
