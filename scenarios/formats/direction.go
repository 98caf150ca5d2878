package formats

import "strings"

// A direction is what a file says of the way in which a link works.
type direction int8

const (
	unstated direction = iota
	arc                // only from its first end to its second
	twoWay
)

// directionOf reads a flag that says whether a link is directed.
func directionOf(flag string, otherwise direction) direction {
	switch directed, stated := truth(flag); {
	case !stated:
		return otherwise
	case directed:
		return arc
	}
	return twoWay
}

// ownDirection lets a link's attribute "directed", or Gephi's "Type", override its file.
func ownDirection(attrs []attr, d direction) direction {
	for _, a := range attrs {
		switch {
		case strings.EqualFold(a.key, "directed") && directionOf(a.value, unstated) != unstated:
			return directionOf(a.value, d)
		case a.key == "Type" && a.value == "Directed":
			d = arc
		case a.key == "Type" && a.value == "Undirected":
			d = twoWay
		}
	}
	return d
}

// ways is a set of the two orders in which a record can name a pair of nodes.
type ways uint8

const (
	ascending ways = 1 << iota
	descending
	bothWays = ascending | descending
)

func (b *builder) order(record int) ways {
	if l := &b.net.Links[record]; l.From < l.To {
		return ascending
	}
	return descending
}

// findOneWay marks the arcs against which no record leads back.
func (m *merger) findOneWay() {
	open := make([]ways, len(m.first))
	for i, pair := range m.first {
		open[pair] |= m.order(i)
		if m.directions[i] != arc {
			open[pair] = bothWays
		}
	}
	for i, pair := range m.first {
		if open[pair] != bothWays {
			m.fates[i] = oneWay
		}
	}
}

// mostHaveReverse reports whether the file seems to list each link from both ends.
func (m *merger) mostHaveReverse() bool {
	listed := make([]ways, len(m.first))
	for i, pair := range m.first {
		listed[pair] |= m.order(i)
	}
	reversed := 0
	for _, pair := range m.first {
		if listed[pair] == bothWays {
			reversed++
		}
	}
	return 2*reversed > len(m.first)
}

// pairReverses deals with records A→B and B→A that differ, as where each end
// reports its own signal. If most records have a reverse they are matched one
// to one, so that two radios which are listed from both ends stay two links.
func (m *merger) pairReverses() error {
	halves := m.halves()
	if len(halves) > 0 && m.mostHaveReverse() {
		law := func(i int) string { return lawOf(m.net.Links[i].Tags) }
		if err := m.match(halves, func(i int) (string, string) { return law(i), law(i) }); err != nil {
			return err
		}
		err := m.match(halves, func(i int) (string, string) {
			if law(i) == "" {
				return "none", "some"
			}
			return "some", "none"
		})
		if err != nil {
			return err
		}
	}
	for _, i := range m.halves() {
		m.fates[i] = unpaired
	}
	return nil
}

// halves lists the records that stand for one order of their pair, where
// another stands for the other order.
func (m *merger) halves() (records []int) {
	isHalf := func(i int) bool { return m.fates[i] == kept && m.directions[i] != arc && m.holds[i] != bothWays }
	listed := make([]ways, len(m.first))
	for i, pair := range m.first {
		if isHalf(i) {
			listed[pair] |= m.holds[i]
		}
	}
	for i, pair := range m.first {
		if listed[pair] == bothWays && isHalf(i) {
			records = append(records, i)
		}
	}
	return records
}

// match folds each of the records into the earliest free reverse that offers what it seeks.
func (m *merger) match(records []int, terms func(record int) (offers, seeks string)) error {
	waiting := map[recordKind][]int{}
	for _, i := range records {
		if m.fates[i] != kept {
			continue
		}
		offers, seeks := terms(i)
		sought := recordKind{m.first[i], bothWays &^ m.order(i), seeks}
		partners := waiting[sought]
		if len(partners) == 0 {
			own := recordKind{m.first[i], m.order(i), offers}
			waiting[own] = append(waiting[own], i)
			continue
		}
		waiting[sought] = partners[1:]
		m.fates[partners[0]] = paired
		if err := m.fold(partners[0], i); err != nil {
			return err
		}
	}
	return nil
}
