package tree

import "context"

// ReachImportance returns, for each part of a rooted graph, how much more of the
// vertices' weight is joined to the root with the part up than down. A difference
// below 1e-13 of the weight that is lost anyway reads as 0.
func (p *Plan) ReachImportance(ctx context.Context, parts []Part, weights []float64, b *Budget) ([]float64, error) {
	prog, ctx, err := p.program(ctx, parts, true, footprint{state: 16, cell: 8, liveCell: 16}, b)
	if err != nil {
		return nil, err
	}
	w := &weighing{parts: parts, weights: weights, waiting: make(map[*step][]float64, len(prog.steps)), descent: newDescent(prog, lost)}
	pace := prog.paced(ctx, 3)
	w.mass, err = prog.masses(pace, parts)
	if err != nil {
		return nil, err
	}
	cells := make([]float64, prog.cells)
	for i := range prog.steps {
		s := &prog.steps[i]
		size := s.states * s.columns()
		w.waiting[s], cells = cells[:size], cells[size:]
		if err := w.hand(pace, s); err != nil {
			return nil, err
		}
	}
	w.doom, w.importance = make([]float64, prog.states), make([]float64, len(parts))
	for i := len(prog.steps) - 1; i >= 0; i-- {
		if err := w.weigh(pace, &prog.steps[i]); err != nil {
			return nil, err
		}
	}
	return w.importance, nil
}

// A weighing finds the mean weight that is lost, going up, and its slopes, going down.
type weighing struct {
	parts   []Part
	weights []float64
	mass    []float64
	// waiting has a row for each state: the inner weight that shares the fate of each
	// column, times the state's mass. The prospects are the slopes in it.
	waiting map[*step][]float64
	*descent
	// doom is the slope in each state's mass, which is the weight lost outside its table.
	doom       []float64
	importance []float64
}

// gather adds a multiple of the waiting weights of a state from below to the row.
func (r *joinRow) gather(waiting []float64, slots []uint8, weight float64) {
	r[stranded] += weight * waiting[stranded]
	for i, slot := range slots {
		*r.slot(slot) += weight * waiting[1+i]
	}
}

// dot returns the weight that is lost of that which waits in a state from below.
func (r *joinRow) dot(waiting []float64, slots []uint8) float64 {
	sum := waiting[stranded] * r[stranded]
	for i, slot := range slots {
		sum += waiting[1+i] * *r.slot(slot)
	}
	return sum
}

// hand finds a step's waiting weights from those below.
func (w *weighing) hand(pace *pace, s *step) error {
	if !s.inner {
		return nil
	}
	out, waitingA, waitingB, next, heirs := w.waiting[s], w.waiting[s.a], w.waiting[s.b], s.next, s.heirs
	width, widthA, widthB, leaving := s.columns(), s.a.columns(), s.b.columns(), s.leaving()
	var row joinRow
	for _, b := range s.blocks {
		if err := pace.pass(&b); err != nil {
			return err
		}
		chance := s.chance(w.parts, b.down, -1)
		for i := int(b.a0); i < int(b.a1); i++ {
			a := chance * of(s.a, w.mass)[i]
			for j := int(b.b0); j < int(b.b1); j++ {
				m := of(s.b, w.mass)[j]
				clear(row[:width+len(leaving)])
				row.gather(waitingA[i*widthA:], s.slotsA, chance*m)
				row.gather(waitingB[j*widthB:], s.slotsB, a)
				to := out[int(next[0])*width:][:width]
				for column := range to {
					to[column] += row[column]
				}
				for n, v := range leaving {
					to[heirs[n]] += row[width+n] + a*m*w.weights[v]
				}
				next, heirs = next[1:], heirs[len(leaving):]
			}
		}
	}
	return nil
}

// weigh passes a step's prospects and dooms to the tables below, and finds the
// importance of its summed parts.
func (w *weighing) weigh(pace *pace, s *step) error {
	if s.source() {
		return nil
	}
	rowsA, rowsB := w.open(s.a), w.open(s.b)
	above, waitingA, waitingB, next, heirs := w.rows[s], w.waiting[s.a], w.waiting[s.b], s.next, s.heirs
	massA, massB, doom, doomA, doomB := of(s.a, w.mass), of(s.b, w.mass), of(s, w.doom), of(s.a, w.doom), of(s.b, w.doom)
	width, widthA, widthB, leaving := s.columns(), s.a.columns(), s.b.columns(), s.leaving()
	// given holds the weight that is lost if each part is up, and if it is down.
	var given [mostOpen][2]float64
	var row joinRow
	for _, b := range s.blocks {
		if err := pace.pass(&b); err != nil {
			return err
		}
		chance, total := s.chance(w.parts, b.down, -1), 0.0
		for i := int(b.a0); i < int(b.a1); i++ {
			for j := int(b.b0); j < int(b.b1); j++ {
				row.load(above[int(next[0])*width:][:width], heirs[:len(leaving)])
				outside := doom[next[0]]
				for n, v := range leaving {
					outside += w.weights[v] * row[width+n]
				}
				next, heirs = next[1:], heirs[len(leaving):]
				inA, inB := row.dot(waitingA[i*widthA:], s.slotsA), row.dot(waitingB[j*widthB:], s.slotsB)
				beyondA := massB[j]*outside + inB
				doomA[i] += chance * beyondA
				doomB[j] += chance * (massA[i]*outside + inA)
				total += massA[i]*beyondA + massB[j]*inA
				row.credit(rowsA[i*widthA:], s.slotsA, chance*massB[j])
				row.credit(rowsB[j*widthB:], s.slotsB, chance*massA[i])
			}
		}
		for i := range s.summed {
			given[i][b.down>>i&1] += total * s.chance(w.parts, b.down, i)
		}
	}
	for i, part := range s.summed {
		if more := given[i][1] - given[i][0]; more > 1e-13*given[i][1] {
			w.importance[part] = more
		}
	}
	w.close(s)
	for _, below := range [2]*step{s.a, s.b} {
		if below.source() {
			w.close(below)
		}
	}
	return nil
}
