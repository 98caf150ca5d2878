package formats

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"dessim.example/dessim.git/models/network"
)

// repeats is a format's rule for several records of one pair of nodes.
type repeats int

const (
	mergeDirected repeats = iota // undirected records are parallel links
	mergeEqual                   // records that say the same are one link
	mergeAll
	mergeNone
)

// mergeRepeats folds each repeated record into the first of its kind.
func (b *builder) mergeRepeats(parallel string) error {
	switch parallel {
	case "keep":
		b.repeats = mergeNone
	case "merge":
		b.repeats = mergeAll
	}
	links, lines := b.net.Links, b.report.linkLines
	first := firstOfPair(links, len(b.nodes))
	type kind struct {
		pair    int32
		content string
	}
	kinds := map[kind]int32{}
	kindOf := func(i int32) kind {
		if b.repeats == mergeEqual {
			return kind{first[i], content(links[i])}
		}
		return kind{first[i], strconv.FormatBool(b.directed[i])}
	}
	merged, indexed := make([]bool, len(links)), make([]bool, len(links))
	for i, into := range first {
		if int(into) == i {
			continue
		}
		repeat := b.repeats == mergeAll
		if b.repeats == mergeEqual || b.repeats == mergeDirected && b.directed[i] {
			if !indexed[into] {
				indexed[into], kinds[kindOf(into)] = true, into
			}
			k := kindOf(int32(i))
			into, repeat = kinds[k]
			if !repeat {
				kinds[k] = int32(i)
			}
		}
		merged[i] = repeat
		if repeat {
			if err := b.fold(int(into), i, parallel == "merge"); err != nil {
				return err
			}
		} else if parallel == "" {
			b.note(int(lines[i]), `repeated pairs kept as parallel links (parallel = "merge" makes each pair one link)`)
		}
	}
	kept := 0
	for i := range links {
		if !merged[i] {
			links[kept], lines[kept] = links[i], lines[i]
			kept++
		}
	}
	b.net.Links, b.report.linkLines = slices.Clip(links[:kept]), lines[:kept]
	return nil
}

// firstOfPair returns, for each link, the first link between the same nodes.
// It chains the links of each lower end, which is several times faster than
// hashing the pairs.
func firstOfPair(links []network.Link, nodes int) []int32 {
	head, next := make([]int32, nodes), make([]int32, len(links)) // index + 1
	first := make([]int32, len(links))                            // the higher end, until known
	for i, l := range slices.Backward(links) {
		low := min(l.From, l.To)
		next[i], head[low], first[i] = head[low], int32(i+1), max(l.From, l.To)
	}
	type sighting struct{ low, link int32 }
	last := make([]sighting, nodes)
	for low, i := range head {
		for ; i != 0; i = next[i-1] {
			s := &last[first[i-1]]
			if s.low != int32(low+1) {
				*s = sighting{int32(low + 1), i - 1}
			}
			first[i-1] = s.link
		}
	}
	return first
}

// content is equal for two records that say the same.
func content(l network.Link) string {
	s := strconv.AppendQuote(nil, l.ID)
	for _, key := range slices.Sorted(maps.Keys(l.Tags)) {
		s = strconv.AppendQuote(strconv.AppendQuote(s, key), l.Tags[key])
	}
	return string(s)
}

// fold merges record i into an earlier link, whose attributes win. Unless
// the user asked for the merge, the two must not state different laws.
func (b *builder) fold(into, i int, asked bool) error {
	l, other := &b.net.Links[into], b.net.Links[i]
	line := int(b.report.linkLines[i])
	b.count(&b.report.Merged, b.file, line, `records of a pair that is already linked (parallel = "keep" makes them parallel links)`)
	if maps.Equal(l.Tags, other.Tags) {
		return nil
	}
	if err := b.spend(line, len(l.Tags)); err != nil {
		return err
	}
	tags := overlay(other.Tags, l.Tags)
	if mine, theirs := lawOf(l.Tags), lawOf(other.Tags); mine != theirs && mine != "" && theirs != "" {
		if !asked {
			return b.errorf(line, `make them agree, or set parallel = "keep" for two links, or "merge" for the first record's law`,
				"the link from %s to %s has%s here but%s at line %d",
				quote(b.net.Nodes[other.From].ID), quote(b.net.Nodes[other.To].ID), theirs, mine, b.report.linkLines[into])
		}
		b.note(line, "failure laws of merged records given up for the first record's")
		keepOneLaw(tags, l.Tags)
	}
	if other.Capacity > 0 && other.Capacity != l.Capacity {
		if l.Capacity > 0 {
			b.note(line, "merged records whose capacities differ; the smaller holds")
		}
		if l.Capacity == 0 || other.Capacity < l.Capacity {
			l.Capacity, tags["capacity"] = other.Capacity, other.Tags["capacity"]
		}
	}
	l.Tags = tags
	return nil
}

// lawOf spells out the failure law among a record's attributes, if any.
func lawOf(tags map[string]string) (law string) {
	for _, key := range lawKeys {
		if value := tags[key]; value != "" {
			law += fmt.Sprintf(" %s %s", key, value)
		}
	}
	return law
}

// keepOneLaw removes from tags what is left of another law than the winner's.
func keepOneLaw(tags, winner map[string]string) {
	if slices.ContainsFunc(statingKeys, func(key string) bool { return winner[key] != "" }) {
		maps.DeleteFunc(tags, func(key, _ string) bool { return winner[key] == "" && slices.Contains(statingKeys, key) })
	}
}
