// Package progress carries the receiver of a job's progress in its context, so
// that each step can say how far it is without knowing what it is a part of.
// Nothing that is reported affects a result.
package progress

import "context"

type key struct{}

// A job is what a context's steps report to.
type job struct {
	report func(done float64)
	// reached is the share that was last reported, and taken that which the steps
	// from [Next] have used up.
	reached, taken float64
}

func jobOf(ctx context.Context) *job {
	j, _ := ctx.Value(key{}).(*job)
	return j
}

// With returns a context whose steps tell report the share of the job that is
// done, from 0 to 1. A nil report hears nothing.
func With(ctx context.Context, report func(done float64)) context.Context {
	if report == nil {
		return context.WithValue(ctx, key{}, (*job)(nil))
	}
	return context.WithValue(ctx, key{}, &job{report: report})
}

// Report says what share of the context's job is done. A step that ends on
// either its work or its budget gives the greater share. Calls must not overlap,
// and cost as much as a few events.
func Report(ctx context.Context, done float64) {
	if j := jobOf(ctx); j != nil && done >= 0 {
		j.reach(min(done, 1))
	}
}

// reach reports a share of what is not taken.
func (j *job) reach(done float64) {
	j.reached = j.taken + done*(1-j.taken)
	j.report(j.reached)
}

// Step returns the context of a step that takes the job from one share to another.
func Step(ctx context.Context, from, to float64) context.Context {
	j := jobOf(ctx)
	if j == nil {
		return ctx
	}
	return With(ctx, func(done float64) { j.reach(from + done*(to-from)) })
}

// Nth is [Step] for step i, from 0, of n equal ones.
func Nth(ctx context.Context, i, n int) context.Context {
	return Step(ctx, float64(i)/float64(n), float64(i+1)/float64(n))
}

// Next returns the context of a step of unknown length, which may take a share of
// what is left of the job. What it has not reported by its end is left to the later
// steps, for which that rest is the whole job.
func Next(ctx context.Context, share float64) context.Context {
	j := jobOf(ctx)
	if j == nil {
		return ctx
	}
	from := j.reached
	j.taken = from
	return With(ctx, func(done float64) {
		j.taken = from + done*share*(1-from)
		j.reach(0)
	})
}

// About returns a function that ends one step and gives the context of the next, of
// about n equal ones. Where there are more, each takes a share of the last tenth.
func About(ctx context.Context, n int) (next func() context.Context) {
	const expected = 0.9
	before := func(i int) float64 {
		if i <= n {
			return expected * float64(i) / float64(max(1, n))
		}
		return 1 - (1-expected)*float64(max(1, n))/float64(i)
	}
	begun := 0
	return func() context.Context {
		begun++
		step := Step(ctx, before(begun-1), before(begun))
		Report(step, 0)
		return step
	}
}
