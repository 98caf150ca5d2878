package topology

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// review warns of what was assumed in reading the network.
func review(p *study.Point) {
	s := Of(p)
	s.warnOfDirections()
	s.warnOfStrangers()
	s.warnOfMisspelling()
	s.warnOfStatus()
	s.warnOfDegrees()
	s.warnOfWeights()
}

// Alone returns the source of a file's network that no scenario asks about. Its
// point has the default terminals, and the warnings that a scenario may get.
func Alone(net *network.Network, r *formats.Report) (*Source, *study.Point) {
	p := &study.Point{Network: new(*net)}
	p.Network.Nodes = slices.Clone(net.Nodes)
	s := &Source{Report: r, p: p, net: p.Network, fileNodes: len(net.Nodes), fileLinks: len(net.Links)}
	s.UsesDistance(0)
	s.findUnfixed(s.table)
	s.net.Terminals, p.CutOff = defaultTerminals(s.net, false)
	s.warnOfDirections()
	s.warnOfMisspelling()
	s.warnOfStatus()
	s.warnOfDegrees()
	s.warnOfCutOff()
	return s, p
}

func (s *Source) warnOfDirections() {
	if s.Report == nil {
		return
	}
	if links := s.reportedLinks(s.Report.OneWay); links != nil && !s.table.Has("directed") {
		s.p.Warn(study.OneWay, "The file is directed, and arcs with no reverse are taken to work both ways: %s. "+
			"Set network.directed = true if they do not, or false if they do.", s.Some(links))
	}
	var taken []string
	if links := s.reportedLinks(s.Report.Paired); links != nil {
		taken = append(taken, "one link, for "+s.Some(links))
	}
	if links := s.reportedLinks(s.Report.Unpaired); links != nil {
		taken = append(taken, "parallel links that fail apart, for "+s.Some(links))
	}
	if taken != nil {
		s.p.Warn(study.BothDirections, "The file has records both from A to B and from B to A. They are taken as %s. "+
			`Set network.parallel = "merge" if each pair of nodes has one link, or "keep" if each record is a link.`, strings.Join(taken, ", and as "))
	}
}

var weightLike = regexp.MustCompile(`(?i)^((n|no|num|number)([\s_.-]*of)?[\s_.-]*)?(users|clients|subscribers|customers|households|population)([\s_-]*count)?$`)

// warnOfWeights points out an attribute that counts users, where each node counts as one.
func (s *Source) warnOfWeights() {
	if !s.p.Asks(overUsers) || s.Weighted() {
		return
	}
	counts, names := memo(weightLike.MatchString), map[string]bool{}
	for _, n := range s.net.Nodes {
		for name, value := range n.Tags {
			if number, ok := numberOrWord(value).(float64); counts(name) && ok && number != 1 {
				names[name] = true
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		s.p.Warn(study.IgnoredColumn, "Every node counts as one user, whatever its attribute %s says. Name that weight to count users by it.", config.Quote(name))
	}
}

// LawLike returns those of a part's attributes that are named like a law's and
// are not one, unless a rule gives the part its law by them.
func (s *Source) LawLike(part world.Part) (names []string) {
	if s.Report == nil {
		return nil
	}
	for name := range s.Report.LawLike {
		if s.Tags(part)[name] != "" && !s.heeded[attributeOf{part, strings.ToLower(name)}] {
			names = append(names, name)
		}
	}
	return names
}

// Weighted reports whether some node's weight is not the default.
func (s *Source) Weighted() bool {
	return slices.ContainsFunc(s.net.Nodes, func(n network.Node) bool { return n.Weight != 1 })
}
