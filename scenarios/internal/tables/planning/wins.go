package planning

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/plan"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/uncertainty"
	"dessim.example/dessim.git/scenarios/result"
)

// A contest is what one draw of the uncertain inputs gave.
type contest struct {
	// gains has one for each choice.
	gains   []uncertainty.Sample
	winners []int
	// rough says that some of the winners tie only for lack of precision.
	rough    bool
	warnings result.Warnings
}

// drawChoices judges every choice alone again in each draw, and adds to the
// table how often it wins and the spread of its gain.
func (s *scorer) drawChoices(ctx context.Context, problem *plan.Placement, draws *uncertainty.Draws) error {
	contests := make([]contest, draws.Len())
	err := sideBySide(ctx, len(contests), s.workers, func(draw, _ int) (err error) {
		contests[draw], err = s.inDraw(draws, draw).contest(ctx, problem)
		return err
	})
	if err != nil {
		s.note("The draws of [uncertainty] were interrupted, so there are no wins or spreads.")
		return err
	}
	s.p.Warnings = slices.Concat(s.p.Warnings, draws.Unused())
	wins, rough := make([]float64, len(s.choices)), 0
	for _, c := range contests {
		for _, winner := range c.winners {
			wins[winner] += 1 / float64(len(c.winners))
		}
		if c.rough {
			rough++
		}
		s.p.Warnings = uncertainty.NewWarnings(s.p.Warnings, c.warnings)
	}
	s.note(draws.Remark())
	if rough > 0 {
		s.note(fmt.Sprintf("In %d of the %d draws the best choice was not told from another, and they share that win; "+
			"a smaller run.precision or a larger run.max_events tells more apart.", rough, len(contests)))
	}
	remarked := map[string][]string{}
	for i := range s.plan.Alone {
		choice := &s.plan.Alone[i]
		c := slices.IndexFunc(s.choices, func(known result.Choice) bool { return known.Name == choice.Name && known.Type == choice.Type })
		gains := make([]uncertainty.Sample, len(contests))
		for draw := range contests {
			gains[draw] = contests[draw].gains[c]
		}
		var remark string
		choice.Wins = new(result.Number(wins[c] / float64(len(contests))))
		choice.Spread, remark = draws.Spread(gains, false)
		if choice.Spread == nil {
			s.p.Warn(study.Unseen, "%s", uncertainty.Withheld("the gain of some choice", remark))
		} else if remark != "" {
			remarked[remark] = append(remarked[remark], choice.Name)
		}
	}
	for _, remark := range slices.Sorted(maps.Keys(remarked)) {
		s.note(fmt.Sprintf("For the gain of %s, %s.", firstFew(remarked[remark]), remark))
	}
	return nil
}

// inDraw returns a scorer for one draw. The draws share a budget like the plan's,
// or that of the stated designs if the scenario gives it.
func (s *scorer) inDraw(draws *uncertainty.Draws, draw int) *scorer {
	drawn := s.newScorer(s.goal)
	drawn.method, drawn.workers = s.method, 1
	drawn.budget = draws.Share(planBudget / int64(len(s.choices)+1))
	drawn.read = func(doc *config.Document) (*study.Point, error) { return draws.Read(doc, draw) }
	return drawn
}

func (s *scorer) contest(ctx context.Context, problem *plan.Placement) (c contest, err error) {
	if _, err := s.stage(nil); err != nil {
		return c, err
	}
	sets := problem.Singles()
	readings, err := s.readings(ctx, sets)
	if err != nil {
		return c, err
	}
	for i, r := range readings {
		if r.lacking != "" {
			return c, s.noValue("with "+cmp.Or(s.namesOf(sets[i]), "no candidate")+" added, in a draw of [uncertainty]", r.lacking)
		}
		c.warnings = append(c.warnings, r.warnings...)
	}
	scores, baseline := scoresOf(readings[:len(s.choices)]), readings[len(s.choices)]
	for _, score := range scores {
		gain := problem.Gain(score, baseline.Score)
		c.gains = append(c.gains, uncertainty.Sample{Value: gain.Value, Noise: gain.Stderr, Blind: gain.Vague, Kind: uncertainty.LessCertain(score.Kind, baseline.Kind)})
	}
	c.winners, c.rough = problem.Winners(scores)
	return c, nil
}
