package frontier

import (
	"context"

	"dessim.example/dessim.git/internal/progress"
)

// setUpShare is the most of a first call's progress that goes to the searches for
// orders and trees. Their budgets take a few seconds, and that of a solve about ten.
const setUpShare = 0.25

// byEdges returns a function that gives the context for setting up each list of edges in turn.
func byEdges(ctx context.Context, lists [][]edge) (next func(edges []edge) context.Context) {
	left := 0
	for _, edges := range lists {
		left += len(edges)
	}
	return func(edges []edge) context.Context {
		share := float64(len(edges)) / float64(left)
		left -= len(edges)
		return progress.Next(ctx, share)
	}
}

// apportion gives each piece its span of a call's progress, by its cost.
func apportion(pieces []*piece) {
	// No piece takes longer than the budget allows.
	cost := func(p *piece) float64 { return min(p.cost, defaultWork/10) + 1 }
	total, done := 0.0, 0.0
	for _, p := range pieces {
		total += cost(p)
	}
	for _, p := range pieces {
		p.span = [2]float64{done / total, (done + cost(p)) / total}
		done += cost(p)
	}
}

// A pace reports the progress of one sweep.
type pace struct {
	// before has, for each step and the end, a guess at the states of all earlier layers.
	before []float64
	// share was reported at that step.
	share float64
	step  int
	// unreported is the work since then.
	unreported int
}

// due counts some work, in words of states, and says whether it is time for a report.
func (r *pace) due(work int) bool {
	const reportedWork = 4000
	r.unreported += work
	if r.unreported < reportedWork {
		return false
	}
	r.unreported = 0
	return true
}

// report is told the share of the budget that is spent. Once states are pruned, all
// the layers that remain take equally long.
func (r *pace) report(ctx context.Context, p *piece, step int, pruned bool, spent float64) {
	if r.before == nil {
		r.before = p.statesBefore()
	}
	if pruned {
		r.share += (1 - r.share) * float64(step-r.step) / float64(len(p.steps)-r.step)
	} else {
		r.share = max(spent, r.before[step]/r.before[len(p.steps)])
	}
	r.step = step
	progress.Report(ctx, r.share)
}

// A retracing reports the progress of passes over the record of a sweep.
type retracing struct {
	pace
	ctx context.Context
	// done and total count states.
	done, total int
}

// advance counts the states of one move, and returns the context's error.
func (r *retracing) advance(states int) error {
	r.done += states
	if r.due(states) {
		progress.Report(r.ctx, float64(r.done)/float64(r.total))
	}
	return r.ctx.Err()
}

func (p *piece) statesBefore() []float64 {
	before, taken, width := make([]float64, len(p.steps)+1), [256]bool{}, 0
	for i, st := range p.steps {
		before[i+1] = before[i] + growth[min(width, hopelessSlots)]
		for _, x := range st.ends {
			if st.sets >= 0 || taken[x.slot] != x.leaves {
				continue
			}
			taken[x.slot] = !x.leaves
			if x.leaves {
				width--
			} else {
				width++
			}
		}
	}
	return before
}
