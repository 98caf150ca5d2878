package failure

import (
	"cmp"
	"reflect"
	"slices"
	"strings"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// Fitted is what an earlier model may put in a point, for laws that come from
// data. They replace the defaults and the file's, and yield to a part's inline
// law and to rules.
type Fitted struct {
	// Of returns nil for a part that has none.
	Of func(world.Part) *network.Law
	// AddedLinks, if set, is for the links that are made during a run.
	AddedLinks *network.Law
}

// fittedLaw returns nil for a part that has none.
func (a *assigner) fittedLaw(part world.Part) *network.Law {
	if a.fitted == nil {
		return nil
	}
	return a.fitted.Of(part)
}

func (a *assigner) fittedLayer(law *network.Law) *statement {
	return &statement{at: a.absent, age: a.absent, fitted: law}
}

// refitted keeps a stated law's repair if the data show none.
func refitted(stated, fitted *network.Law) *network.Law {
	if stated == nil || fitted.Life == nil {
		return fitted
	}
	return &network.Law{Life: fitted.Life, Repair: cmp.Or(fitted.Repair, stated.Repair)}
}

// Overrides reports whether a rule or an inline law takes the place of any fitted one.
func Overrides(p *study.Point, part world.Part) bool {
	a := study.Get[assigner](p)
	return a.lastRule(part) != nil || a.source.Record(part).Has(statingKeys...)
}

// IsStated reports whether the scenario or its files say how a part fails, if only that it never does.
func IsStated(p *study.Point, part world.Part) bool {
	byDefault, tags := p.Root.Get("failure").Get("nodes"), topology.Of(p).Tags(part)
	if part.IsLink() {
		byDefault = p.Root.Get("failure").Get("links")
	}
	return Overrides(p, part) || byDefault.Has(statingKeys...) || statesLaw(tags)
}

// Shadowed returns why a key of a default law has no effect, given the point with
// another value of it. It returns "" if the key is of another sort, or moved some law.
func Shadowed(key string, p, changed *study.Point) string {
	path := strings.Split(key, ".")
	if len(path) < 3 || path[0] != "failure" || path[1] != "nodes" && path[1] != "links" || p.Traits().Rewires ||
		!slices.Contains(statingKeys, path[2]) && !slices.Contains(repairKeys, path[2]) || !sameParts(p.Network, changed.Network) {
		return ""
	}
	if study.Get[Fitted](p) != nil {
		return "it changes no part's law, since fitted laws and rules come first; history.mttf_factor and history.mttr_factor change the fitted ones"
	}
	return "it changes no part's law; rules and the parts' own laws come first"
}

func sameParts(a, b *network.Network) bool {
	return reflect.DeepEqual(a.Nodes, b.Nodes) && reflect.DeepEqual(a.Links, b.Links)
}

// Groups returns the shared risks' names and members, before their laws have been read.
func Groups(p *study.Point) (groups []network.Group) {
	source := topology.Of(p)
	for _, t := range p.Root.Get("failure").Get("groups").List() {
		groups = append(groups, network.Group{Name: cmp.Or(t.Get("name").ID(), t.Path()), Nodes: source.Nodes(t.Get("nodes")), Links: source.Links(t.Get("links"))})
	}
	return groups
}
