package service

import (
	"context"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/models/failure"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
)

var windowDowntime = &study.Measure{
	Name: "window_downtime", Family: "From all-up", Unit: study.Time, LowerIsBetter: true,
	Title:      "Mean downtime in the window",
	Definition: "The mean downtime in the [sla] window.",
	Check:      needsWindow, Remark: aboutWindow, Solve: solveWindowDowntime,
	Ceiling: func(p *study.Point, _ study.Key) float64 { return study.Get[slaTerms](p).window },
	Observe: study.By(slaWindow, func(d *downtime, _ *study.Row) study.Sample {
		return study.Sample{Y: max(0, d.total), X: 1, Censored: d.cut}
	}),
}

// isMeanDowntime tells that measure's row from the probabilities that share its experiment.
func isMeanDowntime(r *study.Row) bool { return r.Measure.Unit == study.Time }

// windowRisks returns the risks to a mean downtime, or nil if no row is one.
func windowRisks(ctx context.Context, p *study.Point, rows []*study.Row) study.Risks {
	if !slices.ContainsFunc(rows, isMeanDowntime) {
		return nil
	}
	sla := study.Get[slaTerms](p)
	span := renewal.Span{Length: sla.start + sla.window, FromAllUp: true}
	if p.Run.Stationary {
		span = renewal.Span{Length: sla.window}
	}
	x := study.NewExposure(ctx, p, span)
	return func(r *study.Row, sharp bool) []study.Risk {
		if !isMeanDowntime(r) {
			return nil
		}
		// The cuts would count the visits before a late window as met in it.
		return study.Effect{Shifts: span.Length}.Of(x.Downtime(nil, sharp && span.Length <= 2*sla.window)...)
	}
}

// readExclusion reads sla.exclude_maintenance.
func readExclusion(p *study.Point, v config.Value) bool {
	switch {
	case !v.Bool():
	case len(p.Network.Maintenance) == 0:
		p.Unused(v.Path(), "there is no [[failure.maintenance]]")
	case p.Traits().Rewires:
		v.Invalid("needs to know when maintenance alone brings the network down, and here the links change", "keep the nodes in place, or leave the key out")
	default:
		return true
	}
	return false
}

// A lawProcess is what the process of package failure can do beyond running.
type lawProcess interface {
	Excuse(alone *world.World)
	TrackCauses(changed func()) renewal.CauseTracker
}

// worldAndLaws is [study.Point.NewWorld], with the process that drives its laws.
func worldAndLaws(p *study.Point) (w *world.World, laws lawProcess) {
	w = p.StillWorld()
	for _, q := range p.Processes {
		process := q.New(w)
		w.Add(process)
		if q.Does == study.Fails {
			laws, _ = process.(lawProcess)
		}
	}
	if laws == nil { // there are no laws, so this drives nothing
		laws = failure.New(w, failure.Options{}).(lawProcess)
	}
	return w, laws
}

// contractWorld returns a world that is down when the [sla] counts it so.
func contractWorld(p *study.Point) *world.World {
	if !study.Get[slaTerms](p).excused {
		return p.UpWorld()
	}
	w, laws := worldAndLaws(p)
	laws.Excuse(p.StillWorld())
	return w
}
