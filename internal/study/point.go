package study

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"sync"

	"dessim.example/dessim.git/internal/config"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/result"
)

// A Point is one checked scenario: one point of a sweep. Models fill it in
// while it is read; after that it is read-only.
type Point struct {
	// Root is the scenario's top level.
	Root    config.Value
	Models  []Model
	Seed    int64
	Run     Run
	Network *network.Network
	// A model refuses to build a network beyond these limits.
	MaxNodes, MaxLinks int

	// Processes change the world, and start in this order.
	Processes []Process
	// Activities, such as traffic, leave the world as it is. They run in
	// their own model's experiments and in traces.
	Activities []func(*world.World) world.Process
	// Predicate is the user's own rule for when the network is up.
	Predicate func(*world.World) bool
	// Candidates are the parts that a plan may add, and Absent those that
	// are not there. A node is absent with its links.
	Candidates, Absent []world.Part

	Measures []*Measure
	// Notes are remarks on the whole run.
	Notes []string
	// CutOff lists the nodes that reach no gateway with everything up.
	CutOff []string
	// Maps is filled by the functions that models add to it.
	Maps []MapMaker

	claims      []claim
	predictions []*predictions
	published   []published
	settings    map[reflect.Type]any
	memo        *sync.Map
}

// A Process is a model's part in the world, with what the frame and other
// models need to know of it.
type Process struct {
	// Name is how messages refer to it, such as "[mobility]".
	Name string
	// New makes the process for one worker's world.
	New func(*world.World) world.Process

	// Clock: it changes the world as time passes.
	// Drawn: it draws something afresh at each observation.
	// Frozen: it draws something once for a whole replication, such as a
	// placement, so that only whole replications are independent.
	// Deterministic: it draws nothing at all.
	// Rewires: it adds or removes links, so Network does not list them all.
	Clock, Drawn, Frozen, Deterministic, Rewires bool
	// Exposed lists the parts that it may ever hold down. Nil means any.
	Exposed func() []world.Part

	// EventRate is roughly its events per time unit, and Relaxation the time
	// over which it forgets its state. Warmup is how long it needs, after a
	// steady start, to be in its long run: 0 if that start is exact.
	EventRate, Relaxation, Warmup float64
	// NoLongRun says why it has none, as in "link a-b is never repaired".
	NoLongRun string

	// Unsolved says why the analytic side cannot take account of it, as in
	// "nodes move". Otherwise Describe, if not nil, puts its effect into a
	// copy of the network, or returns such a reason.
	Unsolved string
	Describe func(*network.Network) (unsolved string)
}

// Put stores a model's settings, for [Get] to find by their type.
func Put[T any](p *Point, settings *T) { p.settings[reflect.TypeFor[T]()] = settings }

// Get returns what [Put] stored, or nil.
func Get[T any](p *Point) *T {
	settings, _ := p.settings[reflect.TypeFor[T]()].(*T)
	return settings
}

// Memo returns what compute returns, computing it once for each point and
// type T. It lets measures share a solution.
func Memo[T any](p *Point, compute func() (T, error)) (T, error) {
	once, _ := p.memo.LoadOrStore(reflect.TypeFor[T](), sync.OnceValues(compute))
	return once.(func() (T, error))()
}

// Again returns a copy of the point that shares no memoised work with it.
func (p *Point) Again() *Point {
	q := *p
	q.settings, q.memo = maps.Clone(p.settings), &sync.Map{}
	return &q
}

// Variant returns a copy of the point whose Absent, Measures, Run and Seed
// may be replaced. It has no checks, published values or maps.
func (p *Point) Variant() *Point {
	q := p.Again()
	q.claims, q.published, q.Maps = nil, nil, nil
	return q
}

// Note adds a remark on the whole run.
func (p *Point) Note(format string, arguments ...any) {
	p.Notes = append(p.Notes, fmt.Sprintf(format, arguments...))
}

// Traits returns the sum of all processes, with no Name or functions.
func (p *Point) Traits() Process {
	sum := Process{Deterministic: true}
	for _, q := range p.Processes {
		sum.Clock = sum.Clock || q.Clock
		sum.Drawn = sum.Drawn || q.Drawn
		sum.Frozen = sum.Frozen || q.Frozen
		sum.Rewires = sum.Rewires || q.Rewires
		sum.Deterministic = sum.Deterministic && q.Deterministic
		sum.EventRate += q.EventRate
		sum.Relaxation = max(sum.Relaxation, q.Relaxation)
		sum.Warmup = max(sum.Warmup, q.Warmup)
		if sum.NoLongRun == "" {
			sum.NoLongRun = q.NoLongRun
		}
		if sum.Unsolved == "" {
			sum.Unsolved = q.Unsolved
		}
	}
	return sum
}

// NeedsClock is the check for a measure of when things happen, which is
// undefined if anything is drawn afresh at each observation.
func NeedsClock(p *Point) *Refusal {
	for _, q := range p.Processes {
		if q.Drawn {
			return &Refusal{
				"needs a clock, and " + q.Name + " has an availability or outage with none",
				"give times (mttf and mttr, or a radio's outage_time), or ask for availability",
			}
		}
	}
	return nil
}

// NeedsLongRun is the check for a long-run measure.
func NeedsLongRun(p *Point) *Refusal {
	traits := p.Traits()
	if traits.NoLongRun != "" {
		return &Refusal{"is a long-run measure, and there is no long run: " + traits.NoLongRun, "ask for a measure from all-up, such as mtff, reliability or point_availability"}
	}
	if traits.Clock && traits.EventRate == 0 && p.Run.Horizon == 0 {
		return &Refusal{"needs to know how long a replication is", "set run.horizon"}
	}
	return nil
}

// Size describes the network for a results document.
func (p *Point) Size() result.Network {
	_, components := p.Network.Components()
	size := result.Network{Nodes: len(p.Network.Nodes), Links: len(p.Network.Links), Components: components, CutOff: slices.Clone(p.CutOff)}
	if !slices.ContainsFunc(p.Measures, func(m *Measure) bool { return m.Each != "" }) {
		return size
	}
	size.Labels = map[string]string{}
	for _, n := range p.Network.Nodes {
		if label := n.Tags["label"]; label != "" && label != n.ID {
			size.Labels[n.ID] = label
		}
	}
	return size
}
