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
		need(len(m.Flows) > 0, "traffic.flows", "is empty", `add a flow, such as { from = "a", to = "b", bytes = 1000, interval = "0.5s" }`),
	)
	for i := 0; err == nil && i < len(m.Flows); i++ {
		err = m.checkFlow(m.Flows[i], fmt.Sprintf("traffic.flows.%d.", i+1), len(net.Nodes))
	}
	return err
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
		between("mac.queue", c.Queue, 0, maxQueue),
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
