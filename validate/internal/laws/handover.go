package laws

import (
	"errors"
	"slices"
)

// mostEnumerated is the most failing parts whose states are gone through one by one.
const mostEnumerated = 16

// ErrHandover says that [Maintained.Falls] is out of reach.
var ErrHandover = errors.New("one planned outage ends just as another begins, and the network is too large to compare its states before and after")

// Falls returns the chance that the network is up before a change and down after it.
// It goes through the states of the parts, each of which is the same after as
// before, unless it has been renewed.
func (m *Maintained) Falls(before, after Moment) (chance float64, err error) {
	failing := Failing(m.Plain)
	parts := slices.Concat(failing, m.Closed(before.UnderWay), m.Closed(after.UnderWay))
	if len(failing) > mostEnumerated || len(parts) > 32 {
		return 0, ErrHandover
	}
	m.Readings -= 1 << len(failing) / 64
	closedBefore := (Set(1)<<len(before.UnderWay) - 1) << len(failing)
	closedAfter := (Set(1)<<len(after.UnderWay) - 1) << (len(failing) + len(before.UnderWay))
	var renewed Set
	for i, p := range failing {
		if p.In(after.Own).Down == 0 {
			renewed |= 1 << i
		}
	}
	up := Contracted(m.Plain, parts)
	for failed := range Set(1) << len(failing) {
		weight := 1.0
		for i, p := range failing {
			weight *= [...]float64{p.In(before.Own).Up, p.In(before.Own).Down}[failed>>i&1]
		}
		if weight > 0 && up(failed|closedBefore) && !up(failed&^renewed|closedAfter) {
			chance += weight
		}
	}
	return chance, m.spend()
}
