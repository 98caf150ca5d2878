package history

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/scenarios/result"
)

// failuresInOrder returns all that were seen, and the coarsest step, up to a
// day, on which their times all fall. Times that are rounded coincide more often.
func (h *history) failuresInOrder() (all []event, grain float64) {
	for part := range h.watches {
		for _, at := range h.watches[part].failures {
			all = append(all, event{at: at, part: world.Part(part)})
		}
	}
	slices.SortFunc(all, func(a, b event) int { return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.part, b.part)) })
	const day, ticks = 86400, 1000 // of a second
	divisor := int64(day * ticks)
	for i := 1; i < len(all) && divisor > 1; i++ {
		// A change of the clocks moves local midnights by an hour, which must not hide that they are midnights.
		gap := math.Round((all[i].at - all[i-1].at) * ticks)
		if whole := math.Round(gap/(day*ticks)) * day * ticks; divisor == day*ticks && math.Abs(gap-whole) == 3600*ticks && whole > 0 {
			gap = whole
		}
		for rest := int64(gap); rest != 0; {
			divisor, rest = rest, divisor%rest
		}
	}
	return all, float64(divisor) / ticks
}

// together finds the sets that fail at the same time too often for chance. If
// parts i and j are independent, the failures of j within the lag of one of i's
// are at most a Poisson count, whose mean is j's rate times the time that those
// neighbourhoods cover. Pairs that pass that test are joined into sets.
func (h *history) together() []result.FitTogether {
	// Looking no further keeps the time linear. It can only lose coincidences.
	const reach = 64
	all, grain := h.failuresInOrder()
	places := make([][]int32, len(h.watches))
	repeaters := 0.0
	for k, e := range all {
		places[e.part] = append(places[e.part], int32(k))
		if len(places[e.part]) == 2 {
			repeaters++
		}
	}
	level, width := falseAlarm/(repeaters*(repeaters-1)/2), 2*h.lag+max(grain, h.resolution)
	sets := newSets(len(places))
	// counted has the last of i's failures that each part was counted for, and taken i for each failure that it used.
	count, counted, taken := make([]int, len(places)), make([]int32, len(places)), make([]int32, len(all))
	var met []world.Part
	for i, own := range places {
		for _, k := range own {
			for _, side := range []int32{-1, 1} {
				for n := k + side; n >= 0 && int(n) < len(all) && side*(n-k) <= reach && math.Abs(all[n].at-all[k].at) <= h.lag; n += side {
					j := all[n].part
					if int(j) <= i || counted[j] == k+1 || taken[n] == int32(i)+1 {
						continue
					}
					counted[j], taken[n] = k+1, int32(i)+1
					count[j]++
					if count[j] == 1 {
						met = append(met, j)
					}
				}
			}
		}
		for _, j := range met {
			times := float64(count[j])
			expected := float64(len(own)) * float64(len(places[j])) * width / min(h.watches[i].up, h.watches[j].up)
			if times >= 2 && times > farMore*expected && mathext.GammaIncReg(times, expected) < level {
				sets.join(evidence{[2]world.Part{world.Part(i), j}, count[j], expected})
			}
			count[j] = 0
		}
		met = met[:0]
	}
	return h.describeSets(sets)
}

// evidence is how often a pair failed together, and how often chance would have it so.
type evidence struct {
	pair     [2]world.Part
	times    int
	expected float64
}

// sets is a forest of parts. Each root has the best evidence among its pairs.
type sets struct {
	parent []int
	best   []evidence
}

func newSets(n int) *sets {
	s := &sets{make([]int, n), make([]evidence, n)}
	for i := range s.parent {
		s.parent[i] = i
	}
	return s
}

func (s *sets) root(i int) int {
	for s.parent[i] != i {
		s.parent[i] = s.parent[s.parent[i]]
		i = s.parent[i]
	}
	return i
}

func (s *sets) join(e evidence) {
	i, j := s.root(int(e.pair[0])), s.root(int(e.pair[1]))
	if s.best[j].times > s.best[i].times {
		i, j = j, i
	}
	s.parent[j] = i
	if e.times > s.best[i].times {
		s.best[i] = e
	}
}

// lasting returns the mean time for which two parts that failed together were both down.
func (h *history) lasting(pair [2]world.Part) float64 {
	end := func(part world.Part, start float64) float64 {
		changes := h.timelines[part]
		if i := sort.Search(len(changes), func(i int) bool { return changes[i].At > start }); i < len(changes) {
			return min(changes[i].At, h.to)
		}
		return h.to
	}
	var sum, count float64
	others := h.watches[pair[1]].failures
	for _, at := range h.watches[pair[0]].failures {
		if i := sort.SearchFloat64s(others, at-h.lag); i < len(others) && others[i] <= at+h.lag {
			sum, count = sum+min(end(pair[0], at)-at, end(pair[1], others[i])-others[i]), count+1
		}
	}
	return sum / count
}

func (h *history) describeSets(s *sets) []result.FitTogether {
	found, place := []result.FitTogether{}, map[int]int{}
	for part := range topology.Parts(h.net) {
		root := s.root(int(part))
		e := s.best[root]
		if e.times == 0 {
			continue
		}
		if _, known := place[root]; !known {
			place[root] = len(found)
			found = append(found, result.FitTogether{
				Nodes: []string{}, Links: []string{}, Times: e.times, Expected: result.Number(e.expected),
				Every: result.Number(h.inUnit(h.watched(h.from, h.to)) / float64(e.times)), Lasting: result.Number(h.inUnit(h.lasting(e.pair))),
			})
		}
		if set := &found[place[root]]; part.IsLink() {
			set.Links = append(set.Links, h.name(part))
		} else {
			set.Nodes = append(set.Nodes, h.name(part))
		}
	}
	slices.SortStableFunc(found, func(a, b result.FitTogether) int { return cmp.Compare(b.Times, a.Times) })
	return found
}
