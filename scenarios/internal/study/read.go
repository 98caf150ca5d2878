package study

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"sync"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// Run is a scenario's [run] table.
type Run struct {
	// Simulate and Solve are both true for method = "both".
	Simulate, Solve                  bool
	Precision, Confidence, Tolerance float64
	// Replications and Horizon are 0 if not stated, and Warmup is NaN.
	Replications    int64
	Horizon, Warmup float64
	// Times is ascending.
	Times []float64
	// MaxEvents is the budget that all of a point's experiments share.
	MaxEvents int64
	// Memory is the analytic side's budget in bytes; 0 leaves it to each engine.
	Memory int64
	// RareEvents is "auto", "on" or "off".
	RareEvents string
	PerPart    bool
	// Stationary says that the measures "from all-up" start from the long run
	// instead. Their experiments must begin with [Start.Begin], or decline.
	Stationary bool
}

// DefaultMemory is the analytic engines' budget where run.memory is not stated.
const DefaultMemory = 1 << 30

const (
	// defaultMaxEvents ends a point within about a minute on one core.
	defaultMaxEvents = 600_000_000
	// Past cachedParts the world outgrows the processor's cache, and an event
	// takes several times as long.
	cachedParts = 500_000
	// unlimited leaves room to add counts without overflow.
	unlimited = math.MaxInt64 / 4
	maxTimes  = 10_000
	maxNodes  = 4_000_000
	maxLinks  = 8_000_000
)

// Custom adjusts the reading of a scenario.
type Custom struct {
	// MaxParts, if set, lowers the limits on nodes and on links.
	MaxParts int
}

// Read checks one point of a scenario. Any error is a [*config.Error].
func Read(doc *config.Document, models []Model, custom Custom) (*Point, error) {
	root := doc.Read().As(Shape(models))
	p := &Point{Root: root, Models: models, Network: &network.Network{}, settings: map[reflect.Type]any{}, memo: &sync.Map{}}
	p.readTop()
	p.MaxNodes, p.MaxLinks = cmp.Or(custom.MaxParts, maxNodes), cmp.Or(custom.MaxParts, maxLinks)
	for _, model := range models {
		if root.Err() == nil && model.Read != nil {
			model.Read(p)
		}
	}
	if !root.Get("run").Has("max_events", "replications") {
		p.Run.MaxEvents = max(1, p.Run.MaxEvents/p.eventCost())
	}
	for _, step := range []func(){p.readMeasures, p.askOffers, p.readClaims, p.claimOffers, p.readPublished, root.CheckParametersUsed, p.review} {
		if root.Err() == nil {
			step()
		}
	}
	return p, root.Err()
}

// An offer is a measure that only one point knows.
type offer struct {
	measure *Measure
	formula func(at float64) float64
}

// Offer lets the scenario name a measure that no model lists. A formula, which
// may be nil, is a claim about each row for which it is not NaN.
func (p *Point) Offer(m *Measure, formula func(at float64) float64) {
	if taken, _ := lookUp(p.Models, m.Name); taken != nil {
		p.Root.Fail("there is a measure called "+m.Name+" already", "give the program's another name")
	}
	p.Models = append(slices.Clip(p.Models), Model{Measures: []*Measure{m}})
	Put(p, new(append(p.offers(), offer{m, formula})))
}

func (p *Point) offers() []offer { return *cmp.Or(Get[[]offer](p), new([]offer)) }

// askOffers adds all the offered measures, unless the scenario chose among them.
func (p *Point) askOffers() {
	if slices.ContainsFunc(p.offers(), func(o offer) bool { return slices.Contains(p.Measures, o.measure) }) {
		return
	}
	for _, o := range p.offers() {
		if refusal := p.refusal(o.measure); refusal != nil {
			p.Root.Fail(o.measure.Name+" "+refusal.Problem, refusal.Remedy)
		}
		p.Measures = append(p.Measures, o.measure)
	}
}

func (p *Point) claimOffers() {
	for _, o := range p.offers() {
		if o.formula == nil || !slices.Contains(p.Measures, o.measure) {
			continue
		}
		c := claim{name: "the program's formula", source: "Measure.Formula", measure: o.measure, values: map[Key]float64{}}
		for _, key := range o.measure.keys(p) {
			if value := o.formula(key.At); !math.IsNaN(value) {
				c.values[key] = value
			}
		}
		p.claims = append(p.claims, c)
	}
}

// eventCost returns how many times longer than usual the point's events take.
// A model with a question of its own charges for its work itself.
func (p *Point) eventCost() int64 {
	cost := int64(1)
	if !p.HasOwnQuestion() {
		cost = max(1, p.Traits().EventCost)
	}
	if len(p.Network.Nodes)+len(p.Network.Links) > cachedParts {
		cost *= 4
	}
	return cost
}

func (p *Point) readTop() {
	root := p.Root
	if format := root.Get("format"); format.Or(1).Float() != 1 {
		format.Invalid("is not a format that this version reads", "use format = 1, or a newer dessim")
	}
	root.Keys()
	root.Get("title").Text()
	root.Get("paper").Text()
	root.Parameters()
	p.accepted = readAccepted(root.Get("accept"))
	p.Seed = root.Get("seed").Or(1).Int64In(0, math.MaxInt64)
	p.Run = readRun(root.Get("run"))
}

func readRun(t config.Value) Run {
	t.Keys()
	method := t.Get("method").Choice()
	r := Run{
		Simulate: method != "analytic", Solve: method != "simulate",
		Precision:    t.Get("precision").Or(0.01).Fraction(),
		Confidence:   t.Get("confidence").Or(0.95).Fraction(),
		Tolerance:    t.Get("tolerance").Or(0.05).Fraction(),
		Replications: t.Get("replications").Int64In(1, unlimited),
		Horizon:      t.Get("horizon").PositiveDuration(),
		Warmup:       math.NaN(),
		Times:        readTimes(t.Get("times")),
		MaxEvents:    t.Get("max_events").Int64In(1, unlimited),
		Memory:       t.Get("memory").Bytes(),
		RareEvents:   t.Get("rare_events").Choice(),
		PerPart:      t.Get("clocks").Choice() == "per-part",
		Stationary:   t.Get("start").Choice() == "stationary",
	}
	if t.Has("warmup") {
		r.Warmup = t.Get("warmup").Duration()
	}
	if r.Replications > 0 {
		r.MaxEvents = cmp.Or(r.MaxEvents, unlimited)
	}
	r.MaxEvents = cmp.Or(r.MaxEvents, defaultMaxEvents)
	return r
}

func readTimes(v config.Value) []float64 {
	var times []float64
	if v.IsTable() {
		times = v.Range(config.Value.Duration)
	} else {
		for _, item := range v.List() {
			times = append(times, item.Duration())
		}
	}
	if len(times) > maxTimes {
		v.Invalid("has over 10,000 times", "read the curve at fewer")
	}
	slices.Sort(times)
	return slices.Compact(times)
}

func (p *Point) readMeasures() {
	list := p.Root.Get("measures")
	for _, v := range list.List() {
		p.ask(v)
	}
	if list.Present() {
		if len(p.Measures) == 0 {
			list.Invalid("is empty", "name a measure, or leave the key out for the usual ones")
		}
		return
	}
	for _, model := range p.Models {
		if model.Defaults == nil {
			continue
		}
		for _, name := range model.Defaults(p) {
			if m, _ := lookUp(p.Models, name); p.refusal(m) == nil && !slices.Contains(p.Measures, m) {
				p.Measures = append(p.Measures, m)
			}
		}
	}
}

// Available returns the measure that v names. If there is none, or the point
// cannot give it, it records the mistake and returns nil.
func (p *Point) Available(v config.Value) *Measure {
	m := FindMeasure(p.Models, v)
	if m == nil {
		return nil
	}
	if refusal := p.refusal(m); refusal != nil {
		v.Fail(m.Name+" "+refusal.Problem, refusal.Remedy)
		return nil
	}
	return m
}

// ask is [Point.Available], and adds the measure to the point's.
func (p *Point) ask(v config.Value) *Measure {
	m := p.Available(v)
	if m != nil && !slices.Contains(p.Measures, m) {
		p.Measures = append(p.Measures, m)
	}
	return m
}

func (p *Point) refusal(m *Measure) *Refusal {
	if m.Check != nil {
		if refusal := m.Check(p); refusal != nil {
			return refusal
		}
	}
	if refusal := cmp.Or(p.startRefusal(m), p.frameRefusal(m)); refusal != nil {
		return refusal
	}
	if !m.In(directedFamilies...) && slices.ContainsFunc(p.Network.Links, func(l network.Link) bool { return l.OneWay }) {
		return &Refusal{"takes every link to work both ways, as a radio's frames and their acknowledgements must, and some are one-way", "leave out directed"}
	}
	return nil
}
