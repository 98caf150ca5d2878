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

// A fate is what becomes of a link's record.
type fate int8

const (
	kept fate = iota
	folded
	oneWay
	paired
	unpaired
)

// A merger decides which records are one link. Its lists have an entry for each record.
type merger struct {
	*builder
	first []int32 // the first record of the same pair of nodes
	holds []ways  // of the record and those folded into it
	fates []fate
}

// Records of one kind are one link.
type recordKind struct {
	pair    int32
	ways    ways
	content string
}

// mergeRepeats turns the records into links.
func (b *builder) mergeRepeats() error {
	switch b.options.Parallel {
	case "keep":
		b.repeats = mergeNone
	case "merge":
		b.repeats = mergeAll
	}
	records := len(b.net.Links)
	m := merger{b, firstOfPair(b.net.Links, len(b.nodes)), make([]ways, records), make([]fate, records)}
	for i := range m.holds {
		m.holds[i] = b.order(i)
	}
	if !b.options.Directed {
		m.findOneWay()
	}
	if err := m.foldRepeats(); err != nil {
		return err
	}
	if b.fromEitherEnd && !b.options.Directed && b.options.Parallel == "" {
		if err := m.pairReverses(); err != nil {
			return err
		}
	}
	m.compact()
	return nil
}

// side tells apart the records of a pair that can never be one link.
func (m *merger) side(i int) ways {
	if m.options.Directed && m.directions[i] != twoWay {
		return m.order(i)
	}
	return bothWays
}

// kindOf reports false for a record that is a link of its own.
func (m *merger) kindOf(i int) (recordKind, bool) {
	kind := recordKind{pair: m.first[i], ways: m.side(i)}
	switch {
	case m.repeats == mergeNone:
		return kind, false
	case m.repeats == mergeAll:
		return kind, true
	case m.directions[i] == arc && !m.options.Directed:
		kind.content = "arc"
		return kind, true
	case m.repeats == mergeEqual:
		kind.content = content(m.net.Links[i])
		return kind, true
	}
	return kind, false
}

// foldRepeats folds each repeated record into the first of its kind.
func (m *merger) foldRepeats() error {
	repeated := make([]bool, len(m.first))
	for i, pair := range m.first {
		repeated[pair] = int(pair) != i
	}
	firstOfKind := map[recordKind]int{}
	for i, pair := range m.first {
		if !repeated[pair] {
			continue
		}
		kind, merges := m.kindOf(i)
		if !merges {
			continue
		}
		into, seen := firstOfKind[kind]
		if !seen {
			firstOfKind[kind] = i
		} else if err := m.fold(into, i); err != nil {
			return err
		}
	}
	return nil
}

// compact removes the folded records, and reports on the links that remain.
func (m *merger) compact() {
	links, r := m.net.Links, m.report
	linked := make([]ways, len(links))
	n := 0
	for i, pair := range m.first {
		switch m.fates[i] {
		case folded:
			continue
		case oneWay:
			r.OneWay = append(r.OneWay, n)
		case paired:
			r.Paired = append(r.Paired, n)
		case unpaired:
			r.Unpaired = append(r.Unpaired, n)
		}
		side := m.side(i)
		if linked[pair]&side != 0 && m.options.Parallel == "" {
			m.note(int(r.linkLines[i]), `repeated pairs kept as parallel links (parallel = "merge" makes each pair one link)`)
		}
		linked[pair] |= side
		links[i].OneWay = side != bothWays
		if m.options.Directed && side == bothWays {
			m.note(int(r.linkLines[i]), "links that stay two-way in spite of directed = true, since the file says that they are")
		}
		links[n], r.linkLines[n] = links[i], r.linkLines[i]
		n++
	}
	m.net.Links, r.linkLines = slices.Clip(links[:n]), r.linkLines[:n]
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
func (m *merger) fold(into, i int) error {
	m.fates[i] = folded
	m.holds[into] |= m.holds[i]
	l, other := &m.net.Links[into], m.net.Links[i]
	line := int(m.report.linkLines[i])
	m.count(&m.report.Merged, m.file, line, `records of a pair that is already linked (parallel = "keep" makes them parallel links)`)
	if maps.Equal(l.Tags, other.Tags) {
		return nil
	}
	if err := m.spend(line, len(l.Tags)); err != nil {
		return err
	}
	tags := overlay(other.Tags, l.Tags)
	if mine, theirs := lawOf(l.Tags), lawOf(other.Tags); mine != theirs && mine != "" && theirs != "" {
		if m.options.Parallel != "merge" {
			return m.errorf(line, `make them agree, or set directed = true for two arcs, parallel = "keep" for two links, or "merge" for the first record's law`,
				"the link from %s to %s has%s here but%s at line %d",
				quote(m.net.Nodes[other.From].ID), quote(m.net.Nodes[other.To].ID), theirs, mine, m.report.linkLines[into])
		}
		m.note(line, "failure laws of merged records given up for the first record's")
		keepOneLaw(tags, l.Tags)
	}
	if other.Capacity > 0 && other.Capacity != l.Capacity {
		if l.Capacity > 0 {
			m.note(line, "merged records whose capacities differ; the smaller holds")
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
