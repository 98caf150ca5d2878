package history

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/report"
	"dessim.example/dessim.git/models/network"
	"dessim.example/dessim.git/models/world"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// rules writes the fitted laws as TOML. Names are quoted, in comments too.
func (h *history) rules() string {
	var b strings.Builder
	for _, c := range h.classes {
		law := c.law(0, 0)
		if law == nil {
			fmt.Fprintf(&b, "\n# %s: no failure in %s %s up, so no rule.\n", config.Quote(c.name), report.Number(c.up), h.unit)
			continue
		}
		name := c.name
		if c.value != "" && (h.byKey[classKey{!c.link, c.value}] != nil || c.value == "nodes" || c.value == "links") {
			name += " " + c.of()
		}
		fmt.Fprintf(&b, "\n# From %s and %s.\n[[failure.rules]]\nname = %s\n%s = %s\n",
			report.Count(c.failures, "failure"), report.Count(c.repairs, "repair"), config.Quote(name), c.of(), h.selector(c))
		if law.Life == nil {
			fmt.Fprintf(&b, "unavailability = %.10g\n", law.Unavailability)
			continue
		}
		b.WriteString(h.statement("mttf", "lifetime", law.Life))
		if law.Repair == nil {
			b.WriteString("# The log has no finished repair. Add an mttr, or mttr = \"inf\" if there never is one.\n")
		} else {
			b.WriteString(h.statement("mttr", "repair_time", law.Repair))
		}
	}
	return b.String()
}

func (h *history) statement(meanKey, lawKey string, d *network.Dist) string {
	mean := config.Quote(strconv.FormatFloat(d.Mean, 'g', 10, 64) + h.unit)
	switch d.Family {
	case network.Weibull:
		return fmt.Sprintf("%s = { dist = \"weibull\", shape = %.10g, mean = %s }\n", lawKey, d.Shape, mean)
	case network.Lognormal:
		return fmt.Sprintf("%s = { dist = \"lognormal\", sigma = %.10g, mean = %s }\n", lawKey, d.Sigma, mean)
	}
	return meanKey + " = " + mean + "\n"
}

// selector matches the class by attribute where that is enough, so that it holds for parts built later too.
func (h *history) selector(c *class) string {
	if !slices.ContainsFunc(h.classes, func(other *class) bool { return other.link == c.link && other.value != "" }) {
		return "{}"
	}
	if !slices.ContainsFunc(c.parts, func(part world.Part) bool { return h.attribute(h.net, part) == "" }) {
		return fmt.Sprintf("{ %s = %s }", config.QuoteKey(h.by), config.Quote(c.name))
	}
	names := make([]string, len(c.parts))
	for i, part := range c.parts {
		names[i] = config.Quote(h.name(part))
	}
	return "[" + strings.Join(names, ", ") + "]"
}
