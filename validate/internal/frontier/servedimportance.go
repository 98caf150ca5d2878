package frontier

import (
	"context"
	"slices"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/validate/internal/tree"
)

// ServedImportance returns each part's importance to the weight that is served:
// the mean weight of the nodes that [Solver.Served] counts if the part is up,
// less that if it is down. weights has one for each node. It also returns what
// Served does, but for frequencies. Past the budget the error is [ErrBudget].
//
// A difference below 1e-13 of the weight that is lost anyway reads as 0.
func (s *Solver) ServedImportance(ctx context.Context, parts Parts, weights []float64) (Importance, []Answer, error) {
	if s.net != nil {
		return s.servedImportanceUnderCriterion(ctx, parts, weights)
	}
	sv, err := s.prepareService(ctx)
	if err != nil {
		return Importance{}, nil, err
	}
	values, err := sv.evaluate(parts)
	if err != nil {
		return Importance{}, nil, err
	}
	const serving = 1.0 / 3 // of the time
	left := s.budget
	served, reaches, err := s.serve(progress.Step(ctx, 0, serving), sv, values, &left, district.reach)
	if err != nil {
		return Importance{}, nil, err
	}
	if slices.ContainsFunc(served, func(a Answer) bool { return !a.Exact }) {
		return Importance{}, nil, ErrBudget
	}
	// A node carries its own weight, and that which reaches it from below.
	carried := append(slices.Clone(weights), 0)
	importance, method := make([]float64, len(values)), BySweep
	for i, d := range slices.Backward(sv.districts) {
		// The districts come in reverse, and so must their spans.
		shift := (1 - serving) * (1 - d.span[0] - d.span[1])
		within, err := d.importance(progress.Step(ctx, serving+shift, 1+shift), values, carried, &left)
		if err != nil {
			return Importance{}, nil, err
		}
		within.addTo(importance, served[d.top].Up)
		method = max(method, within.method)
		for j, station := range d.stations {
			if !station.terminal {
				carried[d.top] += reaches[i][j].Up * carried[station.vertex]
			}
		}
	}
	sv.distribute(values, importance)
	return sv.byKind(importance, method), s.ofNodes(served), nil
}

// importance returns, for each part, how much more of the stations' weight is
// joined to the top with the part up than down.
func (d district) importance(ctx context.Context, values []Part, carried []float64, left *Budget) (slopes, error) {
	byTree := func(t *treePlan, ctx context.Context, parts []tree.Part, b *tree.Budget) (slopes, error) {
		weights := make([]float64, len(d.stations))
		for i, s := range d.stations {
			weights[i] = carried[s.vertex]
		}
		importance, err := t.ReachImportance(ctx, parts, weights, b)
		return slopes{terms: t.terms, importance: importance, method: ByTree}, err
	}
	return either(ctx, d.piece, values, left, byTree, func(ctx context.Context) (slopes, bool, error) {
		within, err := d.sweepImportance(ctx, values, carried, left)
		return within, true, err
	})
}

func (d district) sweepImportance(ctx context.Context, values []Part, carried []float64, left *Budget) (slopes, error) {
	w := d.slots
	t, err := d.trail(ctx, values, left, options{
		exactOnly: true, probe: true, everySwitch: true,
		keptBytes: int64(8 * w / stride), layerBytes: int64(8*w*stride + 16),
	})
	if err != nil {
		return slopes{}, err
	}
	waitingAt := d.waiting(t, values, carried)
	importance := make([]float64, len(d.steps))
	// Each state's doom is the mean weight lost by the stations yet to leave.
	doom := make([]float64, t.last)
	err = d.retrace(ctx, t, values, func(k int, later, _ []prospect) {
		m, st := t.moves[k], &d.steps[t.moves[k].step]
		p, waiting, earlier := values[st.part], waitingAt(k), make([]float64, len(m.mass))
		for i, mass := range m.mass[sinks:] {
			var lost [2]float64
			for outcome, chance := range [2]float64{p.Down, p.Up} {
				child := int(m.arcs[2*i+outcome])
				row, own := later[child*w:][:w], doom[child]
				for slot, weight := range waiting[(sinks+i)*w:][:w] {
					if !st.vacates(slot) {
						lost[outcome] += weight * row[slot].down
					}
				}
				for side, x := range st.ends {
					if x.leaves {
						down := inherit(row, t.fates[k][i][outcome][side], doomed).down
						own += carried[d.stations[x.station].vertex] * down
						lost[outcome] += waiting[(sinks+i)*w+int(x.slot)] * down
					}
				}
				lost[outcome] += mass * own
				earlier[sinks+i] += chance * own
			}
			if more := lost[0] - lost[1]; more > 1e-13*lost[0] {
				importance[m.step] += more
			}
		}
		doom = earlier
	})
	return d.bySteps(importance, 0), err
}

func (st *step) vacates(slot int) bool {
	return st.ends[0].leaves && int(st.ends[0].slot) == slot || st.ends[1].leaves && int(st.ends[1].slot) == slot
}

// stride is how many moves share one stored table of waiting weights.
const stride = 8

// waiting returns a function that gives the table before a move. It has a row
// for each state, with an entry for each slot: the weight that has left the
// frontier and shares the fate of the slot's station, times the state's
// probability. The function is to be asked for the moves from last to first.
func (d district) waiting(t *trail, values []Part, carried []float64) func(move int) []float64 {
	var stored [][]float64
	var recent [stride][]float64
	fill := func(from, to int) {
		recent[0] = stored[from/stride]
		for k := from; k < to; k++ {
			recent[k-from+1] = d.hand(t, k, values, carried, recent[k-from], recent[k-from+1])
		}
	}
	stored = append(stored, make([]float64, (sinks+1)*d.slots))
	for k := stride; k < len(t.moves); k += stride {
		fill(k-stride, k-1)
		stored = append(stored, d.hand(t, k-1, values, carried, recent[stride-1], nil))
	}
	return func(k int) []float64 {
		if k == len(t.moves)-1 || k%stride == stride-1 {
			fill(k-k%stride, k)
		}
		return recent[k%stride]
	}
}

// hand returns the waiting weights after move k, in spare if they fit.
func (d district) hand(t *trail, k int, values []Part, carried, waiting, spare []float64) []float64 {
	w, m, st := d.slots, t.moves[k], &d.steps[t.moves[k].step]
	next := slices.Grow(spare[:0], (sinks+m.next)*w)[:(sinks+m.next)*w]
	clear(next)
	for i, mass := range m.mass[sinks:] {
		if mass == 0 {
			continue
		}
		row := waiting[(sinks+i)*w:][:w]
		for outcome, chance := range [2]float64{values[st.part].Down, values[st.part].Up} {
			to := next[int(m.arcs[2*i+outcome])*w:][:w]
			for slot, weight := range row {
				if !st.vacates(slot) {
					to[slot] += chance * weight
				}
			}
			for side, x := range st.ends {
				if !x.leaves {
					continue
				}
				if heir := t.fates[k][i][outcome][side]; heir != stranded {
					to[heir] += chance * (row[x.slot] + mass*carried[d.stations[x.station].vertex])
				}
			}
		}
	}
	return next
}
