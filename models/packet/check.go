package packet

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"dessim.example/dessim.git/internal/parameter"
	"dessim.example/dessim.git/models/network"
)

const (
	// maxBytes is the most that one UDP datagram holds.
	maxBytes = 65_507
	// minBitrate catches a rate that was meant in Mb/s.
	minBitrate = 100
	maxWindow  = 1<<20 - 1
	maxQueue   = 1_000_000
	// maxPowered keeps the powers of SINR within 800 MB, even if all nodes send at once.
	maxPowered = 10_000
	// farthest, in metres, is beyond any radio.
	farthest = 1e9
)

// Check returns the first mistake in the model, for this network, or nil.
func (m *Model) Check(net *network.Network) error {
	err := cmp.Or(
		need(m.UnitSeconds > 0 && !math.IsInf(m.UnitSeconds, 0), "time_unit", "is not a length of time", "for seconds, set UnitSeconds to 1"),
		parameter.Between("run.warmup", m.Warmup, 0, math.Inf(1)),
		parameter.Between("run.horizon", m.Horizon, 0, math.Inf(1)),
		need(slices.Contains([]Routing{"", AODV, ShortestPath, Direct}, m.Routing), "traffic.routing", "is not known", "use AODV, ShortestPath or Direct"),
		between("traffic.hello", int(m.Hellos), int(HelloActive), int(HelloNever)),
		m.MAC.check(),
		m.MAC.SINR.check(net),
		m.checkVariant(),
		need(len(m.Flows) > 0, "traffic.flows", "is empty", `add a flow, such as { from = "a", to = "b", bytes = 1000, interval = "0.5s" }`),
	)
	for i := 0; err == nil && i < len(m.Flows); i++ {
		err = m.checkFlow(m.Flows[i], fmt.Sprintf("traffic.flows.%d.", i+1), len(net.Nodes))
	}
	return err
}

func (m *Model) checkVariant() error {
	if m.Variant != NS3 {
		return need(m.Variant == "" || m.Variant == Standard, "traffic.variant", "is not known", "use Standard or NS3")
	}
	return cmp.Or(
		need(!m.LocalRepair, "traffic.local_repair", "is something that ns-3 does not do", `remove it, or variant = "ns-3"`),
		need(m.MAC.SINR == nil || m.MAC.Bitrate == 1e6 || m.MAC.Bitrate == 2e6, "mac.bitrate",
			"is a rate at which the bit errors of ns-3 are not modelled", `use 1e6 or 2e6, or remove variant = "ns-3"`),
	)
}

func (m *Model) checkFlow(f Flow, path string, nodes int) error {
	return cmp.Or(
		between(path+"from", f.From, 0, nodes-1),
		between(path+"to", f.To, 0, nodes-1),
		need(f.From != f.To, path+"to", "is the flow's own source", "name another node"),
		between(path+"bytes", f.Bytes, 1, maxBytes),
		parameter.Between(path+"start", f.Start, 0, math.Inf(1)),
		need(f.Packets >= 0, path+"packets", "is negative", "for no limit, leave it out"),
		need(f.Saturated || m.ticks(f.Interval) >= 1-1e-9, path+"interval",
			"is under 1 us, a load that would overrun any event budget", "for a source that always has a packet, write saturated = true"),
	)
}

func (c MAC) check() error {
	return cmp.Or(
		need(c.Bitrate >= minBitrate, "mac.bitrate", fmt.Sprintf("is under %d bits per second", minBitrate), "for 2 Mb/s, write 2e6"),
		checkGap("mac.slot", c.Slot, DefaultMAC().Slot),
		checkGap("mac.sifs", c.SIFS, DefaultMAC().SIFS),
		between("mac.cw_min", c.CWMin, 0, maxWindow),
		between("mac.cw_max", c.CWMax, 0, maxWindow),
		need(c.CWMax >= c.CWMin, "mac.cw_max", fmt.Sprintf("is under mac.cw_min, which is %d", c.CWMin), "raise it, or lower cw_min"),
		between("mac.retry_limit", c.RetryLimit, 1, math.MaxInt32),
		between("mac.long_retry_limit", c.LongRetryLimit, 1, math.MaxInt32),
		between("mac.queue", c.Queue, 0, maxQueue),
	)
}

// The limits keep every power, and every sum of powers, finite and above 0.
func (s *SINR) check(net *network.Network) error {
	if s == nil {
		return nil
	}
	lost := slices.IndexFunc(net.Nodes, func(n network.Node) bool { return !n.Placed && !n.Random })
	if lost >= 0 && !s.Positioned {
		return parameter.Invalid("mac.reception", fmt.Sprintf("works from distances, and node %q has no position", net.Nodes[lost].ID),
			`give every node x and y under network.nodes, or use reception = "graph"`)
	}
	return cmp.Or(
		need(len(net.Nodes) <= maxPowered, "mac.reception", fmt.Sprintf("keeps every frame's power at every node, which allows up to %d nodes", maxPowered), `use fewer, or reception = "graph"`),
		parameter.Between("radio.range", s.Range, 0, farthest),
		need(s.SenseRange != 0 || s.Range > 0, "mac.sense_range", "must be a distance, since there is no radio range to stand for it", "state it in metres, or add a radio"),
		parameter.Between("mac.sense_range", s.SenseRange, 1/farthest, farthest),
		need(s.SenseRange >= s.Range, "mac.sense_range", fmt.Sprintf("is under the radio's range, which is %g", s.Range),
			"raise it, since a station senses whatever it can decode"),
		parameter.Between("mac.path_loss_exponent", s.PathLossExponent, 1, 10),
		parameter.Between("mac.capture_db", s.CaptureDB, 0, 60),
		need(s.ShadowingDB >= 0 && s.ShadowingDB <= 100, "radio", fmt.Sprintf("has shadowing of %g dB, outside 0 to 100", s.ShadowingDB), "lower psi or sigma_db"),
		need(s.ShadowingDB == 0 || s.Range > 0, "radio.range", "is needed for shadowing", "state it"),
	)
}

func checkGap(name string, d, standard time.Duration) error {
	return need(d > 0 && d <= time.Second && d%time.Microsecond == 0, name,
		"is not a whole number of microseconds, from 1 us to 1 s", fmt.Sprintf(`write it like "%dus"`, standard.Microseconds()))
}

func between(name string, n, low, high int) error {
	return need(n >= low && n <= high, name, "is out of range", fmt.Sprintf("use a whole number from %d to %d", low, high))
}

func need(holds bool, name, problem, remedy string) error {
	if holds {
		return nil
	}
	return parameter.Invalid(name, problem, remedy)
}
