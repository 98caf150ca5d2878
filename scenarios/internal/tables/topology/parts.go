package topology

import (
	"iter"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// Parts yields the nodes of a network, and then its links.
func Parts(net *network.Network) iter.Seq[world.Part] {
	return func(yield func(world.Part) bool) {
		for i := range net.Nodes {
			if !yield(world.Node(i)) {
				return
			}
		}
		for i := range net.Links {
			if !yield(world.Link(i)) {
				return
			}
		}
	}
}

// TagsOf returns a part's attributes, which others may share.
func TagsOf(net *network.Network, part world.Part) map[string]string {
	if part.IsLink() {
		return net.Links[part.Index()].Tags
	}
	return net.Nodes[part.Index()].Tags
}

var separators = strings.NewReplacer(" ", "", "_", "", "-", "")

// Installation returns a test of whether an attribute's name is that of a date of
// installation, or one of the others, which are in lower case and without separators.
func Installation(others ...string) func(name string) bool {
	names := append([]string{"installed", "installedon", "installdate", "installationdate", "dateinstalled"}, others...)
	return memo(func(name string) bool { return slices.Contains(names, separators.Replace(strings.ToLower(name))) })
}

// memo remembers what f says of each name, since a million parts have the same few.
func memo[T any](f func(string) T) func(string) T {
	known := map[string]T{}
	return func(key string) T {
		value, ok := known[key]
		if !ok {
			value = f(key)
			known[key] = value
		}
		return value
	}
}

// Record returns a part's inline table, which is absent if it has none.
func (s *Source) Record(part world.Part) config.Value {
	if record, ok := s.records[part]; ok {
		return record
	}
	return s.noRecord
}

// HasRecord reports whether a part has an inline table.
func (s *Source) HasRecord(part world.Part) bool {
	_, ok := s.records[part]
	return ok
}

// Tags returns a part's attributes, from its file and its inline tags.
func (s *Source) Tags(part world.Part) map[string]string { return TagsOf(s.net, part) }

// Law returns a part's failure law, once the laws have been read.
func (s *Source) Law(part world.Part) *network.Law {
	if part.IsLink() {
		return s.net.Links[part.Index()].Law
	}
	return s.net.Nodes[part.Index()].Law
}

// FromFile reports whether a part comes from the network's files.
func (s *Source) FromFile(part world.Part) bool {
	if part.IsLink() {
		return part.Index() < s.fileLinks
	}
	return part.Index() < s.fileNodes
}

// Name returns how a message refers to a part, as in "link a-b".
func (s *Source) Name(part world.Part) string {
	if !part.IsLink() {
		return "node " + s.net.Nodes[part.Index()].ID
	}
	l := s.net.Links[part.Index()]
	if l.ID != "" {
		return "link " + l.ID
	}
	return "link " + s.net.Nodes[l.From].ID + "-" + s.net.Nodes[l.To].ID
}

// Some counts parts of one kind and names the first few, as in "2 links (a-b, b-c)".
func (s *Source) Some(parts []world.Part) string {
	const few = 5
	var names []string
	for _, part := range parts[:min(few, len(parts))] {
		_, name, _ := strings.Cut(s.Name(part), " ")
		if label := s.Tags(part)["label"]; !part.IsLink() && label != "" && label != name {
			name += " " + config.Quote(label)
		}
		names = append(names, name)
	}
	if len(parts) > few {
		names = append(names, "…")
	}
	noun, _, _ := strings.Cut(s.Name(parts[0]), " ")
	if len(parts) == 1 {
		return noun + " " + names[0]
	}
	return report.Count(len(parts), noun) + " (" + strings.Join(names, ", ") + ")"
}

func (s *Source) candidates() map[world.Part]bool {
	candidate := map[world.Part]bool{}
	for _, part := range s.p.Candidates {
		candidate[part] = true
	}
	return candidate
}
