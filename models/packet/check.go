package packet

import (
	"fmt"
	"math"
	"slices"
	"time"

	"dessim.example/dessim.git/models/network"
)

// A FieldError is a parameter that cannot be simulated.
type FieldError struct {
	// Field is its path in the Model, such as "MAC.Slot" or "Flows[2].Bytes".
	// Problem goes on from there as a sentence.
	Field, Problem, Remedy string
}

func (e *FieldError) Error() string {
	return fmt.Sprintf("packet: %s %s; %s", e.Field, e.Problem, e.Remedy)
}

const (
	// maxBytes is the most that one UDP datagram holds.
	maxBytes = 65_507
	// minBitrate catches a rate that was meant in Mb/s.
	minBitrate = 100
	maxWindow  = 1<<20 - 1
	maxQueue   = 1_000_000
)

// Check returns a [*FieldError] for the first parameter that is wrong for this
// network, or nil.
func (m *Model) Check(net *network.Network) error {
	var c checker
	c.need(m.UnitSeconds > 0 && !math.IsInf(m.UnitSeconds, 0), "UnitSeconds", "is not a length of time", "for seconds, write 1")
	c.time(m.Warmup, "Warmup")
	c.time(m.Horizon, "Horizon")
	c.need(slices.Contains([]Routing{"", AODV, ShortestPath, Direct}, m.Routing), "Routing", "is not known", "use one of the package's constants")
	c.between(int(m.Hellos), int(HelloActive), int(HelloNever), "Hellos")
	c.mac(m.MAC)
	c.need(len(m.Flows) > 0, "Flows", "is empty", "add a flow")
	for i, f := range m.Flows {
		flow := fmt.Sprintf("Flows[%d].", i)
		c.between(f.From, 0, len(net.Nodes)-1, flow+"From")
		c.between(f.To, 0, len(net.Nodes)-1, flow+"To")
		c.need(f.From != f.To, flow+"To", "is the flow's own source", "name another node")
		c.between(f.Bytes, 1, maxBytes, flow+"Bytes")
		c.time(f.Start, flow+"Start")
		c.need(f.Packets >= 0, flow+"Packets", "is negative", "for no limit, leave it out")
		c.need(f.Saturated || m.ticks(f.Interval) >= 1-1e-9, flow+"Interval",
			"is under 1 us, a load that would overrun any event budget", "for a source that always has a packet, write saturated = true")
	}
	return c.first
}

// A checker keeps the first mistake that it is shown.
type checker struct{ first error }

func (c *checker) mac(m MAC) {
	c.need(m.Bitrate >= minBitrate, "MAC.Bitrate", fmt.Sprintf("is under %d bits per second", minBitrate), "for 2 Mb/s, write 2e6")
	c.gap(m.Slot, DefaultMAC().Slot, "MAC.Slot")
	c.gap(m.SIFS, DefaultMAC().SIFS, "MAC.SIFS")
	c.between(m.CWMin, 0, maxWindow, "MAC.CWMin")
	c.between(m.CWMax, 0, maxWindow, "MAC.CWMax")
	c.need(m.CWMax >= m.CWMin, "MAC.CWMax", fmt.Sprintf("is under the least window, which is %d", m.CWMin), "raise it, or lower that")
	c.between(m.RetryLimit, 1, math.MaxInt32, "MAC.RetryLimit")
	c.between(m.Queue, 0, maxQueue, "MAC.Queue")
}

func (c *checker) need(holds bool, field, problem, remedy string) {
	if !holds && c.first == nil {
		c.first = &FieldError{field, problem, remedy}
	}
}

func (c *checker) between(n, low, high int, field string) {
	if n < low || n > high {
		c.need(false, field, "is out of range", fmt.Sprintf("use a whole number from %d to %d", low, high))
	}
}

func (c *checker) time(t float64, field string) {
	c.need(t >= 0, field, "is not a time", "use 0 or more")
}

func (c *checker) gap(d, standard time.Duration, field string) {
	c.need(d > 0 && d <= time.Second && d%time.Microsecond == 0, field,
		"is not a whole number of microseconds, from 1 us to 1 s", fmt.Sprintf(`write it like "%dus"`, standard.Microseconds()))
}
