package topology

import (
	"iter"
	"slices"
	"strings"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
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
