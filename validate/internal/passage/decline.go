package passage

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"

	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
	"dessim.example/dessim.git/validate/internal/laws"
)

// A Decline approximates the reliability of a network that loses some parts for
// good, by a separation of time scales. Between two losses the repaired parts
// are taken to be in their long run, so the network fails at the rate f/A of
// what is left. A loss brings it down with the share of A that it takes away.
// The result is a mean over drawn histories of the losses.
type Decline struct {
	histories [][]stage
	// Spread is the relative standard error of the mean life.
	Spread float64
}

// A stage is the time from one loss to the next.
type stage struct{ from, hazard, rate float64 }

const (
	// A history is followed until so little of it survives.
	negligible = 1e-5
	// The most histories give a standard error of about 1%.
	leastHistories, mostHistories = 50, 5000
)

// NewDecline draws histories until it has called solve about so many times.
// Every law must have [laws.Rates]. The draws are the same at every call.
func NewDecline(net *network.Network, solves int, solve func(frontier.Parts) (frontier.Answer, error)) (*Decline, error) {
	var mortal, repaired []laws.Part
	for _, p := range laws.Failing(net) {
		if p.Law.Repair == nil {
			mortal = append(mortal, p)
		} else {
			repaired = append(repaired, p)
		}
	}
	chances, err := laws.LongRun(laws.Only(net, repaired))
	if err != nil {
		return nil, err
	}
	r := &remains{mortal: mortal, chances: chances, solve: solve, known: map[string]frontier.Answer{}}
	d, random := &Decline{}, rand.New(rand.NewPCG(0, 0))
	var lives []float64
	for len(lives) < leastHistories || len(lives) < mostHistories && len(r.known) < solves {
		history, life, err := r.follow(random)
		if err != nil {
			return nil, err
		}
		d.histories, lives = append(d.histories, history), append(lives, life)
	}
	mean, deviation := stat.MeanStdDev(lives, nil)
	d.Spread = stat.StdErr(deviation, float64(len(lives))) / mean
	return d, nil
}

// remains solves what is left of a network without some of its mortal parts.
type remains struct {
	mortal  []laws.Part
	chances frontier.Parts
	solve   func(frontier.Parts) (frontier.Answer, error)
	known   map[string]frontier.Answer
}

// without takes a byte for each mortal part, which is 1 if it is lost.
func (r *remains) without(lost []byte) (frontier.Answer, error) {
	if answer, ok := r.known[string(lost)]; ok {
		return answer, nil
	}
	for i, p := range r.mortal {
		*p.In(r.chances) = frontier.Part{Up: float64(1 - lost[i]), Down: float64(lost[i])}
	}
	answer, err := r.solve(r.chances)
	if err == nil && !answer.Exact {
		err = errors.New("its failure frequency is beyond the budget too")
	}
	r.known[string(lost)] = answer
	return answer, err
}

// follow draws a history, and returns the mean life under it as well.
func (r *remains) follow(random *rand.Rand) (history []stage, life float64, err error) {
	type loss struct {
		at   float64
		part int
	}
	var losses []loss
	for i, p := range r.mortal {
		losses = append(losses, loss{p.Law.Life.Mean * random.ExpFloat64(), i})
	}
	slices.SortFunc(losses, func(a, b loss) int { return cmp.Compare(a.at, b.at) })
	lost, now, before := make([]byte, len(r.mortal)), stage{}, 0.0
	for _, next := range append(losses, loss{at: math.Inf(1)}) {
		left, err := r.without(lost)
		if err != nil {
			return nil, 0, err
		}
		if left.Up == 0 {
			return append(history, stage{now.from, math.Inf(1), 0}), life, nil
		}
		now.rate = max(0, left.Frequency/left.Up)
		now.hazard += max(0, math.Log(before/left.Up))
		history = append(history, now)
		length := next.at - now.from
		if now.rate > 0 {
			life += math.Exp(-now.hazard) * -math.Expm1(-now.rate*length) / now.rate
		} else {
			life += math.Exp(-now.hazard) * length
		}
		now = stage{from: next.at, hazard: now.hazard + now.rate*length}
		if math.Exp(-now.hazard) < negligible {
			break
		}
		lost[next.part], before = 1, left.Up
	}
	return history, life, nil
}

// Reliability returns the chances of no failure by time t, and of one.
func (d *Decline) Reliability(t float64) (up, down float64) {
	for _, h := range d.histories {
		s := h[sort.Search(len(h), func(i int) bool { return h[i].from > t })-1]
		hazard := s.hazard + s.rate*(t-s.from)
		up, down = up+math.Exp(-hazard), down-math.Expm1(-hazard)
	}
	return up / (up + down), down / (up + down)
}
