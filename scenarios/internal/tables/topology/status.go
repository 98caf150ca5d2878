package topology

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
)

var (
	// A status is in words, and a flag says yes for a part that works.
	statusName = regexp.MustCompile(`(?i)(^|[\s._-]|oper|admin|link|node)(status|state)([._](value|label|name))?$`)
	flagName   = regexp.MustCompile(`(?i)^(is[\s_-]?)?(enabled|active|online|in[\s_-]?service)$`)

	idleStatus = regexp.MustCompile(`(?i)\b(down|plan(ned|ning)?|proposed|potential|future|pending|ordered|staged|staging|inventory|` +
		`construction|disabled?|inactive|deactivated|off|offline|shutdown|disconnected|unreachable|failed|faulty|broken|dead|` +
		`decommission(ed|ing)|deprovisioning|retired|removed|dismantled|abandoned|cancell?ed|geplant|inaktiv|defekt|` +
		`not (connected|built|installed|active|in service)|out of (service|order))\b|^(no|false)$`)
	idleFlag = regexp.MustCompile(`(?i)^(no|n|false|0|off)$`)
)

// Idle lists the parts of one kind that an attribute says are not in service.
type Idle struct {
	// Of is "links" or "nodes".
	Of, Attribute string
	// Values are those that say so, in order.
	Values []string
	Parts  []world.Part
}

// Selector spells the table of attributes that matches the parts.
func (g Idle) Selector() string {
	quoted := make([]string, len(g.Values))
	for i, value := range g.Values {
		quoted[i] = config.Quote(value)
	}
	values := strings.Join(quoted, ", ")
	if len(quoted) > 1 {
		values = "[" + values + "]"
	}
	return fmt.Sprintf("{ %s = %s }", config.QuoteKey(g.Attribute), values)
}

type attributeOf struct {
	part world.Part
	name string // in lower case
}

// Heed records that a part was given its law by a selector, and so that the
// scenario's author has seen the attributes that it matches on.
func (s *Source) Heed(selector config.Value, part world.Part) {
	if !selector.IsTable() {
		return
	}
	if s.heeded == nil {
		s.heeded = map[attributeOf]bool{}
	}
	for _, name := range selector.Names() {
		s.heeded[attributeOf{part, strings.ToLower(name)}] = true
	}
}

// IdleParts finds the parts that count as working against what their attributes say.
func (s *Source) IdleParts() []Idle {
	idle := s.idleAmong("links", len(s.net.Links), world.Link)
	return append(idle, s.idleAmong("nodes", len(s.net.Nodes), world.Node)...)
}

func (s *Source) idleAmong(of string, count int, part func(int) world.Part) (all []Idle) {
	testOf, saysIdle := memo(s.idleTest), map[[2]string]bool{}
	groups, candidate := map[string]*Idle{}, s.candidates()
	for i := range count {
		for name, value := range s.Tags(part(i)) {
			test := testOf(name)
			if test == nil {
				continue
			}
			says, judged := saysIdle[[2]string{name, value}]
			if !judged {
				says = test.MatchString(strings.NewReplacer("_", " ", "-", " ").Replace(strings.TrimSpace(value)))
				saysIdle[[2]string{name, value}] = says
			}
			if !says || s.heeded[attributeOf{part(i), strings.ToLower(name)}] || s.outOfService(part(i), candidate) {
				continue
			}
			groups[name] = cmp.Or(groups[name], &Idle{Of: of, Attribute: name})
			g := groups[name]
			g.Parts = append(g.Parts, part(i))
			if !judged || len(g.Values) < mostValues && !slices.Contains(g.Values, value) {
				g.Values = append(g.Values, value)
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(groups)) {
		g := groups[name]
		slices.Sort(g.Values)
		g.Values = g.Values[:min(len(g.Values), mostValues)]
		all = append(all, *g)
	}
	return all
}

// mostValues bounds a selector, since a status may be free text.
const mostValues = 20

// idleTest returns what an attribute says of a part that is not in service, or nil.
func (s *Source) idleTest(name string) *regexp.Regexp {
	switch {
	case statusName.MatchString(name):
		return idleStatus
	case flagName.MatchString(name) && (name != "is_online" || !s.table.Has("offline")):
		return idleFlag
	}
	return nil
}

// outOfService reports whether a part waits for a plan, or by its law never works.
func (s *Source) outOfService(part world.Part, candidate map[world.Part]bool) bool {
	law := s.Law(part)
	if candidate[part] || law != nil && law.Unavailability == 1 {
		return true
	}
	if !part.IsLink() {
		return false
	}
	l := s.net.Links[part.Index()]
	return candidate[world.Node(int(l.From))] || candidate[world.Node(int(l.To))]
}

func (s *Source) warnOfStatus() {
	for _, g := range s.IdleParts() {
		s.p.Warn(study.Status, "Parts with %s count as working: %s. Leave them out with network.exclude = { %s = %s }, "+
			"make them a plan's candidates, or give them a law by a rule that matches on %s.",
			strings.Trim(g.Selector(), "{ }"), s.Some(g.Parts), g.Of, g.Selector(), g.Attribute)
	}
}
