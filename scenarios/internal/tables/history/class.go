package history

import (
	"cmp"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/survival"
	"dessim.example/dessim.git/sim"
)

// A classKey has the attribute's value in lower case, or "" for the parts with none.
type classKey struct {
	link  bool
	value string
}

// A class is a set of parts that are taken to fail alike. Times are in the scenario's unit.
type class struct {
	classKey
	name  string
	parts []world.Part
	// count is that of the parts, or of the lives.
	count                int
	up, down, unobserved float64
	failures, repairs    int
	// Snapshots give a panel, lives a life, and other logs a life and a repair.
	life, repair *duration
	panel        *survival.Panel
}

func (c *class) of() string {
	if c.link {
		return "links"
	}
	return "nodes"
}

// identify names a part in a way that holds in any network that has it.
func identify(net *network.Network, part world.Part) [3]string {
	if !part.IsLink() {
		return [3]string{net.Nodes[part.Index()].ID}
	}
	l := net.Links[part.Index()]
	return [3]string{net.Nodes[l.From].ID, net.Nodes[l.To].ID, "link " + l.ID}
}

func tagsOf(net *network.Network, part world.Part) map[string]string {
	if part.IsLink() {
		return net.Links[part.Index()].Tags
	}
	return net.Nodes[part.Index()].Tags
}

// attribute returns the part's own value of history.by, whatever the case of that name.
func (h *history) attribute(net *network.Network, part world.Part) string {
	tags := tagsOf(net, part)
	value, exact := tags[h.by]
	for name, other := range tags {
		if !exact && strings.EqualFold(name, h.by) {
			value = max(value, other)
		}
	}
	return strings.TrimSpace(value)
}

func (h *history) valueOf(net *network.Network, part world.Part) string {
	if h.by == "" {
		return ""
	}
	return cmp.Or(h.attribute(net, part), h.listed[identify(net, part)])
}

// classOf returns nil for a part of a kind that was never observed.
func (h *history) classOf(net *network.Network, part world.Part) *class {
	return h.byKey[classKey{part.IsLink(), strings.ToLower(h.valueOf(net, part))}]
}

// maxClasses keeps an attribute that is different for every part from making a fit of each.
const maxClasses = 1000

func (h *history) makeClasses(by config.Value) {
	attributes, classified := map[string]bool{}, false
	for part := range partsOf(h.net) {
		if h.absent[part] {
			continue
		}
		value := h.valueOf(h.net, part)
		key := classKey{part.IsLink(), strings.ToLower(value)}
		c := h.byKey[key]
		if c == nil {
			c = &class{classKey: key}
			c.name, h.byKey[key], h.classes = cmp.Or(value, c.of()), c, append(h.classes, c)
		}
		c.parts, c.count, classified = append(c.parts, part), c.count+1, classified || value != ""
		for name := range tagsOf(h.net, part) {
			attributes[name] = true
		}
	}
	slices.SortFunc(h.classes, func(a, b *class) int {
		return cmp.Or(cmp.Compare(kindOf(a.parts[0]), kindOf(b.parts[0])), cmp.Compare(strings.ToLower(a.name), strings.ToLower(b.name)))
	})
	if h.by != "" && !classified {
		by.Invalid("is neither an attribute of any part nor a column of the log", config.Suggest(h.by, slices.Sorted(maps.Keys(attributes))))
	}
	if len(h.classes) > maxClasses {
		by.Invalid("makes over 1,000 classes", "choose an attribute that many parts share")
	}
}

// law returns the fitted law or, if draw is not 0, that draw from its
// likelihood. It is nil if the class had no failure.
func (c *class) law(seed, draw int64) *network.Law {
	if c.failures == 0 || c.up == 0 {
		return nil
	}
	var random *rand.Rand
	if draw != 0 {
		random = rand.New(new(sim.Seeds{Seed: uint64(seed), Replication: draw}.Stream("history of "+c.of()+" "+c.value, 0)))
	}
	if c.panel == nil {
		return &network.Law{Life: c.life.dist(random), Repair: c.repair.dist(random)}
	}
	mttf, mttr, down := c.panel.MTTF.Value, c.panel.MTTR.Value, c.panel.Unavailability.Value
	if random != nil {
		mttf, mttr, down = c.panel.Draw(random)
	}
	if c.panel.TooSparse {
		return &network.Law{Availability: 1 - down, Unavailability: down}
	}
	return &network.Law{Life: exponential(mttf), Repair: exponential(mttr)}
}

// stretched returns a law whose life and repair are so many times as long.
func stretched(law *network.Law, life, repair float64) *network.Law {
	times := func(d *network.Dist, factor float64) *network.Dist {
		if d == nil {
			return nil
		}
		longer := *d
		longer.Mean, longer.Scale = factor*d.Mean, factor*d.Scale
		return &longer
	}
	if law.Life == nil {
		up, down := life*law.Availability, repair*law.Unavailability
		return &network.Law{Availability: up / (up + down), Unavailability: down / (up + down)}
	}
	return &network.Law{Life: times(law.Life, life), Repair: times(law.Repair, repair)}
}

// exponential returns nil for a time that never ends.
func exponential(mean float64) *network.Dist {
	if math.IsInf(mean, 1) {
		return nil
	}
	return &network.Dist{Family: network.Exponential, Mean: within(mean, [2]float64{1e-100, 1e100})}
}

// A duration is the fitted law of a life or of a repair.
type duration struct {
	time float64
	ends int
	// observed is the time over the ends, and mean that of the law in use.
	observed, mean survival.Estimate
	dispersion     float64

	// spells are those whose start was seen, of which ended were seen to end.
	spells             []survival.Spell
	ended              int
	weibull, lognormal *survival.Fit
	// chosen is one of those two, or nil for the exponential. ownMean says that it gives the mean too.
	chosen  *survival.Fit
	ownMean bool
}

// fewEnds is the least number of ends from which a shape is chosen. AIC holds for
// large samples, and two or three similar spells would make any law look fixed.
const fewEnds = 5

// These are the shapes that a scenario may state.
var shapes, sigmas = [2]float64{0.1, 1000}, [2]float64{1e-6, 5}

func within(x float64, limits [2]float64) float64 { return min(max(x, limits[0]), limits[1]) }

// newDuration takes the shape from the spells whose start was seen, and the mean
// from all the time. In a process that has long been running, that time over
// the ends estimates the mean of any law.
func newDuration(time float64, ends int, spells []survival.Spell, confidence float64) *duration {
	d := &duration{time: time, ends: ends, spells: spells, dispersion: 1}
	d.weibull, d.lognormal = survival.Weibull(spells, confidence), survival.Lognormal(spells, confidence)
	for _, s := range spells {
		if s.Ended {
			d.ended++
		}
	}
	if d.ended >= fewEnds {
		_, best := survival.Exponential(spells, confidence)
		best -= 2
		if f := d.weibull; f != nil && f.AIC <= best && f.Shape() == within(f.Shape(), shapes) {
			d.chosen, best = f, f.AIC
		}
		if f := d.lognormal; f != nil && f.AIC < best && f.Sigma() == within(f.Sigma(), sigmas) {
			d.chosen = f
		}
	}
	if d.chosen != nil {
		// A count is less than Poisson's only in a window of many lives, so a
		// regular law does not narrow the interval. And it is worth one end at least.
		d.dispersion = within(d.chosen.Dispersion(), [2]float64{1, float64(ends)})
	}
	d.observed = survival.Mean(time, ends, d.dispersion, confidence)
	d.mean = d.observed
	return d
}

// fromNew is for lives that all began new and were not renewed. Their time over
// their ends is the mean of an exponential law alone.
func (d *duration) fromNew() {
	if d.chosen != nil {
		d.mean, d.ownMean = d.chosen.Interval(survival.Law.Mean), true
	}
}

// dist returns the law, or a draw if random is set. It is nil if nothing ended.
func (d *duration) dist(random *rand.Rand) *network.Dist {
	if d == nil || d.ends == 0 {
		return nil
	}
	mean := d.mean.Value
	if random != nil { // the likelihood of the rate's logarithm
		mean = d.time / d.dispersion / distuv.Gamma{Alpha: float64(d.ends) / d.dispersion, Beta: 1, Src: random}.Rand()
	}
	if d.chosen == nil {
		return exponential(mean)
	}
	law := d.chosen.Law
	if random != nil {
		law = d.chosen.Draw(random)
	}
	if law.Lognormal {
		law.Spread = within(law.Sigma(), sigmas)
	} else {
		law.Spread = 1 / within(law.Shape(), shapes)
	}
	if d.ownMean {
		mean = law.Mean()
	}
	dist := exponential(min(mean, math.MaxFloat64))
	if law.Lognormal {
		dist.Family, dist.Sigma = network.Lognormal, law.Sigma()
	} else {
		dist.Family, dist.Shape, dist.Scale = network.Weibull, law.Shape(), dist.Mean/math.Gamma(1+law.Spread)
	}
	return dist
}
