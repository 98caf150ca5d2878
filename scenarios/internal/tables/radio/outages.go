package radio

import (
	"context"
	"slices"

	"dessim.example/dessim.git/models/radio"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/mobility"
	"dessim.example/dessim.git/sim/stats"
)

var outageMeasures = []*study.Measure{
	{
		Name: "path_loss", Family: "Radio", Unit: "dB", Each: "link", Scale: stats.Real, LowerIsBetter: true,
		Title:      "Path loss",
		Definition: "A link's 802.16 path loss, before shadowing.",
		Check:      study.All(needsWiMAX, needsFadingLinks), Rows: eachFadingLink, Solve: solvePathLoss,
	},
	{
		Name: "link_outage", Family: "Radio", Each: "link", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Link outage",
		Definition: "The chance that a fade or interference puts a link out in either direction.",
		Check:      study.All(needsFading, needsFadingLinks), Rows: eachFadingLink, Solve: solveLinkOutage,
		Observe: study.By(drawnFades, func(f *fadeCounts, r *study.Row) study.Sample { return study.Ratio(f.out[r.Index], f.observations) }),
	},
	{
		Name: "link_outage_independent", Family: "Radio", Each: "link", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Link outage with independent terms",
		Definition: "link_outage as Dominiak et al. approximate it, taking a weak signal and interference to be independent.",
		Check:      study.All(needsWiMAX, needsFadingLinks), Rows: eachFadingLink, Solve: solveIndependentOutage,
	},
	{
		Name: "mean_link_outage", Family: "Radio", Scale: stats.Probability, LowerIsBetter: true,
		Title:      "Mean link outage",
		Definition: "The mean link_outage of the listed links that fade and the pairs within range, pooled over placements.",
		Check:      study.All(needsFading, needsLinksInRange), Solve: solveMeanOutage,
		Observe: study.By(drawnFades, func(f *fadeCounts, _ *study.Row) study.Sample { return study.Ratio(f.outInRange, f.inRange) }),
	},
}

func needsWiMAX(p *study.Point) *study.Refusal {
	if settingsOf(p).Model != radio.WiMAX {
		return &study.Refusal{Problem: "belongs to the 802.16 radio", Remedy: `set model = "802.16" under [radio]`}
	}
	return nil
}

func needsFading(p *study.Point) *study.Refusal {
	if !settingsOf(p).fading() {
		return &study.Refusal{Problem: "needs a radio that fades", Remedy: `set model = "shadowing", "802.16" or "formula" under [radio]`}
	}
	return nil
}

func needsFadingLinks(p *study.Point) *study.Refusal {
	if len(eachFadingLink(p)) == 0 {
		return &study.Refusal{
			Problem: "has a row for each lasting link with no law of its own, and there is none",
			Remedy:  "list such a link; for random or moving nodes, ask for mean_link_outage",
		}
	}
	return nil
}

// countedLinks returns the network's links that mean_link_outage averages.
func countedLinks(p *study.Point) []int {
	return slices.DeleteFunc(fadingLinks(p), func(link int) bool {
		length, _ := fixedLength(p, link)
		return link >= settingsOf(p).written && !radio.Within(length, settingsOf(p).Range) || absent(p, link)
	})
}

func needsLinksInRange(p *study.Point) *study.Refusal {
	if mobility.Of(p).Process.New == nil && len(countedLinks(p)) == 0 {
		return &study.Refusal{Problem: "has no link to average: none is in range, or each has a law of its own", Remedy: "list a link with no law, or raise the range"}
	}
	return nil
}

func eachFadingLink(p *study.Point) []study.Key {
	return slices.DeleteFunc(study.EachLink(p), func(k study.Key) bool { return !settingsOf(p).fades(k.Index) || absent(p, k.Index) })
}

// absent reports whether a plan has yet to add one of the network's links, or an end of it.
func absent(p *study.Point, link int) bool {
	l := &p.Network.Links[link]
	return slices.ContainsFunc(p.Absent, func(part world.Part) bool {
		return part == world.Link(link) || part == world.Node(int(l.From)) || part == world.Node(int(l.To))
	})
}

// fadeCounts counts the outages seen: of each of the network's links, and of
// all the links in range together.
type fadeCounts struct {
	observations, inRange, outInRange float64
	out                               []float64
}

// drawnFades draws real fades, with or without radio.outage_time.
var drawnFades = &study.Experiment[fadeCounts]{Name: "fades", Design: designFades}

func designFades(ctx context.Context, p *study.Point, rows []*study.Row) study.Design[fadeCounts] {
	if design, chosen := forcedFades(ctx, p, rows); chosen {
		return design
	}
	return watchChannel(p, rows, len(p.Network.Links), (*fadeCounts).observe)
}

// watchChannel designs an experiment in which nothing fails, and observe draws
// fades and counts so many kinds of outage.
func watchChannel(p *study.Point, rows []*study.Row, kinds int, observe func(*fadeCounts, *settings, *world.World, *radio.Channel)) study.Design[fadeCounts] {
	s := settingsOf(p)
	alone := inRangeOnly(p, s.bareFades())
	window, setup := mobility.Window(alone, rows)
	alone.Processes = alone.Processes[:len(alone.Processes)-1] // each worker adds its own channel
	worker := func() func(*study.Trial, func(*fadeCounts)) {
		w := alone.NewWorld()
		c, seen := s.radio.NewChannel(w), fadeCounts{out: make([]float64, kinds)}
		w.Add(c)
		forget := func() {
			clear(seen.out)
			seen = fadeCounts{out: seen.out}
		}
		return func(t *study.Trial, emit func(*fadeCounts)) {
			forget()
			look := func() {
				seen.observations++
				observe(&seen, s, w, c)
				t.Heed(w)
			}
			window.Sample(t, w, look, func() {
				emit(&seen)
				forget()
			})
		}
	}
	return study.Design[fadeCounts]{Setup: setup, Worker: worker}
}

func (f *fadeCounts) observe(s *settings, w *world.World, c *radio.Channel) {
	f.count(s, w, c, func(link int) float64 { return study.Indicator(!c.Works(link)).Y }, 1)
}

// count draws the outage of each link that fades, and adds it with a weight.
func (f *fadeCounts) count(s *settings, w *world.World, c *radio.Channel, outage func(link int) float64, weight float64) {
	for link := range w.Links() {
		if !w.Usable(world.Link(link)) || !s.fades(link) { // only absent parts are held
			continue
		}
		out := weight * outage(link)
		if link < len(f.out) {
			f.out[link] += out
		}
		if link < s.written || radio.Within(c.Length(link), s.Range) {
			f.inRange, f.outInRange = f.inRange+weight, f.outInRange+out
		}
	}
}
