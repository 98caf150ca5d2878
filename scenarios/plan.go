package scenarios

import (
	"context"
	"time"

	"dessim.example/dessim.git/scenarios/internal/campaign"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/planning"
	"dessim.example/dessim.git/scenarios/result"
)

// Plan answers the scenario's [plan] table: what to add or change, or how to set some
// keys. The document has no rows; it holds a Plan or, with a sweep, Plans.
//
// If ctx ends first, Plan returns what is known so far, marked as interrupted,
// together with the context's error.
func Plan(ctx context.Context, s *Scenario, o Options) (*result.Document, error) {
	s, err := s.with(ctx, o)
	if err != nil {
		return nil, err
	}
	start, doc := time.Now(), s.document()
	doc.Measures = nil // a plan has only its objectives
	// A mistake at the last point should not wait for the work on the others.
	for i := range s.Points() {
		if i > 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		p, err := s.point(i)
		if err == nil {
			err = s.atPoint(i, planning.Check(p, s.read))
		}
		if err != nil {
			return nil, err
		}
	}
	for i := 0; i < s.Points() && err == nil; i++ {
		how := planning.Options{Workers: o.workers(), Read: s.read}
		if o.Progress != nil {
			how.Progress = func(done float64) {
				o.Progress((float64(i)+done)/float64(s.Points()), func() *result.Document { return new(*doc) })
			}
		}
		err = s.planPoint(ctx, i, how, doc)
	}
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	doc.Cost.Seconds = time.Since(start).Seconds()
	return doc, err
}

// planPoint adds the plan of point i to doc.
func (s *Scenario) planPoint(ctx context.Context, i int, how planning.Options, doc *result.Document) error {
	p, err := s.point(i)
	if err != nil {
		return err
	}
	advice, err := planning.Advise(ctx, p, how)
	for k := range advice.Maps {
		advice.Maps[k].Point = s.sweep.Values(i)
	}
	campaign.Point{Maps: advice.Maps, Notes: advice.Notes, Warnings: advice.Warnings, Events: advice.Events}.AddTo(doc)
	if advice.Plan != nil {
		doc.Measures = described(doc.Measures, p, study.FindMeasure(p.Models, p.Root.Get("plan").Get("objective")))
	}
	if len(doc.Swept) == 0 {
		doc.Plan = advice.Plan
	} else if advice.Plan != nil {
		advice.Plan.Point = s.sweep.Values(i)
		doc.Plans = append(doc.Plans, *advice.Plan)
	}
	return s.atPoint(i, err)
}
