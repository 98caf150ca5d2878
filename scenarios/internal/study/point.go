package study

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"sync"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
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
	// Objective is the measure by which a plan is judged, or nil.
	Objective *Measure
	// Notes are remarks on the whole run.
	Notes []string
	// Warnings are those that the user has not accepted. See [Point.Warn].
	// Idle are those that wait for the rest of a sweep. See [Point.Unused].
	Warnings, Idle result.Warnings
	// CutOff lists the nodes that reach no gateway with everything up.
	CutOff []string
	// Maps is filled by the functions that models add to it.
	Maps []MapMaker

	accepted    []Code
	covers      map[*Measure]*result.Coverage
	claims      []claim
	predictions []*predictions
	published   []published
	settings    map[reflect.Type]any
	memo        *sync.Map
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
