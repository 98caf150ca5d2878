// Package progress carries the receiver of a job's progress in its context, so
// that each step can say how far it is without knowing what it is a part of.
// Nothing that is reported affects a result.
package progress

import "context"

type key struct{}

// With returns a context whose steps tell report the share of the job that is
// done, from 0 to 1. A nil report hears nothing.
func With(ctx context.Context, report func(done float64)) context.Context {
	return context.WithValue(ctx, key{}, report)
}

// Report says what share of the context's job is done. A step that ends on
// either its work or its budget gives the greater share. Calls must not overlap,
// and cost as much as a few events.
func Report(ctx context.Context, done float64) {
	if report := receiver(ctx); report != nil && done >= 0 {
		report(min(done, 1))
	}
}

// Step returns the context of a step that takes the job from one share to another.
func Step(ctx context.Context, from, to float64) context.Context {
	report := receiver(ctx)
	if report == nil {
		return ctx
	}
	return With(ctx, func(done float64) { report(from + done*(to-from)) })
}

// Nth is [Step] for step i, from 0, of n equal ones.
func Nth(ctx context.Context, i, n int) context.Context {
	return Step(ctx, float64(i)/float64(n), float64(i+1)/float64(n))
}

// A Sequence is steps that follow each other, and whose lengths are not known.
type Sequence struct {
	ctx     context.Context
	reached float64
}

// NewSequence returns the sequence that makes up the context's job.
func NewSequence(ctx context.Context) *Sequence { return &Sequence{ctx: ctx} }

// Next returns the context of a step that may take a share of what is left. What
// it has not reported by its end is left to the later steps.
func (s *Sequence) Next(share float64) context.Context {
	report, from := receiver(s.ctx), s.reached
	if report == nil {
		return s.ctx
	}
	return With(s.ctx, func(done float64) {
		s.reached = from + done*share*(1-from)
		report(s.reached)
	})
}

func receiver(ctx context.Context) func(float64) {
	report, _ := ctx.Value(key{}).(func(float64))
	return report
}
