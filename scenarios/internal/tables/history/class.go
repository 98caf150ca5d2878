package history

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/duration"
	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/survival"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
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
	life, repair *durationFit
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

// attribute returns the part's own value of history.by, whatever the case of that name.
func (h *history) attribute(net *network.Network, part world.Part) string {
	value, _ := text.Attribute(topology.TagsOf(net, part), h.by)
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
	for part := range topology.Parts(h.net) {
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
		for name := range topology.TagsOf(h.net, part) {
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
	if law.Life == nil {
		up, down := life*law.Availability, repair*law.Unavailability
		return &network.Law{Availability: up / (up + down), Unavailability: down / (up + down)}
	}
	return &network.Law{Life: duration.Scaled(law.Life, life), Repair: duration.Scaled(law.Repair, repair)}
}
