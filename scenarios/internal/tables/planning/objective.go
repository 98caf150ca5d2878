package planning

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/plan"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/result"
	"dessim.example/dessim.git/sim/stats"
)

// An objective is one row of one measure.
type objective struct {
	measure *study.Measure
	key     study.Key
	// at is where the scenario asks for it.
	at config.Value
	// refused, if set, says why the point cannot give it.
	refused string
}

// readObjective needs the whole point, so it cannot be part of reading it.
func readObjective(p *study.Point) (objective, error) {
	t := study.Get[settings](p).table
	o := objective{at: t.Get("objective")}
	named := study.FindMeasure(p.Models, o.at)
	if named.Curve == "" {
		t.Refuse("with "+named.Name+", which is not a curve", "at")
	}
	if named.Each == "" {
		t.Refuse("with "+named.Name+", which has no row for each part", "of")
	}
	want := study.Key{Of: t.Get("of").ID()}
	if named.Curve == "time" && t.Has("at") {
		want.At = t.Get("at").Duration()
		p.Run.Times = []float64{want.At}
	} else {
		want.At = t.Get("at").Float()
	}
	o.measure = p.Available(o.at)
	if t.Err() != nil {
		return o, t.Err()
	}
	keys := keysOf(p, o.measure)
	switch i := slices.IndexFunc(keys, func(k study.Key) bool { return sameKey(k, want) }); {
	case t.Has("at", "of") && i >= 0:
		o.key = keys[i]
	case t.Has("of"):
		t.Get("of").Invalid("is not a row of "+named.Name, "name a "+named.Each+" that it reports, by its identity")
	case t.Has("at"):
		t.Get("at").Invalid("is not a row of "+named.Name, "give a "+named.Curve+" at which it is read")
	case len(keys) == 1:
		o.key = keys[0]
	case named.Each != "":
		o.at.Fail(fmt.Sprintf("%s has a value for each %s", named.Name, named.Each), "say which, with plan.of")
	default:
		o.at.Fail(fmt.Sprintf("%s has a value for each %s", named.Name, named.Curve), "say which, with plan.at")
	}
	return o, t.Err()
}

func keysOf(p *study.Point, m *study.Measure) []study.Key {
	if m.Rows == nil {
		return []study.Key{{}}
	}
	return m.Rows(p)
}

func sameKey(a, b study.Key) bool {
	return a.Of == b.Of && math.Abs(a.At-b.At) <= 1e-9*math.Abs(a.At)
}

func (a *adviser) ranking() plan.Objective {
	return plan.Objective{LowerIsBetter: a.measure.LowerIsBetter, Probability: a.measure.Scale == stats.Probability, BlindTie: a.warnOfBlindTie}
}

// heading returns a plan that names the objective and has no advice yet.
func (o objective) heading(p *study.Point) *result.Plan {
	m := o.measure.Describe()
	heading := &result.Plan{Objective: m.Name, Of: o.key.Of, Better: m.Better, Status: result.Complete, Covers: p.Covers(o.measure)}
	heading.Unit = strings.Replace(m.Unit, study.Time, p.Root.TimeUnit(), 1)
	if m.Curve != "" {
		heading.At = new(result.Number(o.key.At))
	}
	return heading
}
