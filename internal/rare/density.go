package rare

import (
	"math"
	"slices"
	"sort"

	"dessim.example/dessim.git/internal/duration"
)

// density returns that of the mixture at the history just drawn, over the
// network's own. It is a sum over every aim that could have brought it about.
//
// An episode may lie in very many cells of a target. So the history is taken
// together with one of them, uniformly at random: the one that was aimed at, if
// any was. The sum is then over that cell alone, times their number.
//
// With m outages forced, they are any m episodes that stand alone, in any order.
// Those share no spell, so their ratios multiply: the sum is m! times the
// elementary symmetric polynomial of degree m.
func (s *TransientSampler) density() float64 {
	density := plainShare
	if len(s.episodes) == 0 {
		return density
	}
	var symmetric [1 + mostForced][1 + mostForced]float64
	for m := range s.several {
		symmetric[m+2][0] = 1
	}
	for n := range s.episodes {
		e := &s.episodes[n]
		var aimed *aim
		if k := slices.Index(s.chosen, int32(n)); k >= 0 {
			aimed = &s.aims[k]
		}
		var among [1 + mostForced]float64
		for _, l := range s.levels {
			only, own := s.levelRatio(l, e, aimed)
			density += l.chances[1] * only
			for m := 2; m < 2+len(s.several); m++ {
				among[m] += l.chances[m] * own
			}
		}
		for m := 2; m < 2+len(s.several) && e.alone; m++ {
			for k := m; k > 0; k-- {
				symmetric[m][k] += symmetric[m][k-1] * among[m] * float64(k)
			}
		}
	}
	for m, chance := range s.several {
		density += chance * symmetric[m+2][m+2]
	}
	return density
}

// levelRatio returns the density ratio of forcing an episode from a level: as the
// only outage, and as one of several, which have no backlogs.
func (s *TransientSampler) levelRatio(l *level, e *episode, aimed *aim) (only, own float64) {
	start := sort.Search(len(l.targets), func(k int) bool { return l.targets[k].to >= e.start })
	for _, g := range l.targets[start:] {
		if g.earliest >= e.end {
			break
		}
		chance, cells := g.chance*g.cuts.chances[e.cut], g.cells(e.cut)
		first, last := g.cellsOf(e, cells)
		if chance == 0 || first > last {
			continue
		}
		index, count := first, 1+last-first
		if aimed != nil && aimed.target == g {
			index = aimed.index
		} else if count > 1 {
			index += math.Floor(s.random.Float64() * count)
		}
		c := g.cell(e.cut, index, cells)
		s.gatherTerms(&c, e)
		for k, b := range l.backlogsOf(e.cut) {
			ratio := chance * count / cells * s.cellRatio(&c, b.queue)
			if k == 0 {
				own += ratio
			}
			if b.blockers > 0 && ratio > 0 {
				ratio *= s.blockerRatio(&c, b, e)
			}
			only += b.chance * ratio
		}
	}
	return only, own
}

// A memberTerm holds what a member's ratio needs under any backlog.
type memberTerm struct {
	*spell
	// unforced is the chance of being taken from the part's spells in the cell.
	// Natural is the density with which it fails then and is repaired so late, and
	// lead that with which its own lead picks the time. If it is never repaired,
	// only their ratio counts.
	unforced, natural, lead float64
}

func (s *TransientSampler) gatherTerms(c *cell, e *episode) {
	s.terms = s.terms[:0]
	for _, n := range s.spellsOf(e) {
		term := memberTerm{spell: &s.spells[n]}
		k := s.classOf[term.part]
		class := s.classes[k]
		s.work++
		if in := s.spellsIn(term.part, c); slices.Contains(in, n) {
			term.unforced = 1 / float64(len(in))
		}
		if class.once {
			term.natural, term.lead = c.classes[k].down, 1
		} else if !class.discrete {
			s.work += 3
			term.natural = duration.Rate(class.law.Life, term.age) * survival(class.law.Repair, max(class.holdup, c.until-term.begun))
		}
		if l := c.level.leads[k]; l != nil {
			term.lead = l.density(c.a-term.start, c.a-c.b, c.a-class.holdup)
		}
		s.terms = append(s.terms, term)
	}
}

// cellRatio returns the product of the members' ratios. A failure that is added
// at a time of density q has the ratio q over the part's own hazard rate then.
func (s *TransientSampler) cellRatio(c *cell, q *queue) float64 {
	ratio := 1.0
	for _, term := range s.terms {
		k := s.classOf[term.part]
		class := s.classes[k]
		unforced, own := c.leadShares(class, k, q)
		forced := own * term.lead
		if q != nil && class.crewed {
			s.work++
			forced += (1 - unforced - own) * c.queueDensity(q, term.failed)
		}
		if forced > 0 {
			forced /= term.natural
		}
		ratio *= unforced*term.unforced + forced
	}
	return ratio
}

func (c *cell) queueDensity(q *queue, failed float64) float64 {
	lead := (c.b - failed) / q.length
	if lead < 0 || lead > queueLeads {
		return 0
	}
	return math.Exp(-lead) / (q.length * c.queueMass(q))
}

// blockerRatio returns that of a backlog's blockers, which may be any of the long
// jobs outside the episode, in any order.
func (s *TransientSampler) blockerRatio(c *cell, b backlog, e *episode) float64 {
	q, long := b.queue, s.long[b.index]
	symmetric := [1 + mostBlockers]float64{1}
	earliest := min(c.b-queueLeads*q.length, c.until-s.longest)
	first := sort.Search(len(long), func(k int) bool { return s.spells[long[k]].failed >= earliest })
	for _, n := range long[first:] {
		job := &s.spells[n]
		if job.failed > c.b {
			break
		}
		s.work++
		if slices.Contains(s.spellsOf(e), n) {
			continue
		}
		k := s.classOf[job.part]
		law := s.classes[k].law
		ratio := (1 - ownBlockerLead) * c.queueDensity(q, job.failed) / q.lasting[k]
		if l := c.level.leads[k]; l != nil && job.done > c.until {
			ratio += ownBlockerLead * l.density(c.a-job.failed, c.a-c.b, c.a) / survival(law.Repair, max(q.length, c.until-job.begun))
		}
		if ratio == 0 {
			continue
		}
		ratio *= q.blockers.chances[job.part] / duration.Rate(law.Life, job.age)
		for m := b.blockers; m > 0; m-- {
			symmetric[m] += symmetric[m-1] * ratio * float64(m)
		}
	}
	return symmetric[b.blockers]
}
