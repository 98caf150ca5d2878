package rare

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dessim.example/dessim.git/internal/duration"
)

// A queue is a length of time for which long jobs may keep the crews busy. They
// are an octave apart.
type queue struct {
	length float64
	// blockers picks the part whose job it is. Busy is roughly the chance that
	// one has been under way for so long.
	blockers discrete
	busy     float64
	// lasting holds, for each class, the chance that a repair takes so long.
	lasting []float64
}

// A backlog is a way in which a cut comes to be down with crews: its members fail
// over a queue's length, and wait for each other or for blockers, which are jobs
// outside the cut. The first of each cut's has no queue: every member is down for
// about its own repair.
type backlog struct {
	queue    *queue
	index    int // of the queue
	blockers int
	chance   float64
	// down and ends are like [masses], over the rates of the crewed members.
	down, ends float64
}

var noBacklog = []backlog{{chance: 1}}

func (l *level) backlogsOf(cut int32) []backlog {
	if l.backlogs == nil {
		return noBacklog
	}
	return l.backlogs[cut]
}

const mostBlockers = 4

func (t *Transient) listQueues() {
	length, rates := math.Inf(1), make([]float64, len(t.classes))
	for k, c := range t.classes {
		if c.crewed {
			length, rates[k] = min(length, c.law.Repair.Mean), c.rate(0, t.horizon)
		}
	}
	for ; length <= t.horizon; length *= 2 {
		q, busy := queue{length: length, lasting: make([]float64, len(t.classes))}, make([]float64, len(t.classes))
		for k, c := range t.classes {
			if c.crewed {
				q.lasting[k], busy[k] = survival(c.law.Repair, length), rates[k]*t.beyond(c, length)
			}
		}
		chances := make([]float64, len(t.classOf))
		for i, k := range t.classOf {
			if c := t.classes[k]; c.crewed && q.lasting[k] > 0 {
				chances[i] = busy[k] + rates[k]*length*q.lasting[k]
			}
			q.busy += busy[k]
		}
		if !(floats.Sum(chances) > 1e-100) {
			return
		}
		q.blockers = newDiscrete(hedged(chances))
		t.queues = append(t.queues, q)
	}
}

// beyond returns the mean time for which a repair has been under way for longer than x.
func (t *Transient) beyond(c *class, x float64) float64 {
	return min(duration.Excess(c.law.Repair, x), t.horizon*survival(c.law.Repair, x))
}

func (t *Transient) listBacklogs(l *level) {
	if len(t.queues) == 0 {
		return
	}
	// served holds the time for which each class holds a crew beyond each queue.
	served := make([][]float64, len(t.queues))
	for n, q := range t.queues {
		served[n] = make([]float64, len(t.classes))
		for k, c := range t.classes {
			if c.crewed {
				served[n][k] = t.beyond(c, q.length+l.hold)
			}
		}
	}
	l.backlogs = make([][]backlog, len(t.cuts))
	for n := range t.cuts {
		l.backlogs[n] = withChances(t.backlogsOf(l, n, served))
	}
}

func (t *Transient) backlogsOf(l *level, cut int, served [][]float64) []backlog {
	var crewed []int32
	own, otherEndings := 1.0, 0.0
	for _, i := range t.cuts[cut] {
		k := t.classOf[i]
		switch leads := l.leads[k]; {
		case t.classes[k].crewed && leads == nil:
			crewed, own = append(crewed, k), 0
		case t.classes[k].crewed:
			crewed, own = append(crewed, k), own*leads.lasting*min(leads.rest, t.horizon)
		case leads != nil:
			otherEndings += 1 / leads.rest
		}
	}
	all, crews := []backlog{{down: own, ends: own * l.endings[cut]}}, t.system.crews
	for n := range t.queues {
		q := &t.queues[n]
		slices.SortFunc(crewed, func(a, b int32) int { return cmp.Or(cmp.Compare(served[n][b], served[n][a]), cmp.Compare(a, b)) })
		for blockers := max(0, crews-len(crewed)+1); blockers <= min(crews, mostBlockers); blockers++ {
			if blockers > 0 && q.length < l.hold/2 {
				break
			}
			down := math.Pow(min(1, q.busy), float64(blockers)) / math.Gamma(float64(blockers+1))
			for place, k := range crewed {
				if place < crews-blockers {
					down *= served[n][k]
				} else {
					down *= min(q.length, t.classes[k].law.Life.Mean)
				}
			}
			// Blockers that are often there need no forcing.
			const often = 0.2
			b := backlog{queue: q, index: n, blockers: blockers, down: down, ends: down * (1/q.length + otherEndings)}
			if q.busy > often {
				b.blockers = 0
			}
			all = append(all, b)
		}
	}
	return all
}

// withChances drops the backlogs that do not matter, and gives the rest their chances.
func withChances(all []backlog) []backlog {
	const leastShare, leastOwn = 1e-4, 0.3
	var sum masses
	for _, b := range all {
		sum = masses{sum.down + b.down, sum.ends + b.ends}
	}
	if !(sum.down > 0 && sum.ends > 0) {
		return noBacklog
	}
	var kept []backlog
	var shares []float64
	for k, b := range all {
		if share := b.down/sum.down + b.ends/sum.ends; k == 0 || share > leastShare {
			kept, shares = append(kept, b), append(shares, math.Sqrt(share))
		}
	}
	floats.Scale((1-leastOwn)/floats.Sum(shares), shares)
	shares[0] += leastOwn
	for k := range kept {
		kept[k].chance = shares[k]
	}
	return kept
}
