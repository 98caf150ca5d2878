package report

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/scenarios/result"
)

// Measures writes the definition of each measure, as a "table" for people,
// or as "json", "csv" or "markdown".
func Measures(w io.Writer, measures []result.Measure, format string) error {
	switch format {
	case "table":
		return measuresText(w, measures)
	case "markdown":
		return measuresMarkdown(w, measures)
	case "json":
		return indentedJSON(w, measures)
	case "csv":
		records := [][]string{{"name", "family", "unit", "curve", "each", "probability", "better", "definition"}}
		for _, m := range measures {
			records = append(records, []string{m.Name, m.Family, m.Unit, m.Curve, m.Each, strconv.FormatBool(m.Probability), m.Better, m.Definition})
		}
		return csv.NewWriter(w).WriteAll(records)
	}
	return fmt.Errorf("unknown format %q; use table, json, csv or markdown", format)
}

func measuresText(w io.Writer, measures []result.Measure) error {
	out := bufio.NewWriter(w)
	width := 0
	for _, m := range measures {
		width = max(width, len(m.Name))
	}
	for i, family := range families(measures) {
		if i > 0 {
			fmt.Fprintln(out)
		}
		fmt.Fprintln(out, family[0].Family)
		for _, m := range family {
			facts := slices.DeleteFunc([]string{shape(m), measureUnit(m)}, func(s string) bool { return s == "" })
			definition := m.Definition
			if len(facts) > 0 {
				definition += " [" + strings.Join(facts, "; ") + "]"
			}
			fmt.Fprint(out, Wrap(fmt.Sprintf("  %-*s  ", width, m.Name), definition))
		}
	}
	return out.Flush()
}

func measuresMarkdown(w io.Writer, measures []result.Measure) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "# Measures\n\n", Wrap("", "A scenario asks for these by name, in `measures`. A unit of `time` is the scenario's "+
		"`time_unit`. \"Better\" is the direction in which `dessim plan` searches. This page is the output of "+
		"`dessim measures --format markdown`."))
	for _, family := range families(measures) {
		fmt.Fprintf(out, "\n## %s\n\n| Measure | Rows | Unit | Better | Definition |\n|---|---|---|---|---|\n", family[0].Family)
		for _, m := range family {
			fmt.Fprintf(out, "| `%s` | %s | %s | %s | %s |\n", m.Name, shape(m), measureUnit(m), m.Better, strings.ReplaceAll(m.Definition, "|", `\|`))
		}
	}
	return out.Flush()
}

func families(measures []result.Measure) [][]result.Measure {
	return GroupBy(measures, func(m result.Measure) string { return m.Family })
}

func shape(m result.Measure) string {
	switch {
	case m.Curve != "":
		return "by " + m.Curve
	case m.Each != "":
		return "each " + m.Each
	}
	return ""
}

func measureUnit(m result.Measure) string {
	if m.Probability {
		return "probability"
	}
	return m.Unit
}
