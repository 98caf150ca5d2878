package radio

import (
	"math"

	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/scenarios/internal/study"
)

// perDirection makes a Solve function from one that answers for a reception.
func perDirection(answer func(s *settings, r radio.Reception) *study.Answer) solver {
	return perRow(2, func(p *study.Point, index int, _ float64) *study.Answer {
		return answer(settingsOf(p), settingsOf(p).radio.Path(p.Network, index/2).Receptions[index%2])
	})
}

func decibels(ratio float64) float64 { return 10 * math.Log10(ratio) }

var (
	solveReceivedPower = perDirection(func(s *settings, r radio.Reception) *study.Answer {
		return study.Exact(closedForm, s.options.Station.SensitivityDBm+decibels(r.Signal.Mean))
	})

	solveRiceFactor = perDirection(func(_ *settings, r radio.Reception) *study.Answer {
		return study.Exact(closedForm, decibels(r.Signal.K))
	})

	solveSINR = perDirection(func(_ *settings, r radio.Reception) *study.Answer {
		interference := 0.0
		for _, other := range r.Interferers {
			interference += other.Mean
		}
		return study.Exact(closedForm, decibels(r.Signal.Mean/interference))
	})
)

func solveCause(cause int) solver {
	return withinBudget(perDirection(func(_ *settings, r radio.Reception) *study.Answer {
		var chances [causes]float64
		chances[weak], chances[drowned] = describe(r).Causes()
		return study.Exact("Rician outage", chances[cause])
	}))
}
