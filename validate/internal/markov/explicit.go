package markov

import (
	"context"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/laws"
)

// A State is one of a [Full] chain's, spelt out.
type State struct {
	Up bool
	// Unhandled and Waiting are among the Failed, and Waiting is in the order of
	// the queue. Spares work and are not in use.
	Failed, Unhandled, Waiting, Spares []laws.Part
	// Stages lists the parts that are not waiting and whose present activity has several.
	Stages []Stage
	// Start is the chance of starting in it.
	Start float64
}

// A Stage says how far a part has got with an Activity: "life", "travel" or
// "repair". Number counts from 1.
type Stage struct {
	Part       laws.Part
	Activity   string
	Number, Of int
}

// A Transition is a change of one part, between two of [Full.Explicit]'s states.
type Transition struct {
	From, To int
	Rate     float64
	Part     laws.Part
	Event    Event
}

// Len returns the number of states.
func (f *Full) Len() int { return len(f.states) }

// Explicit spells the chain out, with its states in the order of [Full.Stationary].
func (f *Full) Explicit() (states []State, transitions []Transition) {
	s, number := f.system, make(map[state]int, len(f.states))
	for i, x := range f.states {
		number[x] = i
	}
	for i := range f.states {
		states = append(states, s.spell(&f.states[i]))
		for _, step := range s.steps(nil, &f.states[i]) {
			transitions = append(transitions, Transition{i, number[step.to], s.rates[step.rate], s.parts[step.part].Part, step.event})
		}
	}
	for _, start := range f.g.start {
		states[start.state].Start = start.chance
	}
	return states, transitions
}

// Readable returns the numbers of the states in the order in which to show
// them: by how many parts have failed, from the state with every part new.
func (f *Full) Readable() []int {
	order := make([]int, len(f.states))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int {
		a, b := &f.states[i], &f.states[j]
		if more := bits.OnesCount32(a.failed) - bits.OnesCount32(b.failed); more != 0 {
			return more
		}
		return compareStates(a, b)
	})
	return order
}

func (s *system) spell(x *state) State {
	list := func(parts set) (list []laws.Part) {
		for ; parts != 0; parts &= parts - 1 {
			list = append(list, s.parts[bits.TrailingZeros32(parts)].Part)
		}
		return list
	}
	spelt := State{Up: s.isUp(x), Failed: list(x.failed), Unhandled: list(x.unhandled), Spares: list(s.idle(x) &^ x.failed)}
	for _, i := range x.queue() {
		spelt.Waiting = append(spelt.Waiting, s.parts[i-1].Part)
	}
	for i := range s.parts {
		p := &s.parts[i]
		switch number := x.stage(p) + 1; {
		case x.failed>>i&1 == 0:
			if p.life > 1 {
				spelt.Stages = append(spelt.Stages, Stage{p.Part, "life", number, p.life})
			}
		case p.travel+p.repair <= 1 || slices.Contains(spelt.Waiting, p.Part):
		case number <= p.travel:
			spelt.Stages = append(spelt.Stages, Stage{p.Part, "travel", number, p.travel})
		default:
			spelt.Stages = append(spelt.Stages, Stage{p.Part, "repair", number - p.travel, p.repair})
		}
	}
	return spelt
}

// Count returns the number of states of a network's [Full] chain without
// building it, or nil where no formula gives that. Its error says why there is
// no chain of any size.
func Count(net *network.Network) (*big.Int, error) {
	parts, err := partsOf(net)
	if err != nil || len(net.Standby) > 0 {
		return nil, err
	}
	count, queueing := big.NewInt(1), int64(0)
	queues := laws.Queues(net)
	for _, p := range parts {
		failed := max(1, p.travel+p.repair)
		if p.Law.Uncovered > 0 && p.Law.Uncovered < 1 {
			failed *= 2
		}
		switch {
		case !queues || p.repair == 0 || p.Kind == laws.Group:
			count.Mul(count, big.NewInt(int64(p.life+failed)))
		case p.life+failed > 2 || p.Law.Priority != 0:
			return nil, nil
		default:
			queueing++
		}
	}
	// The crews are on any set of parts, and the others wait in any order.
	ways, term := big.NewInt(1), big.NewInt(1)
	for k := int64(1); k <= queueing; k++ {
		term.Mul(term, big.NewInt(queueing-k+1))
		if k <= int64(net.Crews) {
			term.Quo(term, big.NewInt(k))
		}
		ways.Add(ways, term)
	}
	return count.Mul(count, ways), nil
}

// Distributions returns each state's probability at each time, from all-up. It
// is for small chains, whose matrices it squares: a time is a sum of powers of
// two of a brief step, and a rest. Nothing is subtracted, so no rates are too
// far apart.
func (f *Full) Distributions(ctx context.Context, times []float64) ([][]float64, error) {
	g, n := f.g, f.g.states()
	start := make([]float64, n)
	for _, s := range g.start {
		start[s.state] = s.chance
	}
	step := math.Ldexp(1, -math.Ilogb(max(slices.Max(g.exit), 1e-200))-1)
	at, steps, most := make([][]float64, len(times)), make([]float64, len(times)), 0.0
	for i, t := range times {
		at[i], steps[i] = g.advance(start, math.Mod(t, step)), min(math.Floor(t/step), math.MaxFloat64)
		most = max(most, steps[i])
	}
	power, square := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
	for i := 0; i < n && most > 0 && ctx.Err() == nil; i++ {
		from := make([]float64, n)
		from[i] = 1
		power.SetRow(i, g.advance(from, step))
	}
	_, squarings := math.Frexp(most)
	for done := 0; done < squarings && ctx.Err() == nil; done++ {
		progress.Report(ctx, float64(done)/float64(squarings))
		for i := range at {
			if math.Mod(steps[i], 2) == 1 {
				next := make([]float64, n)
				mat.NewVecDense(n, next).MulVec(power.T(), mat.NewVecDense(n, at[i]))
				at[i] = next
			}
			steps[i] = math.Floor(steps[i] / 2)
		}
		square.Mul(power, power)
		power, square = square, power
		for i := range n { // or the rounding of each sum would double every time
			floats.Scale(1/floats.Sum(power.RawRowView(i)), power.RawRowView(i))
		}
	}
	return at, ctx.Err()
}

// advance returns a distribution a time later, by uniformisation. In that time
// no state may be left more than once on average.
func (g *generator) advance(from []float64, t float64) []float64 {
	sum, term, next := slices.Clone(from), slices.Clone(from), make([]float64, len(from))
	rate := slices.Max(g.exit)
	for k := 1.0; k <= g.reach(1); k++ {
		clear(next)
		for s, p := range term {
			p *= t / k
			next[s] += p * (rate - g.exit[s])
			for _, m := range g.moves[g.first[s]:g.first[s+1]] {
				next[m.target()] += p * g.rates[m.rate()]
			}
		}
		term, next = next, term
		floats.Add(sum, term)
	}
	floats.Scale(1/floats.Sum(sum), sum)
	return sum
}
