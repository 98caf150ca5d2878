package planning

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"dessim.example/dessim.git/internal/progress"
	"dessim.example/dessim.git/scenarios/internal/plan"
)

// A pass is one derivative pass: at a set, for some candidates that might join it.
type pass struct {
	at      plan.Set
	joining []int
	// sets and scores are what it found.
	sets   []plan.Set
	scores []plan.Score
}

// passes covers the sets with few passes. A round's sets differ by one candidate
// from what they have in common, and so take one.
func (s *scorer) passes(sets []plan.Set) (passes []*pass) {
	count := map[int]int{}
	for _, set := range sets {
		for _, c := range set {
			count[c]++
		}
	}
	byKey := map[string]*pass{}
	for _, set := range sets {
		candidates, _ := s.split(set)
		at, joining := set, []int(nil)
		if len(candidates) > 0 {
			rarest := slices.MinFunc(candidates, func(c, d int) int { return cmp.Or(count[c]-count[d], d-c) })
			if count[rarest] < len(sets) {
				at, joining = slices.DeleteFunc(slices.Clone(set), func(c int) bool { return c == rarest }), []int{rarest}
			}
		}
		key := fmt.Sprint(at)
		if byKey[key] == nil {
			byKey[key] = &pass{at: at}
			passes = append(passes, byKey[key])
		}
		byKey[key].joining = append(byKey[key].joining, joining...)
	}
	return passes
}

// derive scores those of the sets that derivative passes can. Once a pass is
// beyond the solver's budget, no other round tries one.
func (s *scorer) derive(ctx context.Context, sets []plan.Set) error {
	passes := s.passes(sets)
	var failed atomic.Bool
	metered, spent := progress.Metered(ctx)
	err := sideBySide(ctx, len(passes), s.workers, func(i, _ int) error {
		p := passes[i]
		candidates, options := s.split(p.at)
		stage, err := s.stage(options)
		if err != nil || stage.slopes() == nil || failed.Load() {
			return err
		}
		if p.joining == nil && len(sets) > 1 {
			return nil // one design of many, which solving serves as well
		}
		var from tangent
		err = s.job(metered, func(ctx context.Context) (err error) {
			from, err = stage.slopes().at(ctx, stage.without(candidates))
			return err
		})
		if err != nil {
			failed.Store(true)
			return ctx.Err()
		}
		p.sets, p.scores = append(p.sets, p.at), append(p.scores, from.score())
		for _, c := range p.joining {
			if score, precise := from.with(stage.p.Absent[c]); precise {
				p.sets, p.scores = append(p.sets, p.at.With(c)), append(p.scores, score)
			}
		}
		return nil
	})
	if failed.Load() && err == nil {
		// Which of the others had ended by then depends on the workers, so none counts.
		return s.giveUpSlopes()
	}
	designs := 0
	for _, p := range passes {
		for k, set := range p.sets {
			if _, known := s.known[fmt.Sprint(set)]; !known {
				s.known[fmt.Sprint(set)] = reading{Score: p.scores[k]}
				designs++
			}
		}
	}
	work := spent.Load() + int64(len(passes))*solveCost(s.p)/4
	s.jobs, s.solving = s.jobs+int64(len(passes)), s.solving+work
	s.charge(len(passes), designs, 0, work)
	return err
}

func (s *scorer) giveUpSlopes() error {
	s.bySlopes = false
	stage, err := s.stage(nil)
	if err == nil && s.slowed != nil {
		s.economise(stage, s.known[fmt.Sprint(plan.Set{})])
		s.slowed()
	}
	return err
}
