package rare

import (
	"math"
	"slices"
	"sort"

	"dessim.example/dessim.git/sim"
)

// A TransientSampler draws the samples of a [Transient]. It belongs to one goroutine.
type TransientSampler struct {
	*history
	aims []aim
	// causes holds, for each member of each aim, its addition or −1.
	causes []int
	asks   []Ask
	sums   []float64
	// observe, if set, is given each draw's values that are not 0.
	observe func(ask int, weight, value float64)
	// These are for the density: the episodes of the aims, and what a member adds.
	chosen []int32
	terms  []memberTerm
}

// NewSampler returns a sampler for one goroutine.
func (t *Transient) NewSampler() *TransientSampler {
	return &TransientSampler{history: t.newHistory(), asks: t.Asks, sums: make([]float64, len(t.Asks))}
}

// A cell is a short time in a target, in which a cut is to be down.
type cell struct {
	*target
	cut   int32
	index float64
	// a and b are its ends, and until is a with the level's hold.
	a, b, until float64
}

func (g *target) cell(cut int32, index, cells float64) cell {
	width := (g.to - g.from) / cells
	a := g.from + index*width
	return cell{target: g, cut: cut, index: index, a: a, b: min(a+width, g.to), until: a + g.level.hold}
}

// An aim is an outage that a draw forces.
type aim struct {
	cell
	// causes is the place of its first member's. Its blockers are the additions
	// from the first to the last.
	causes, firstBlocker, lastBlocker int
}

// Sample returns a weighted sum for each ask, and the sum of the weights. Their
// means are the ask's value and 1. The sums hold until the next call.
// It tells spend of its work, and gives up, reporting false, if that does.
func (s *TransientSampler) Sample(seeds sim.Seeds, spend func(events int64) bool) (sums []float64, total float64, ok bool) {
	// No work is left over from whichever sample this goroutine drew last.
	s.forget()
	s.random, s.work = seeds.Stream("rare", 0), 0
	clear(s.sums)
	offset, draws := s.random.Float64(), float64(s.draws)
	for k := range s.draws {
		// Systematic sampling gives each way its share of every sample.
		picks := s.wayPicks.sums
		at := (float64(k+1) - offset) / draws * picks[len(picks)-1]
		if !s.aimAt(s.ways[sort.SearchFloat64s(picks, at)]) {
			continue
		}
		if !s.run(spend) {
			return nil, 0, false
		}
		if s.spoilt || !s.hit() {
			continue
		}
		// The density is +Inf, or NaN, if what was forced cannot happen by itself.
		weight := 1 / s.density()
		if !(weight > 0) {
			continue
		}
		total += weight / draws
		s.tally(weight)
	}
	s.pay(spend)
	return s.sums, total, true
}

func (s *TransientSampler) tally(weight float64) {
	if len(s.outages) == 0 {
		return
	}
	s.work += int64(len(s.asks)) / 2
	for i, a := range s.asks {
		value := a.read(s.From, s.rounding, s.outages)
		s.sums[i] += weight / float64(s.draws) * value
		if s.observe != nil && value > 0 {
			s.observe(i, weight, value)
		}
	}
}

// aimAt picks what a draw forces. It reports false if that cannot be done.
func (s *TransientSampler) aimAt(w way) bool {
	s.aims, s.causes, s.added = s.aims[:0], s.causes[:0], s.added[:0]
	for range w.outages {
		g := w.target
		if g == nil {
			g = s.pickTarget(w.outages)
		}
		n, _ := g.cuts.pick(&s.random)
		cut := int32(n)
		cells, backlog := g.cells(cut), noBacklog[0]
		if w.outages == 1 {
			backlog = s.pickBacklog(g.level.backlogsOf(cut))
		}
		if !s.force(g.cell(cut, math.Floor(s.random.Float64()*cells), cells), backlog) {
			return false
		}
	}
	return true
}

func (s *TransientSampler) pickTarget(outages int) *target {
	left, picked := s.random.Float64(), s.levels[0]
	for _, l := range s.levels {
		if left >= 0 {
			picked, left = l, left-l.chances[outages]
		}
	}
	k, _ := picked.picks.pick(&s.random)
	return picked.targets[k]
}

func (s *TransientSampler) pickBacklog(all []backlog) (picked backlog) {
	left := s.random.Float64()
	for _, b := range all {
		if left >= 0 {
			picked, left = b, left-b.chance
		}
	}
	return picked
}

// The chances that a crewed member of a backlog, and a blocker, has the lead of
// its own repair and not that of the queue.
const ownMemberLead, ownBlockerLead = 0.2, 0.3

// leadShares returns the chances that a member is left to itself, and that it is
// forced with a lead of its own. Otherwise it has the queue's.
//
// A draw that leaves a member to itself mostly counts 0, and the variance that
// this adds is wanted; see [unlistedShare].
func (c *cell) leadShares(class *class, k int32, q *queue) (unforced, own float64) {
	const least, most = 0.04, 0.9
	if class.once {
		return least, 1 - least
	}
	queued, leads := q != nil && class.crewed, c.level.leads[k]
	if class.discrete || leads == nil && !queued {
		return 1, 0
	}
	chance, own := c.touch(class, k, c.b-c.a), 1.0
	if queued {
		chance, own = max(chance, c.classes[k].rate*q.length), ownMemberLead
	}
	if leads == nil {
		own = 0
	}
	unforced = min(max(1.5*chance, least), most)
	return unforced, (1 - unforced) * own
}

// force adds the failures that bring a cut down in a cell.
func (s *TransientSampler) force(c cell, b backlog) bool {
	a := aim{cell: c, causes: len(s.causes)}
	for _, i := range s.cuts[c.cut] {
		k := s.classOf[i]
		class, ok := s.classes[k], true
		var at float64
		s.work += 3
		unforced, own := c.leadShares(class, k, b.queue)
		switch u := s.random.Float64(); {
		case u < unforced:
			s.causes = append(s.causes, -1)
			continue
		case class.once:
			at = class.lifeWithin(c.to-class.holdup, c.classes[k].down, &s.random)
		case u < unforced+own || b.queue == nil || !class.crewed:
			at, ok = s.ownLead(&c, c.level.leads[k], class.holdup)
		default:
			at = s.queueLead(&c, b.queue)
		}
		if !ok {
			return false
		}
		s.causes = append(s.causes, len(s.added))
		s.added = append(s.added, addition{part: i, at: at, least: class.holdup, until: c.until, spell: -1})
	}
	a.firstBlocker = len(s.added)
	for range b.blockers {
		if !s.block(&c, b.queue) {
			return false
		}
	}
	a.lastBlocker = len(s.added)
	s.aims = append(s.aims, a)
	return true
}

// block adds a job that is longer than the queue.
func (s *TransientSampler) block(c *cell, q *queue) (ok bool) {
	i, _ := q.blockers.pick(&s.random)
	job := addition{part: int32(i), least: q.length, spell: -1}
	if s.random.Float64() >= ownBlockerLead {
		job.at, ok = s.queueLead(c, q), true
	} else if l := c.level.leads[s.classOf[i]]; l != nil {
		job.at, ok = s.ownLead(c, l, 0)
		job.until = c.until
	}
	s.added = append(s.added, job)
	return ok
}

// ownLead returns a time of failure from 0 on whose spell starts by the cell's end.
func (s *TransientSampler) ownLead(c *cell, l *leads, holdup float64) (at float64, ok bool) {
	lead, ok := l.draw(c.a-c.b, c.a-holdup, &s.random)
	return max(0, c.a-holdup-lead), ok
}

// queueLeads is how many times its length a queue's leads can be.
const queueLeads = 12

// queueLead returns one that is an exponential time before the cell's end.
func (s *TransientSampler) queueLead(c *cell, q *queue) float64 {
	return max(0, c.b+q.length*math.Log1p(-s.random.Float64()*c.queueMass(q)))
}

func (c *cell) queueMass(q *queue) float64 { return -math.Expm1(-min(c.b/q.length, queueLeads)) }

// hit reports whether the history has all that was aimed at, and lists those
// episodes. A draw that misses counts for nothing, so the density need not cover it.
func (s *TransientSampler) hit() bool {
	s.chosen = s.chosen[:0]
	for k := range s.aims {
		n := s.episodeOf(&s.aims[k])
		if n < 0 || slices.Contains(s.chosen, n) || len(s.aims) > 1 && !s.episodes[n].alone {
			return false
		}
		s.chosen = append(s.chosen, n)
	}
	return true
}

// episodeOf returns the episode that an aim brought about, or −1. A member that
// was left to itself takes part with one of its spells in the cell, at random.
func (s *TransientSampler) episodeOf(a *aim) int32 {
	spells := make([]int32, 0, 16)
	for k, i := range s.cuts[a.cut] {
		if cause := s.causes[a.causes+k]; cause >= 0 {
			spells = append(spells, s.added[cause].spell)
		} else if in := s.spellsIn(i, &a.cell); len(in) > 0 {
			spells = append(spells, in[s.random.IntN(len(in))])
		} else {
			return -1
		}
	}
	for _, job := range s.added[a.firstBlocker:a.lastBlocker] {
		if job.spell < 0 || slices.Contains(spells, job.spell) {
			return -1
		}
	}
	for n := range s.episodes {
		if e := &s.episodes[n]; e.cut == a.cut && slices.Equal(s.spellsOf(e), spells) {
			if first, last := a.cellsOf(e, a.cells(a.cut)); first <= a.index && a.index <= last {
				return int32(n)
			}
		}
	}
	return -1
}

// spellsIn returns a part's spells that start by a cell's end and outlast its hold.
func (h *history) spellsIn(part int32, c *cell) []int32 {
	all := h.lives[part].spells
	first := sort.Search(len(all), func(k int) bool { return h.spells[all[k]].done > c.until })
	last := first
	for last < len(all) && h.spells[all[last]].start <= c.b {
		last++
	}
	return all[first:last]
}

// cellsOf returns the first and the last cell in which an episode counts. The
// first is the greater if there is none.
func (g *target) cellsOf(e *episode, cells float64) (first, last float64) {
	end := e.end - g.level.hold
	if e.start > g.to || end <= g.from || e.end <= e.start {
		return 1, 0
	}
	if cells == 1 {
		return 0, 0
	}
	perTime := cells / (g.to - g.from)
	return min(max(0, math.Floor((e.start-g.from)*perTime)), cells-1), min(math.Floor((end-g.from)*perTime), cells-1)
}
