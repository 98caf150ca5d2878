package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mathext"

	"dessim.example/dessim.git/internal/rare"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim"
)

const rareMethod = "importance sampling"

// PatientEvents is the most that plain simulation may need, which take some
// seconds, before outages count as rare. It chooses a method, and moves no interval.
const PatientEvents = 1e8

// Patience returns [PatientEvents], or what the point's budget leaves of them.
func Patience(p *Point) float64 { return min(PatientEvents, float64(p.Run.MaxEvents)) }

// InverseError returns 1 over the relative standard error that a run needs for both
// its precision and a verdict. A verdict is taken at about twice as many standard
// errors as the usual interval.
func InverseError(p *Point) float64 {
	return max(mathext.NormalQuantile((1+p.Run.Confidence)/2)/p.Run.Precision, 4/p.Run.Tolerance)
}

// Quick returns the events of plain simulation that are not worth saving: those
// of a fifth of a second. Where forcing would take a process from its description,
// a plain run also tests that, so it is given its [Patience].
func Quick(p *Point) float64 {
	const quickEvents = 4e6
	if slices.ContainsFunc(p.Processes, Process.BeyondLaws) {
		return Patience(p) / 4
	}
	return min(quickEvents, Patience(p)/4)
}

// RareSeeds returns the seeds of a point's pilots and searches.
func RareSeeds(p *Point) sim.Seeds { return sim.Seeds{Seed: uint64(p.Seed)}.Derive("rare events") }

// RareBudget returns the events that a search for a proposal may take.
func RareBudget(p *Point) int64 { return min(rare.MaxEvents, p.Run.MaxEvents/4) }

// Forced returns the setup of an experiment that uses importance sampling, and
// notes on its rows what that leaves aside.
func Forced(p *Point, rows []*Row) Setup {
	for _, r := range rows {
		if p.Run.Horizon > 0 || !math.IsNaN(p.Run.Warmup) {
			r.Note("%s has no use for run.horizon or run.warmup", rareMethod)
		}
	}
	return Setup{Method: rareMethod, Basis: OnDescription, Shape: fmt.Sprint(RareBudget(p))}
}

// Effort returns the events that a method takes to reach the point's precision and a
// verdict, if a standard error as large as the value takes so many.
func Effort(p *Point, events float64) float64 { return InverseError(p) * InverseError(p) * events }

// WorthSnapshots reports whether snapshots should take the place of a method with
// so much [Effort]. They take more for granted, so that must be slow, and they far quicker.
func WorthSnapshots(p *Point, other, own float64) bool {
	const gain = 4
	return other > Patience(p) && other > gain*own
}

// Unforced says on the rows why importance sampling, which was wanted, cannot
// be used. The sequel continues the note.
func Unforced(p *Point, rows []*Row, why error, sequel string) {
	for _, r := range rows {
		r.Note("%s (%v), so this is plain simulation%s", unforcedNote, why, sequel)
		if p.Run.RareEvents == "on" {
			r.Warn(Unused, `run.rare_events is "on", but no rare-event method applies (%v), so the simulation is plain; remove the key.`, why)
		}
	}
}

const unforcedNote = "no rare-event method applies"

// Unsampled adds to [Unforced] why snapshots cannot be used either.
func Unsampled(rows []*Row, why error) {
	for _, r := range rows {
		if slices.ContainsFunc(r.notes, isUnforced) && !slices.ContainsFunc(r.notes, func(note string) bool { return strings.Contains(note, why.Error()) }) {
			r.Note("snapshots do not apply either (%v)", why)
		}
	}
}

func isUnforced(note string) bool { return strings.HasPrefix(note, unforcedNote) }

// WithdrawUnforced undoes [Unforced], for a row that another method serves.
func (r *Row) WithdrawUnforced() {
	r.notes = slices.DeleteFunc(slices.Clone(r.notes), isUnforced)
	r.warnings = slices.DeleteFunc(slices.Clone(r.warnings), isUnused)
}

// warnOfNoMethod warns if importance sampling was asked for, and none of the
// runs that sampled anything had such a method to try.
func warnOfNoMethod(p *Point, runs []*run) {
	var sampled *Row
	for _, r := range runs {
		for _, row := range r.rows {
			declined := slices.ContainsFunc(row.warnings, isUnused)
			if row.method == rareMethod || declined {
				return
			}
			if row.fixed == nil && r.total.Replications > 0 {
				sampled = row
			}
		}
	}
	if sampled != nil && p.Run.RareEvents == "on" {
		sampled.Warn(Unused, `run.rare_events is "on", but no rare-event method serves %s here, so the simulation is plain; remove the key.`, sampled.Measure.Name)
	}
}

func isUnused(w result.Warning) bool { return w.Code == string(Unused) }
