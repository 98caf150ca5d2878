package exact

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"sync"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/validate/internal/frontier"
	"dessim.example/dessim.git/validate/internal/laws"
	"dessim.example/dessim.git/validate/internal/markov"
)

// Options limit a [Solver]. A zero field takes its default.
type Options struct {
	// Memory is how many bytes one method may use; 1 GiB by default.
	Memory int64
	// Workers is how many processors it may use; all by default. No answer
	// depends on it.
	Workers int
	// Stationary has times count from a random instant of the long run, and not
	// from all-up. A network that is down then has its first failure at time 0.
	Stationary bool
}

// A Solver answers questions about one network, and keeps the work that they
// share. It is safe for concurrent use. Times are in the unit of the laws, and
// count from a moment at which every part is up, unless the options say otherwise.
//
// A method that takes a list answers in the same order. With an error it may
// return the first few answers.
type Solver struct {
	// net is the given network, less any standby that changes nothing.
	net, given *network.Network
	options    Options
	// handled is for the network with perfect coverage, where net's is not and
	// there is no standby. Otherwise it is nil.
	handled *Solver

	// constant is the chance of being up if no law can change it, or nil.
	constant *probability

	prepared     memo[*frontier.Solver]
	fullChain    memo[*markov.Full]
	firstFailure memo[*markov.FirstFailure]
	steady       memo[steadyState]
	factors      [2]memo[*factors] // with chains, and without
	served       memo[[]probability]
	withoutSets  memo[*Solver]
	counts       memo[[]*big.Int]
}

// New returns a solver for the network, which must not change while it is in
// use. The error matches [errors.ErrUnsupported] if the network has a feature
// that no method covers, and [ErrBudget] if it is too large even to take in.
func New(net *network.Network, options Options) (*Solver, error) {
	// Up to this size the lists of parts are small, and a closed form may do.
	const small = 500_000
	if size := len(net.Nodes) + len(net.Links); size > small && !(frontier.Budget{Memory: options.Memory}).Admits(size) {
		return nil, ErrBudget
	}
	if err := frontier.CheckIndices(net); err != nil {
		return nil, err
	}
	if err := cmp.Or(net.Within(laws.Evaluated|network.ImperfectCoverage|network.Spares|network.PlannedOutages|network.PlannedRenewal, "the exact calculation"), checkStandby(net)); err != nil {
		return nil, err
	}
	if len(net.Maintenance) > 0 {
		return newMaintained(net, options)
	}
	s := &Solver{net: withoutHotSpares(net), given: net, options: options}
	structure, handled, unusable := laws.NewStructure(net), laws.Handled(s.net), laws.Failing(net)
	for _, set := range s.net.Standby {
		unusable = append(unusable, laws.InStandby(net, set)...)
	}
	var err error
	switch {
	case !structure.Survives(nil):
		s.constant = &probability{method: byStructure, down: 1}
	case structure.Survives(unusable) && (handled == s.net || laws.NeedsNoNode(net)):
		s.constant = &probability{method: byStructure, up: 1}
	}
	if handled != s.net && len(handled.Standby) == 0 {
		s.handled, err = New(handled, options)
	}
	return s, err
}

// A memo keeps a result, unless its computation was interrupted.
type memo[T any] struct {
	mu    sync.Mutex
	known bool
	value T
	err   error
}

func (m *memo[T]) get(ctx context.Context, compute func() (T, error)) (T, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.known {
		m.value, m.err = compute()
		m.known = ctx.Err() == nil
	}
	return m.value, m.err
}

// Up to a few calls of the frontier engine each have the whole budget. More share
// theirs, so that a curve or an integral takes at most about as long.
const fewCalls, sharedWork = 3, 1_200_000_000

// budget returns that of each of so many calls.
func (s *Solver) budget(calls int) frontier.Budget {
	budget := frontier.Budget{Memory: s.options.Memory, Workers: s.options.Workers}
	if calls > fewCalls {
		budget.Work = sharedWork / int64(calls)
	}
	return budget
}

// frontier returns the frontier engine for about so many calls.
func (s *Solver) frontier(ctx context.Context, calls int) (*frontier.Solver, error) {
	prepare := func() (*frontier.Solver, error) { return frontier.Prepare(ctx, s.net, s.budget(calls)) }
	if calls > fewCalls {
		return prepare()
	}
	return s.prepared.get(ctx, prepare)
}

// solves returns the engine's Solve for about so many calls, in the form that package laws takes.
func (s *Solver) solves(ctx context.Context, calls int) (func(frontier.Parts) (frontier.Answer, error), error) {
	if s.handled != nil {
		solve, err := s.handled.solves(ctx, calls)
		return s.covering(solve), err
	}
	if calls > fewCalls {
		sequence, err := frontier.NewSequence(ctx, s.net, s.budget(calls), calls)
		return sequence.Solve, err
	}
	engine, err := s.frontier(ctx, calls)
	nextStep := progress.About(ctx, calls)
	return func(parts frontier.Parts) (frontier.Answer, error) { return engine.Solve(nextStep(), parts) }, err
}

// productForm returns the engine and the long run of independent parts.
func (s *Solver) productForm(ctx context.Context) (*frontier.Solver, frontier.Parts, error) {
	parts, err := laws.LongRun(s.net)
	if err != nil {
		return nil, parts, err
	}
	engine, err := s.frontier(ctx, 1)
	return engine, parts, err
}

// coupled reports whether a queue or standby makes the parts depend on each other.
func (s *Solver) coupled() bool { return len(s.net.Standby) > 0 || laws.Queues(s.net) }

// wholeChain returns the chain over all states.
func (s *Solver) wholeChain(ctx context.Context) (*markov.Full, error) {
	return s.fullChain.get(ctx, func() (*markov.Full, error) { return markov.NewFull(ctx, s.net, s.chainBudget()) })
}

func (s *Solver) chainBudget() markov.Budget { return markov.Budget{Memory: s.options.Memory} }

var errSpares = errors.New("spares wait for others to fail, so parts are not independent")

// coupling explains a chain's error where it was the only method left.
func (s *Solver) coupling(err error) error {
	switch {
	case err == nil || !s.coupled():
		return err
	case laws.Queues(s.net):
		return fmt.Errorf("%w, and %w", laws.ErrQueues, err)
	}
	return fmt.Errorf("%w, and %w", errSpares, err)
}

// needsClock refuses a question about the network's history if some part has
// none, because it is drawn afresh at each observation.
func (s *Solver) needsClock() error {
	for _, p := range laws.Failing(s.net) {
		if p.Law.Life == nil && p.Law.Availability > 0 && p.Law.Unavailability > 0 {
			return fmt.Errorf("%s has a bare availability, and so no clock", p.Name(s.net))
		}
	}
	return nil
}

// alternating lists the features under which a part with exponential rates
// alternates between two states and takes its members with it at once.
const alternating = network.FailingNodes | network.Gateways | network.SharedRisks | network.Crews | laws.AnyLaw | network.AnyCriterion

func checkTimes(times ...float64) error {
	for _, t := range times {
		if !(t >= 0) || math.IsInf(t, 1) {
			return fmt.Errorf("the time %g is not a finite number from 0 up", t)
		}
	}
	return nil
}
