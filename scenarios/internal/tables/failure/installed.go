package failure

import (
	"maps"
	"slices"

	"dessim.example/dessim.git/internal/renewal"
	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/internal/study"
	"dessim.example/dessim.git/scenarios/internal/tables/topology"
)

// dates turns dates of installation into ages.
type dates struct {
	today config.Value
	now   float64 // in Unix seconds
	// inFiles reads the attributes, where one date may show how all are ordered.
	inFiles quantity.Calendar
	// isInstalled tells the attributes that give the date.
	isInstalled func(name string) bool
	used        bool
}

func (a *assigner) readToday(v config.Value) {
	a.dates = dates{today: v, isInstalled: topology.Installation(), inFiles: quantity.Calendar{Survey: a.surveyDates}}
	if v.Present() {
		a.dates.now = readDate(v, &quantity.Calendar{})
	}
}

func readDate(v config.Value, c *quantity.Calendar) float64 {
	seconds, fault := c.Date(v.Word())
	if fault != nil {
		v.Invalid(fault.Problem, fault.Remedy)
	}
	return seconds
}

// installedTag returns the name of the attribute that holds a part's date, or "".
func (a *assigner) installedTag(part world.Part) (found string) {
	for name, value := range a.source.Tags(part) {
		if a.dates.isInstalled(name) && !quantity.IsMissing(value) && (found == "" || name < found) {
			found = name
		}
	}
	return found
}

// installedWord returns a part's date as its attributes spell it. They count only
// with failure.today, since without it they were always plain attributes.
func (a *assigner) installedWord(part world.Part) string {
	if !a.dates.today.Present() {
		return ""
	}
	return a.source.Tags(part)[a.installedTag(part)]
}

// installedLayer returns the statement of that date, or nil.
func (a *assigner) installedLayer(part world.Part) *statement {
	if a.installedWord(part) == "" {
		return nil
	}
	name := a.installedTag(part)
	return &statement{at: a.absent, age: a.source.Attributes(part, name).Get(name), dates: &a.dates.inFiles}
}

// surveyDates returns the order of day and month that some date proves.
func (a *assigner) surveyDates() quantity.DateOrder {
	for part := range topology.Parts(a.p.Network) {
		if order := quantity.OrderOf(a.installedWord(part)); order != quantity.OrderUnknown {
			return order
		}
	}
	return quantity.OrderUnknown
}

// readAge notes a table's age, or its date of installation.
func (s *statement) readAge() {
	s.age = s.at.Get("age")
	if oneOf(s.at, "age", "installed") == "installed" {
		s.age, s.dates = s.at.Get("installed"), &quantity.Calendar{}
		readDate(s.age, s.dates)
	}
}

// ageIn returns the age that a statement gives.
func (a *assigner) ageIn(s *statement) float64 {
	if s.dates == nil {
		return s.age.Duration()
	}
	installed := readDate(s.age, s.dates)
	a.dates.used = true
	switch today := a.dates.today; {
	case !today.Present():
		s.age.Invalid("needs the date on which the run begins", "add today = 2026-01-31, or the like, to [failure]")
	case installed > a.dates.now:
		s.age.Invalid("is after failure.today, "+today.Word(), "correct either date, or leave out a part that is not yet installed")
	}
	return max(0, a.dates.now-installed) / a.p.Root.Seconds()
}

// reviewDates warns of a today with no dates, and of dates with no today.
func (a *assigner) reviewDates() {
	if a.dates.today.Present() {
		if !a.dates.used {
			a.p.Unused("failure.today", "no part with a lifetime has an installed date")
		}
		return
	}
	ignored := map[string][]world.Part{}
	for part, law := range renewal.Laws(a.p.Network) {
		if !renewal.Timed(law) || law.Life.Family == network.Exponential || law.Age > 0 {
			continue
		}
		if name := a.installedTag(part); name != "" && quantity.IsDate(a.source.Tags(part)[name]) {
			ignored[name] = append(ignored[name], part)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(ignored)) {
		if a.p.Asks(func(m *study.Measure) bool { return m.In(study.AllUpFamily) }) {
			a.p.Warn(study.IgnoredColumn, "The attribute %s looks like a date of installation, but %s start as new. Set failure.today to take their ages from it.",
				config.Quote(name), a.source.Some(ignored[name]))
		}
	}
}
