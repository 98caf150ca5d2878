// Package topology reads a scenario's [network] table: which nodes and links
// there are, and which of them must be connected.
package topology

import (
	"fmt"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// Model reads the nodes and links. It comes before every other model.
var Model = study.Model{Tables: tables, Read: read, Review: review}

// A Source is a point's network with where each part was written. Other
// models find parts by name through it, and read their own keys from a part's
// record.
type Source struct {
	// Report says how the network's file was read; nil if there is none. It
	// numbers the parts as they were before any was excluded.
	Report *formats.Report

	p     *study.Point
	net   *network.Network
	table config.Value
	// records holds the inline table of each part that has one.
	records  map[world.Part]config.Value
	noRecord config.Value
	// The first fileNodes nodes and fileLinks links come from the file.
	// After an exclusion, the origins are their numbers in the Report.
	fileNodes, fileLinks     int
	nodeOrigins, linkOrigins []int
	// uplinks are the links that network.implied_uplinks added, in order.
	uplinks []int
	// listedLinks is how many links there were before other models added any.
	listedLinks int
	// excluded holds the ids of the nodes that were taken out.
	excluded map[string]bool
	names
	evidence
}

// evidence is what reading found out, for the warnings that follow it.
type evidence struct {
	// strangers are the inline nodes that the file does not have. Adopted nodes
	// are those that a generator or another model asked for.
	strangers []int
	adopted   map[int]bool
	// declared holds the ids of the entries of network.nodes.
	declared map[string]bool
	unfixed  map[int]bool
	heeded   map[attributeOf]bool
	// measured says that distances are used, and length is the longest stated.
	measured bool
	length   float64
}

// Of returns the source of a point's network.
func Of(p *study.Point) *Source { return study.Get[Source](p) }

func read(p *study.Point) {
	t := p.Root.Get("network").Keys()
	s := &Source{p: p, net: p.Network, table: t, records: map[world.Part]config.Value{}, noRecord: t.Get("")}
	study.Put(p, s)
	steps := []func(config.Value){
		s.readBase, s.readCoordinates, s.readNodes, s.readLinks, s.readExclusions, s.readDirection, s.findUnfixed, s.readArea, s.readRandomNodes,
	}
	for _, step := range steps {
		if t.Err() == nil {
			step(t)
		}
	}
	s.listedLinks = len(s.net.Links)
}

// readBase reads what inline nodes and links add to: a file or a generator.
func (s *Source) readBase(t config.Value) {
	if !t.Has("file") {
		t.Refuse("without network.file", "parallel", "offline", "implied_uplinks")
	}
	switch {
	case t.Has("file", "node_file"):
		t.Refuse("beside a file of links or nodes", "grid", "complete")
		s.readFile(t)
	case t.Has("grid"):
		t.Refuse("beside network.grid", "complete")
		s.readGrid(t.Get("grid"))
	case t.Has("complete"):
		s.readComplete(t.Get("complete"))
	}
}

// Room reports whether that many more nodes and links stay within the limits,
// and records a mistake at v if they do not.
func (s *Source) Room(v config.Value, nodes, links int) bool {
	nodes += len(s.net.Nodes)
	if nodes > s.p.MaxNodes {
		v.Fail(fmt.Sprintf("%s makes %d nodes, over the limit of %d", v.Path(), nodes, s.p.MaxNodes), "use a smaller network")
	}
	links += len(s.net.Links)
	if links > s.p.MaxLinks {
		v.Fail(fmt.Sprintf("%s makes %d links, over the limit of %d", v.Path(), links, s.p.MaxLinks), "use a smaller network")
	}
	return v.Err() == nil
}
