package history

import (
	"fmt"
	"slices"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/formats"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/outagelog"
	"dessim.example/dessim.git/scenarios/internal/study"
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
	// absent marks the parts that were not there. recorded says, by [kindOf], whether any has a record.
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

// These index what is kept apart for nodes and for links.
const ofNodes, ofLinks = 0, 1

func kindOf(part world.Part) int {
	if part.IsLink() {
		return ofLinks
	}
	return ofNodes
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
	options := s.Options
	if !spellingMatters(p.Network) {
		options.Fold = folded
	}
	return outagelog.Read(files, options)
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
	h.makeClasses(s.table.Get("by"))
	if s.table.Err() != nil {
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
		} else if !h.doubtSilence() {
			h.doubtService()
		}
	}
	h.remark()
	return h, s.table.Err()
}

// IsLog reports whether a file reads as a log of dated records.
func IsLog(f config.File) bool {
	log, err := outagelog.Read([]config.File{f}, outagelog.Options{Unit: "h", Order: quantity.DayFirst})
	return err == nil && log.Dated
}
