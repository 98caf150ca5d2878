package study

import (
	"cmp"
	"slices"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
)

// A Process is a model's part in the world, with all that the frame and the
// other models may know of it.
type Process struct {
	// Name is how messages refer to it, such as "[mobility]". Nothing else may
	// depend on it.
	Name string
	// New makes the process for one worker's world.
	New func(*world.World) world.Process

	Does Action
	Traits
	// Exposed lists the parts that it may have held down by a time, which may
	// be +Inf, from a start with everything up. Nil means any.
	Exposed func(by float64) []world.Part
	// AddedLinks is the law by which it fails the links that other processes add.
	AddedLinks *network.Law

	// Account says how solvers and rare-event methods take account of it.
	Account Account
	// Why is the reason for an Opaque account, as in "nodes move".
	Why string
	// Describe, for an Equivalent account, puts the process's effect into a
	// copy of the network, or says why it cannot after all.
	Describe func(*network.Network) (why string)
	// DescribeGraph does the same for one graph of a [Drawing]. Without it, no
	// drawn graph is solved.
	DescribeGraph func(Graph) (why string)
	// Formula names the formula, if any, that Describe uses, and Calibrated says
	// that the process takes its own rates from it too. See [Basis].
	Formula    string
	Calibrated bool
}

// An Action is what a process does to the world.
type Action int

// The actions.
const (
	Anything Action = iota
	Places          // places or moves nodes, and holds nothing down
	Links           // links the nodes that are in range, and holds nothing down
	Fails           // holds parts down as their laws say
	Fades           // holds links down for the radio's outages
	Strikes         // holds down the nodes of a region together
)

// An Account is how a process shows in the description of a network.
type Account int

// The accounts. A process that states none is never ignored: nothing is solved.
const (
	Opaque     Account = iota // no network describes it
	InLaws                    // the network's laws are the process
	Inert                     // by itself it changes no part's state
	Equivalent                // further laws have the same effect
)

// BeyondLaws reports whether the process changes parts in a way that the
// network's own laws do not say.
func (q Process) BeyondLaws() bool { return q.Account == Opaque || q.Account == Equivalent }

// Traits are the properties of a process, or of several together, that decide
// which measures exist and how they are observed.
type Traits struct {
	// Clock: it changes the world as time passes.
	// Drawn: it draws something afresh at each observation.
	// Frozen: it draws something once for a whole replication, such as a
	// placement, so that only whole replications are independent.
	// Deterministic: it draws nothing at all.
	// Rewires: it adds or removes links, so Network does not list them all.
	Clock, Drawn, Frozen, Deterministic, Rewires bool

	// EventRate is roughly its events per time unit, and Relaxation the time
	// over which it forgets its state. Warmup is how long it needs, after a
	// steady start, to be in its long run: 0 if that start is exact.
	EventRate, Relaxation, Warmup float64
	// Period is the time after which a schedule that it follows repeats, which may
	// be +Inf; 0 if it follows none.
	Period float64
	// EventCost is roughly how many plain failures take as long as one event
	// does while it runs; 0 counts as 1. It divides the default budget.
	EventCost int64
	// NoLongRun says why it has none, as in "link a-b is never repaired".
	NoLongRun string
}

// Traits returns those of all the point's processes together.
func (p *Point) Traits() Traits {
	sum := Traits{Deterministic: true}
	for _, q := range p.Processes {
		sum.Clock = sum.Clock || q.Clock
		sum.Drawn = sum.Drawn || q.Drawn
		sum.Frozen = sum.Frozen || q.Frozen
		sum.Rewires = sum.Rewires || q.Rewires
		sum.Deterministic = sum.Deterministic && q.Deterministic
		sum.EventRate += q.EventRate
		sum.EventCost = max(sum.EventCost, q.EventCost)
		sum.Relaxation = max(sum.Relaxation, q.Relaxation)
		sum.Period = max(sum.Period, q.Period)
		sum.Warmup = max(sum.Warmup, q.Warmup)
		sum.NoLongRun = cmp.Or(sum.NoLongRun, q.NoLongRun)
	}
	return sum
}

// Does reports whether one of the point's processes has this action.
func (p *Point) Does(a Action) bool {
	return slices.ContainsFunc(p.Processes, func(q Process) bool { return q.Does == a })
}

// AddedLinks returns the law of the links that come and go, or nil if they never fail.
func (p *Point) AddedLinks() *network.Law {
	for _, q := range p.Processes {
		if q.AddedLinks != nil && p.Traits().Rewires {
			return q.AddedLinks
		}
	}
	return nil
}

// Moves reports whether nodes move, even if only their contacts are known.
func (p *Point) Moves() bool { return p.ChangesPositions() || p.clocked(Links) }

// ChangesPositions reports whether nodes move through known positions.
func (p *Point) ChangesPositions() bool { return p.clocked(Places) }

func (p *Point) clocked(a Action) bool {
	return slices.ContainsFunc(p.Processes, func(q Process) bool { return q.Does == a && q.Clock })
}

// HoldsNothing is the Exposed of a process that holds no part down.
func HoldsNothing(float64) []world.Part { return nil }
