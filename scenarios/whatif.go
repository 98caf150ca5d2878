package scenarios

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/cutoff"
	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/survey"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/scenarios/result"
)

// InspectDown is [Source.Inspect], with what follows while some parts are down.
//
// Each is a node's id or label, a link's identity or a shared risk's name. It may
// start with "node:", "link:" or "group:", and must where the name has two
// meanings. Any error is an [*Error].
func (s *Source) InspectDown(parts ...string) (*result.Inspection, error) {
	if s.noNetwork != nil {
		return nil, s.noNetwork
	}
	n, absent := s.Network, []world.Part(nil)
	if s.Scenario == nil {
		_, alone := topology.Alone(s.Network, s.Report)
		n = alone.Network
	} else if s.Scenario.first.Traits().Rewires {
		return nil, &Error{File: s.name, Problem: "links are made while this scenario runs, so there is no one network to take parts out of", Remedy: "list the links, or fix a layout with network.placement_seed"}
	} else {
		absent = s.Scenario.first.Absent
	}
	names, down, mistake := findParts(n, parts, absent)
	if mistake != nil {
		mistake.File = s.name
		return nil, mistake
	}
	in := s.Inspect()
	lost, weight, up := survey.Lost(n, absent, down)
	in.WhatIf = &result.WhatIf{Down: names, Lost: []string{}, Weight: result.Number(weight), Up: up}
	for _, v := range lost {
		in.WhatIf.Lost, in.WhatIf.LostWeight = append(in.WhatIf.Lost, n.Nodes[v].ID), in.WhatIf.LostWeight+result.Number(n.Nodes[v].Weight)
		// Under a criterion a node without service may still relay.
		if cutoff.Sourceless(n) {
			down = append(down, world.Node(v))
		}
	}
	if in.SinglePoints != nil {
		var after result.Inspection
		findSinglePoints(&after, *n, slices.Concat(absent, down))
		in.WhatIf.SinglePoints = survey.NewPoints(in.SinglePoints, after.SinglePoints)
	}
	return in, nil
}

// A named is what a name stands for: a part, or the members of a shared risk.
type named struct {
	kind, id string
	parts    []world.Part
}

// partNames lists the meanings of each name. A label, or a link's ends the other
// way round, has one only where nothing of its kind has that identity.
func partNames(n *network.Network) map[string][]named {
	names := map[string][]named{}
	add := func(name string, it named) {
		if name != "" && !slices.ContainsFunc(names[name], func(other named) bool { return other.kind == it.kind && other.id == name }) {
			names[name] = append(names[name], it)
		}
	}
	linkIDs := n.LinkIDs()
	for _, second := range []bool{false, true} {
		for v, node := range n.Nodes {
			name := node.ID
			if second {
				name = node.Tags["label"]
			}
			add(name, named{"node", node.ID, []world.Part{world.Node(v)}})
		}
		for i, l := range n.Links {
			it, from, to := named{"link", linkIDs[i], []world.Part{world.Link(i)}}, n.Nodes[l.From].ID, n.Nodes[l.To].ID
			if !second {
				add(it.id, it)
				continue
			}
			add(from+"-"+to, it)
			if !l.OneWay {
				add(to+"-"+from, it)
			}
		}
	}
	for _, g := range n.Groups {
		add(g.Name, named{"group", g.Name, renewal.Members(g)})
	}
	return names
}

// findParts also takes several names with commas between them, unless that is a name itself.
func findParts(n *network.Network, wanted []string, absent []world.Part) (found []string, parts []world.Part, mistake *Error) {
	names := partNames(n)
	meanings := func(name string) []named {
		kind, rest, _ := strings.Cut(name, ":")
		if names[name] != nil {
			return names[name]
		}
		return slices.DeleteFunc(slices.Clone(names[rest]), func(it named) bool { return it.kind != kind })
	}
	for _, whole := range wanted {
		list := []string{whole}
		if len(meanings(whole)) == 0 {
			list = strings.Split(whole, ",")
		}
		for _, name := range list {
			its := meanings(name)
			if len(its) == 0 {
				name = strings.TrimSpace(name)
				its = meanings(name)
			}
			var spellings []string
			for _, it := range its {
				spellings = append(spellings, it.kind+":"+it.id)
			}
			switch {
			case len(its) == 0:
				return nil, nil, &Error{Problem: fmt.Sprintf("%q is no node, link or shared risk of the network", name), Remedy: config.Suggest(name, slices.Sorted(maps.Keys(names)))}
			case len(its) > 1:
				return nil, nil, &Error{Problem: fmt.Sprintf("%q names %d parts", name, len(its)), Remedy: config.Suggest("", spellings)}
			case its[0].kind != "group" && slices.Contains(absent, its[0].parts[0]):
				return nil, nil, &Error{Problem: name + " is a candidate, and so is not there to go down", Remedy: "make it present with --set plan.built=N"}
			}
			if called := its[0].kind + " " + its[0].id; !slices.Contains(found, called) {
				found, parts = append(found, called), append(parts, its[0].parts...)
			}
		}
	}
	return found, parts, nil
}
