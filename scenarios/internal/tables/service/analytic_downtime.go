package service

import (
	"errors"
	"math"

	"dessim.example/dessim.git/internal/solve/laws"
	"dessim.example/dessim.git/internal/solve/markov"
	"dessim.example/dessim.git/scenarios/internal/study"
)

var solveIntervalAvailability = analytic(problem.intervalAvailability)

func (q problem) intervalAvailability(rows []*study.Row) error {
	if q.answerConstant(rows) {
		return nil
	}
	if laws.Queues(q.net) {
		return q.queueCurve(rows, (*markov.Full).IntervalAvailability)
	}
	course, err := q.course(integralSolves + 20*len(rows))
	if err != nil {
		return err
	}
	for _, r := range rows {
		if r.At == 0 {
			answer, err := course.At(0)
			if err != nil {
				return err
			}
			frontierChance(answer).answer(r)
			continue
		}
		up, down, err := course.Shares(r.At)
		if err != nil {
			return err
		}
		within(byIntegral, up.Value, down.Value, up.Error).answer(r)
	}
	return nil
}

// A downtimeLimit is a window of time and the downtime allowed in it.
type downtimeLimit struct{ start, window, limit float64 }

// solveDowntime returns the Solve of the chance that the downtime stays within
// each row's limit or, with exceeds, that it does not.
func solveDowntime(exceeds bool, limitOf func(*study.Point, *study.Row) downtimeLimit) solveFunc {
	return analytic(func(q problem, rows []*study.Row) error {
		keeps, err := q.downtime(len(rows))
		for i := 0; err == nil && i < len(rows); i++ {
			c := chance{method: byStructure, up: 1}
			if l := limitOf(q.p, rows[i]); l.limit < l.window {
				c, err = keeps(l)
				if err != nil {
					break
				}
			}
			if exceeds {
				c = c.complement()
			}
			c.answer(rows[i])
		}
		return err
	})
}

// downtime returns the chance of keeping a limit that is less than its window.
func (q problem) downtime(calls int) (func(downtimeLimit) (chance, error), error) {
	if c, ok := q.constant(); ok {
		return func(downtimeLimit) (chance, error) { return c, nil }, nil
	}
	if !laws.Repaired(q.net) {
		course, err := q.course(calls)
		// The one outage never ends, so it must not begin before this time.
		return func(l downtimeLimit) (chance, error) {
			answer, err := course.At(math.Nextafter(l.start+l.window-l.limit, 0))
			return frontierChance(answer), err
		}, err
	}
	parts := laws.Failing(q.net)
	failure, repair, exponential := laws.Rates(parts[0].Law)
	if len(parts) > 1 || !exponential || parts[0].Holdup > 0 {
		return nil, errors.New("with repair, the law of downtime is known only for a single exponential part")
	}
	return func(l downtimeLimit) (chance, error) {
		if failure*l.window > 1e6 {
			return chance{}, errors.New("the window holds over a million failures, too many to sum over")
		}
		kept, broken := laws.Downtime(failure, repair, l.start, l.window, l.limit)
		return chance{"Poisson sum", kept, broken, 0}, nil
	}, nil
}
