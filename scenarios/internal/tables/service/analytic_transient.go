package service

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/solve/frontier"
	"dessim.example/dessim.git/internal/solve/laws"
	"dessim.example/dessim.git/internal/solve/markov"
	"dessim.example/dessim.git/scenarios/internal/study"
)

var (
	solveMTFF              = analytic(problem.meanToFirstFailure)
	solveReliability       = analytic(problem.reliability)
	solvePointAvailability = analytic(problem.pointAvailability)
)

// integralSolves is about how many values a smooth integrand needs.
const integralSolves = 400

// course returns the network's chance of being up over time.
func (q problem) course(calls int) (*laws.Course, error) {
	if err := laws.FromAllUp(q.net); err != nil {
		return nil, err
	}
	solve, err := q.solves(calls)
	if err != nil {
		return nil, err
	}
	// A small network can afford the many steps of an empirical law.
	links := float64(1 + len(q.net.Links))
	return laws.NewCourse(q.net, int(min(200_000, max(2*integralSolves, 5e7/(links*links)))), solve)
}

func (q problem) firstFailure() (*markov.FirstFailure, error) {
	return study.Memo(q.p, func() (*markov.FirstFailure, error) { return markov.NewFirstFailure(q.ctx, q.net, q.chainBudget()) })
}

func timesOf(rows []*study.Row) []float64 {
	times := make([]float64, len(rows))
	for i, r := range rows {
		times[i] = r.At
	}
	return times
}

// answerConstant answers every row if the network is never or always up.
func (q problem) answerConstant(rows []*study.Row) bool {
	c, ok := q.constant()
	for i := 0; ok && i < len(rows); i++ {
		c.answer(rows[i])
	}
	return ok
}

func answerCurve(rows []*study.Row, curve []markov.Probability) {
	for i, p := range curve {
		chainChance(p).answer(rows[i])
	}
}

func (q problem) pointAvailability(rows []*study.Row) error {
	if q.answerConstant(rows) {
		return nil
	}
	if laws.Queues(q.net) {
		return q.queueCurve(rows, (*markov.Full).PointAvailability)
	}
	course, err := q.course(len(rows))
	if err != nil {
		return err
	}
	for _, r := range rows {
		answer, err := course.At(r.At)
		if err != nil {
			return err
		}
		frontierChance(answer).answer(r)
	}
	return nil
}

func (q problem) queueCurve(rows []*study.Row, read func(*markov.Full, context.Context, []float64) ([]markov.Probability, error)) error {
	chain, err := q.fullChain()
	if err != nil {
		return queueing(err)
	}
	curve, err := read(chain, q.ctx, timesOf(rows))
	answerCurve(rows, curve)
	return queueing(err)
}

func (q problem) reliability(rows []*study.Row) error {
	if q.answerConstant(rows) {
		return nil
	}
	if once := laws.WithoutRepair(q.net); once != nil {
		q.net = once
		return q.pointAvailability(rows)
	}
	chain, err := q.firstFailure()
	if err == nil {
		var curve []markov.Probability
		curve, err = chain.Reliability(q.ctx, timesOf(rows))
		answerCurve(rows, curve)
	}
	if err == nil {
		return nil
	}
	guess, err := q.approximate(rows, err)
	for i := 0; err == nil && i < len(rows); i++ {
		up, down := guess.reliability(rows[i].At)
		rows[i].Answer = study.Approximation(guess.method, up)
		rows[i].Answer.Rest = down
	}
	return err
}

func (q problem) meanToFirstFailure(rows []*study.Row) error {
	r := rows[0]
	if c, ok := q.constant(); ok {
		r.Answer = study.Exact(byStructure, c.up/c.down) // 0 or infinite
		return nil
	}
	if once := laws.WithoutRepair(q.net); once != nil {
		q.net = once
		return q.lifetime(r)
	}
	chain, err := q.firstFailure()
	if err == nil {
		var mean float64
		mean, err = chain.Mean(q.ctx)
		if err == nil {
			r.Answer = study.Exact(byChain, mean)
			return nil
		}
	}
	guess, err := q.approximate(rows, err)
	if err == nil {
		r.Answer = study.Approximation(guess.method, guess.mean)
	}
	return err
}

func (q problem) lifetime(r *study.Row) error {
	course, err := q.course(integralSolves)
	if err != nil {
		return err
	}
	life, err := course.Lifetime()
	switch {
	case err != nil:
		return err
	case life.Exact():
		r.Answer = study.Exact(byIntegral, life.Value)
	case life.Error < life.Value:
		r.Answer = study.Bounds(byIntegral, life.Value-life.Error, life.Value+life.Error)
		overBudget(r)
	default:
		return frontier.ErrBudget
	}
	return nil
}

// An approximation stands in for the chain's time to first failure.
type approximation struct {
	method, caveat string
	mean           float64
	reliability    func(t float64) (up, down float64)
}

// approximate is given the reason why there is no chain. Only size excuses an
// approximation: one that dropped wear-out or a queue would mislead.
func (q problem) approximate(rows []*study.Row, noChain error) (approximation, error) {
	switch {
	case laws.Queues(q.net):
		return approximation{}, queueing(noChain)
	case !errors.Is(noChain, markov.ErrTooLarge):
		return approximation{}, noChain
	}
	guess, err := study.Memo(q.p, q.approximation)
	if err != nil {
		return guess, fmt.Errorf("%w; as for an approximation, %w", noChain, err)
	}
	for _, r := range rows {
		r.Note("%v; %s", noChain, guess.caveat)
	}
	return guess, nil
}

func (q problem) approximation() (approximation, error) {
	if !slices.ContainsFunc(laws.Failing(q.net), func(p laws.Part) bool { return p.Law.Repair == nil }) {
		s, err := q.cycle()
		mean := s.up / s.frequency
		return approximation{"exponential at the mean up time", "the approximation is close while outages are short and rare", mean, func(t float64) (up, down float64) {
			return math.Exp(-t / mean), -math.Expm1(-t / mean)
		}}, err
	}
	solve, err := q.solves(laws.HazardSolves)
	if err != nil {
		return approximation{}, err
	}
	hazard, err := laws.NewHazard(q.net, solve)
	if err != nil {
		return approximation{}, err
	}
	const caveat = "with unrepaired parts the approximation is rough, and tends to be low"
	return approximation{"failure rate while up", caveat, hazard.Mean(), hazard.Reliability}, nil
}
