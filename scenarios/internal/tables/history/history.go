package history

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/survival"
	"dessim.example/dessim.git/scenarios/internal/tables/failure"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
	"dessim.example/dessim.git/scenarios/result"
)

// A history is a log as it bears on a network. Once made it is read-only, and
// points share it. Its slices by part are indexed by [world.Part].
type history struct {
	kind    outagelog.Kind
	records int
	window
	confidence float64
	// resolution is the time between two looks, or 0.
	resolution float64

	// net is the network that was observed. Its gateways are those that hide parts.
	net     *network.Network
	linkIDs []string
	// bearers counts the nodes that have each id or label.
	bearers map[string]int
	// absent marks the parts that were not there, and recorded says whether any node, and any link, has a record.
	absent   []bool
	recorded [2]bool
	// silent marks the parts with no record, and service has the time for which each was there.
	silent  []bool
	service []span
	// timelines hold what the log says of each part, and events the same in order of time.
	timelines [][]outagelog.Change
	events    []event
	watches   []watch

	by string
	// listed has the classes that the log itself gives, by [identify].
	listed   map[[3]string]string
	classes  []*class
	byKey    map[classKey]*class
	outliers []result.FitOutlier

	windowNote, notes, doubts []string
}

func kindOf(part world.Part) int {
	if part.IsLink() {
		return 1
	}
	return 0
}

func partsOf(net *network.Network) iter.Seq[world.Part] {
	return func(yield func(world.Part) bool) {
		for i := range net.Nodes {
			if !yield(world.Node(i)) {
				return
			}
		}
		for i := range net.Links {
			if !yield(world.Link(i)) {
				return
			}
		}
	}
}

func (h *history) note(format string, arguments ...any) {
	h.notes = append(h.notes, fmt.Sprintf(format, arguments...))
}

func (h *history) doubt(format string, arguments ...any) {
	h.doubts = append(h.doubts, fmt.Sprintf(format, arguments...))
}

// name returns what a scenario may call a part: a node's label if that means no other, and else the id.
func (h *history) name(part world.Part) string {
	if part.IsLink() {
		return h.linkIDs[part.Index()]
	}
	n := h.net.Nodes[part.Index()]
	if label := n.Tags["label"]; label != "" && h.bearers[label] == 1 {
		return label
	}
	return n.ID
}

func readLog(p *study.Point, s *settings) (*outagelog.Log, error) {
	files := s.source.Files()
	switch {
	case s.table.Err() != nil:
		return nil, s.table.Err()
	case s.table.Has("snapshots"):
		directed := slices.ContainsFunc(p.Network.Links, func(l network.Link) bool { return l.OneWay })
		return outagelog.ReadSnapshots(files, s.Options, formats.Options{Directed: directed})
	}
	return outagelog.Read(files, s.Options)
}

func newHistory(p *study.Point, s *settings) (*history, error) {
	log, err := readLog(p, s)
	if err != nil {
		return nil, err
	}
	h := &history{
		kind: log.Kind, records: log.Records, window: window{unit: s.Unit}, confidence: p.Run.Confidence, resolution: log.Step,
		by: s.By, listed: map[[3]string]string{}, byKey: map[classKey]*class{}, notes: log.Notes, doubts: log.Doubts,
	}
	if log.Kind == outagelog.Lives {
		s.table.Refuse("for a list of lives", "from", "to", "gaps", "built", "retired", "by", "lag", "ignore")
		h.fitLives(log.Lives)
		return h, s.table.Err()
	}
	h.window = s.window(log)
	if s.table.Err() != nil {
		return nil, s.table.Err()
	}
	h.describeWindow(s, log)
	series, err := h.locate(p, s, log)
	if err != nil {
		return nil, err
	}
	if h.makeClasses(s.table.Get("by")); s.table.Err() != nil {
		return nil, s.table.Err()
	}
	if log.Kind == outagelog.Snapshots {
		h.timelines = h.fromSnapshots(log, series)
		h.limitToService(s)
		h.order()
		h.fitSnapshots(log.Taken)
		h.findOutliers()
	} else {
		h.timelines = h.merged(series)
		h.limitToService(s)
		h.observe()
		if topology.Of(p) != nil && h.excuse(failure.Groups(p)) {
			h.observe()
		}
		h.fitSpells()
		if log.Kind == outagelog.Samples {
			h.doubtUnwatched()
		} else if !h.findSilence() {
			h.doubtService()
		}
	}
	h.remark()
	return h, s.table.Err()
}

func (h *history) describeWindow(s *settings, log *outagelog.Log) {
	switch from, to := s.from.at.Present(), s.to.at.Present(); {
	case log.Kind == outagelog.Samples || log.Kind == outagelog.Snapshots:
	case !from && !to:
		h.windowNote = []string{fmt.Sprintf("The log is taken to cover the time from its first record to its last, %s to %s. "+
			"If the monitor ran longer, the fitted rates are too high: set history.from and history.to.", h.spell(h.from), h.spell(h.to))}
	case !from:
		h.windowNote = []string{fmt.Sprintf("The log is taken to start with its first record, at %s; history.from sets another start.", h.spell(h.from))}
	case !to:
		h.windowNote = []string{fmt.Sprintf("The log is taken to end with its last record, at %s; history.to sets another end.", h.spell(h.to))}
	}
	switch {
	case log.Records == 0:
	case log.Last < h.from || log.First > h.to:
		h.doubt("The log's records, from %s to %s, are all outside the time observed. Check history.from and history.to.", h.spell(log.First), h.spell(log.Last))
	case log.First < h.from || log.Last > h.to:
		h.note("The log runs from %s to %s; what is outside history.from and history.to is left out.", h.spell(log.First), h.spell(log.Last))
	}
}

func (h *history) fitLives(lives []survival.Spell) {
	c := &class{name: "links", classKey: classKey{link: true}, count: len(lives)}
	for i := range lives {
		lives[i].Length = h.inUnit(lives[i].Length)
		c.up += lives[i].Length
		if lives[i].Ended {
			c.failures++
		}
	}
	c.life = newDuration(c.up, c.failures, lives, h.confidence)
	c.life.fromNew()
	h.classes, h.byKey[c.classKey], h.recorded[1] = []*class{c}, c, true
}

func (h *history) fitSpells() {
	for _, c := range h.classes {
		for _, part := range c.parts {
			w := &h.watches[part]
			c.up, c.down, c.failures, c.repairs = c.up+w.up, c.down+w.down, c.failures+len(w.failures), c.repairs+w.repairs
		}
		c.unobserved = h.inUnit(max(0, float64(c.count)*(h.to-h.from)-c.up-c.down))
		c.up, c.down = h.inUnit(c.up), h.inUnit(c.down)
	}
	// A few bad parts among good ones would pass for a law with a long tail.
	outliers := h.findOutliers()
	if outliers != nil {
		h.note("The parts that fail far more than their class count in its mttf, and not in the shape of its lifetime.")
	}
	for _, part := range outliers {
		h.watches[part].lives = nil
	}
	for _, c := range h.classes {
		var lives, repairs []survival.Spell
		for _, part := range c.parts {
			w := &h.watches[part]
			lives, repairs = append(lives, w.lives...), append(repairs, w.mends...)
			w.lives, w.mends = nil, nil
		}
		for _, spells := range [][]survival.Spell{lives, repairs} {
			for i := range spells {
				spells[i].Length = h.inUnit(spells[i].Length)
			}
		}
		c.life, c.repair = newDuration(c.up, c.failures, lives, h.confidence), newDuration(c.down, c.repairs, repairs, h.confidence)
		h.doubtSampling(c, repairs)
		h.doubtRetired(c)
	}
}

// doubtSampling looks for outages that are mostly one sample long. Exponential
// ones are so once their mean is under 1/ln 2 steps, when over a quarter go unseen.
func (h *history) doubtSampling(c *class, repairs []survival.Spell) {
	step, brief := h.inUnit(h.resolution), 0
	for _, r := range repairs {
		if r.Ended && r.Length < 1.5*step {
			brief++
		}
	}
	if brief >= fewEnds && 2*brief > c.repairs {
		h.doubt("Most outages of %s last one sample, of %s %s, so shorter ones go unseen, and both mttf and mttr are too long. Their ratio holds. Export with a shorter step.",
			c.name, report.Number(step), h.unit)
	}
}

// burst is the share of the time observed within which outages count once, since they come in bursts.
const burst = 0.01

// findSilence looks for a stretch in which nothing went down that chance
// cannot explain. Among n uniform times, the chance of one that takes a share g
// of the window is at most (n + 1)(1 − g)ⁿ.
func (h *history) findSilence() (found bool) {
	const chance, leastShare = 1e-4, 0.1
	total := h.watched(h.from, h.to)
	var longest [2]float64
	occasions, last := 0.0, h.from
	visit := func(at float64) {
		if h.watched(last, at) > h.watched(longest[0], longest[1]) {
			longest = [2]float64{last, at}
		}
		last = at
	}
	counted := math.Inf(-1)
	for _, e := range h.events {
		if e.state != outagelog.Down || e.part < 0 || e.at < h.from || e.at > h.to {
			continue
		}
		visit(e.at)
		if e.at-counted > burst*total {
			occasions, counted = occasions+1, e.at
		}
	}
	visit(h.to)
	occasions = max(0, occasions-2) // the first and the last may have set the window's ends
	share := h.watched(longest[0], longest[1]) / total
	found = share > leastShare && (occasions+1)*math.Pow(1-share, occasions) < chance
	if found {
		h.doubt("Nothing went down from %s to %s, which is too long for chance, and it all counts as up time. "+
			"If the monitor was not running, or its records are gone, say so in history.gaps, history.from or history.to.", h.spell(longest[0]), h.spell(longest[1]))
	}
	return found
}

// remark says what a reader should know of the classes.
func (h *history) remark() {
	var silent []string
	for part := range partsOf(h.net) {
		if !h.absent[part] && h.silent[part] && h.timelines[part] == nil && h.recorded[kindOf(part)] {
			silent = append(silent, h.name(part))
		}
	}
	if silent != nil {
		h.note("With no record, %s up throughout: %s. history.built and history.retired date any that were not always there.", report.Count(len(silent), "part")+map[bool]string{true: " counts as", false: " count as"}[len(silent) == 1], firstFew(silent))
	}
	for kind, name := range []string{"node", "link"} {
		if h.recorded[1-kind] && !h.recorded[kind] && slices.ContainsFunc(h.classes, func(c *class) bool { return c.of() == name+"s" }) {
			h.note("The log names no %s, so the bound on their mttf holds only if the monitor watches them.", name)
		}
	}
	lagged := 0
	for i := range h.watches {
		lagged += h.watches[i].lagged
	}
	if lagged > 0 {
		h.note("Down time within history.lag of a part's being cut off is put down to the monitor's delay, and is unobserved: %s.", report.Count(lagged, "time"))
	}
	for _, c := range h.classes {
		if c.down > c.up {
			h.doubt("In the log, %s are down longer than they are up. Check which state is which, and give the dates of any that were not there in history.built and history.retired.", config.Quote(c.name))
		}
	}
}

// IsLog reports whether a file reads as a log of dated records.
func IsLog(f config.File) bool {
	log, err := outagelog.Read([]config.File{f}, outagelog.Options{Unit: "h", Order: quantity.DayFirst})
	return err == nil && log.Dated
}
