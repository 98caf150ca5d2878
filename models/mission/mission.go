// Package mission runs the mission of S. Xiang and J. Yang, "Performance
// reliability evaluation for mobile ad hoc networks" (2017): a few packets over
// one fewest-hop path, each sent again until it gets past the interference,
// before the path breaks or its reservation ends.
//
// [New] runs it among a world's own nodes, and [NewAssumed] under the
// assumptions of the paper's formula.
package mission

import (
	"errors"
	"math"

	"dessim.example/dessim.git/models/internal/motion"
	"dessim.example/dessim.git/models/network"
)

// Options describe a mission.
type Options struct {
	// Source and Target are nodes, at most MaxHops apart.
	Source, Target, MaxHops int
	Packets                 int64
	// HopTime is the length of a slot, in which a packet crosses one link.
	// Reservation is how long the path is held.
	HopTime, Reservation float64
	// Start is when the path is chosen and the reservation begins.
	Start float64

	// In each slot every node off the path sends with TransmitProbability, and
	// interferes within Range metres. Power falls as distance^−PathLossExponent,
	// and a packet needs a signal of SIRThreshold times the interference.
	Range, TransmitProbability, PathLossExponent, SIRThreshold float64

	// OnEnd, if set, is called when a mission ends. It may stop the world.
	OnEnd func()
}

// latestStart, in slots, leaves the clock the digits to tell slots apart.
const latestStart = 1e10

func (o *Options) check(net *network.Network) error {
	positive := func(x float64) bool { return x > 0 && x < math.Inf(1) }
	switch {
	case min(o.Source, o.Target) < 0 || max(o.Source, o.Target) >= len(net.Nodes) || o.Source == o.Target:
		return errors.New("mission: Source and Target must be two different nodes of the network")
	case o.Packets < 1 || o.MaxHops < 1:
		return errors.New("mission: Packets and MaxHops must be at least 1")
	case !positive(o.HopTime) || !positive(o.Reservation):
		return errors.New("mission: HopTime and Reservation must be finite and above 0")
	case !(o.Start >= 0 && o.Start <= latestStart*o.HopTime):
		return errors.New("mission: Start must be from 0 to 10¹⁰ times HopTime")
	case !(o.Range > 0) || !positive(o.PathLossExponent) || !positive(o.SIRThreshold):
		return errors.New("mission: Range, PathLossExponent and SIRThreshold must be above 0")
	case !(o.TransmitProbability >= 0 && o.TransmitProbability <= 1):
		return errors.New("mission: TransmitProbability must be from 0 to 1")
	}
	return nil
}

// rounding is the share of a time by which two instants that are meant to be one may differ.
const rounding = 1e-13

// SlotsBy returns how many whole slots, up to 10¹², have passed at a time. It
// allows for rounding, so that 0.3 holds three slots of 0.1.
func (o *Options) SlotsBy(t float64) int64 { return int64(min(t/o.HopTime*(1+rounding), 1e12)) }

// MaxDistance returns a distance that no path of links within Range can span,
// however they are rounded.
func (o *Options) MaxDistance() float64 { return float64(o.MaxHops) * o.Range * (1 + 2*motion.Slack) }

// An Outcome is what became of one mission.
type Outcome struct {
	Ending Ending
	// Hops is the length of the path, and 0 if there is none. Distance is that
	// between its ends at the start.
	Hops     int
	Distance float64
	// Placements is how many were drawn to find the ends within MaxHops.
	Placements int64
	// Slots is how many a successful mission took, and Losses counts the packets
	// lost to interference.
	Slots, Losses int64
	// Work is that of judging the slots, in events beyond the calendar's own.
	Work int64
}

// An Ending is how a mission ends.
type Ending int

// The endings.
const (
	OutOfRange  Ending = iota // a link of the path ceased to exist
	Deadline                  // the reservation ended
	LinkFailure               // a link of the path went down
	NodeFailure               // a node of the path went down
	Success                   // the last packet arrived
	Unfinished                // it is still running, or had no path
)

// String returns the ending's name in results and traces.
func (e Ending) String() string {
	return [...]string{"out_of_range", "deadline", "link_failure", "node_failure", "success", "unfinished"}[e]
}
