package report

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

// Plans returns a document's plan, or those of its sweep.
func Plans(doc *result.Document) []result.Plan {
	if doc.Plan != nil {
		return []result.Plan{*doc.Plan}
	}
	return doc.Plans
}

// PlanTable writes a document's plans for people.
func PlanTable(w io.Writer, doc *result.Document) error {
	out := bufio.NewWriter(w) // keeps the first error for Flush
	writeHeading(out, doc.Title, Subtitle(doc), doc.Warnings)
	notes := slices.Clone(doc.Notes)
	for _, p := range Plans(doc) {
		heading := fmt.Sprintf("Objective: %s %s.", p.Better, objectiveName(p))
		if p.Covers != nil {
			heading += " " + coverageSentence([]string{"It"}, p.Covers)
		}
		if len(doc.Swept) > 0 {
			heading = Settings(p.Point, doc.Swept) + ". " + heading
		}
		fmt.Fprint(out, "\n", Wrap("", heading))
		if p.Advice != "" {
			fmt.Fprint(out, "\n", Wrap("", p.Advice))
		}
		writeAlone(out, p, doc.Confidence)
		writeSteps(out, p)
		if p.Best != nil && p.Best.Method == result.Genetic {
			writeSetting(out, p)
		} else if p.Best != nil {
			writeBestSet(out, p)
		}
		for _, note := range planRemarks(p) {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	for _, m := range doc.Maps {
		notes = append(notes, DescribeMap(m, doc.Swept))
	}
	writeParagraphs(out, notes)
	return out.Flush()
}

func objectiveName(p result.Plan) string {
	name := p.Objective
	if p.Of != "" {
		name += " of " + p.Of
	}
	if p.At != nil {
		name += " at " + Number(float64(*p.At))
	}
	return WithUnit(name, p.Unit)
}

// planValue formats a value with what is known of its error.
func planValue(value result.Number, q result.Quality) string {
	v := float64(value)
	cell := Number(v)
	switch {
	case math.IsInf(float64(q.Slack), 1):
		return "≥ " + cell
	case q.Stderr > 0:
		cell = plusMinus(v, float64(q.Stderr)) + " s.e."
	case q.Slack > 0 && q.Kind != result.Exact:
		cell = plusMinus(v, float64(q.Slack))
	}
	if q.Kind == result.Approximation {
		cell = "≈ " + cell
	}
	if q.Complement != nil && nines(float64(*q.Complement)) != "" {
		cell += " (" + nines(float64(*q.Complement)) + ")"
	}
	return cell
}

// brief formats a difference, of which three digits are enough.
func brief(v result.Number) string {
	if !finite(float64(v)) || v == 0 {
		return ifKnown(v)
	}
	return toPlace(float64(v), min(0, magnitude(float64(v))-2))
}

// downtime formats hours in the unit that suits them.
func downtime(hours *result.Number) string {
	switch {
	case hours == nil || math.IsNaN(float64(*hours)):
		return ""
	case math.Abs(float64(*hours)) >= 1 || *hours == 0:
		return brief(*hours) + " h"
	case math.Abs(float64(*hours)) >= 1.0/60:
		return brief(*hours*60) + " min"
	}
	return brief(*hours*3600) + " s"
}

func writeSteps(out *bufio.Writer, p result.Plan) {
	if p.Baseline == nil || len(p.Steps) == 0 && len(p.Alone) > 0 {
		return
	}
	columns := Columns{Header: []string{"step", "add", p.Objective, "gain", "downtime saved a year", "user-hours", "cost", "lead over the runner-up"}, Indent: "  "}
	columns.Add("0", "nothing", planValue(*p.Baseline, *p.BaselineQuality))
	for i, s := range p.Steps {
		var userHours, lead string
		if s.UserHoursSaved != nil {
			userHours = amount(float64(*s.UserHoursSaved))
		}
		if s.RunnerUp != "" {
			lead = brief(s.Margin) + " (" + s.RunnerUp + ")"
		}
		columns.Add(strconv.Itoa(i+1), text.FirstFew(s.Add, 6), planValue(s.Value, s.Quality), brief(s.Gain), downtime(s.DowntimeSaved), userHours, price(s.Cost), lead)
	}
	fmt.Fprintln(out, "\nIn order, each step after those before it:")
	_ = columns.Write(out)
}

func writeBestSet(out *bufio.Writer, p result.Plan) {
	b := p.Best
	how := map[string]string{result.Exhaustive: "The best of all sets", result.Greedy: "The greedy choice"}[b.Method]
	line := how + " within the budget is to add nothing."
	if len(b.Add) > 0 {
		line = fmt.Sprintf("%s within the budget is %s, at a cost of %s. It gives %s %s", how, strings.Join(b.Add, ", "),
			Number(float64(*b.Cost)), WithUnit(p.Objective, p.Unit), planValue(b.Value, b.Quality))
		if saved := downtime(b.DowntimeSaved); saved != "" {
			line += " and saves " + saved + " of downtime a year"
		}
		line += "."
	}
	var ties []string
	for _, tie := range b.Ties {
		ties = append(ties, "{"+strings.Join(tie, ", ")+"}")
	}
	if ties != nil {
		line += " As good, at the same cost: " + text.FirstFew(ties, 5) + "."
	}
	fmt.Fprint(out, "\n", Wrap("", line))
}

func writeSetting(out *bufio.Writer, p result.Plan) {
	b := p.Best
	columns := Columns{Header: []string{"key", "best", "as good, with the others held"}, Indent: "  "}
	for _, key := range slices.Sorted(maps.Keys(b.Point)) {
		asGood := ""
		if ends, ok := b.AsGood[key]; ok && ends[0] != ends[1] {
			asGood = Number(float64(ends[0])) + " to " + Number(float64(ends[1]))
		}
		columns.Add(key, Setting(b.Point[key]), asGood)
	}
	fmt.Fprintln(out)
	_ = columns.Write(out)
	line := fmt.Sprintf("This gives %s %s, the best of %s in a genetic search.",
		WithUnit(p.Objective, p.Unit), planValue(b.Value, b.Quality), Count(p.Evaluations, "evaluation"))
	if b.Flat {
		line += " The optimum is flat: trust the range, and not the digits of the best setting."
	}
	fmt.Fprint(out, "\n", Wrap("", line))
}

func planRemarks(p result.Plan) []string {
	var remarks []string
	for i, c := range p.Alone[:min(len(p.Alone), maxParts)] {
		if c.Rank <= i {
			remarks = append(remarks, "Choices of one rank (=) tie: they were not told from the first of them.")
			break
		}
	}
	if slices.ContainsFunc(p.Steps, func(s result.Step) bool { return len(s.Add) > 1 }) {
		remarks = append(remarks, "Candidates in one step tie: they were not told apart, and the row shows them all added.")
	}
	var instead []string
	for i, s := range p.Steps {
		if len(s.Alternatives) > 0 {
			instead = append(instead, fmt.Sprintf("%s (step %d)", text.FirstFew(s.Alternatives, 3), i+1))
		}
	}
	if instead != nil {
		remarks = append(remarks, "As good in place of what a step adds, and of little use beside it: "+text.FirstFew(instead, 5)+".")
	}
	if slices.ContainsFunc(p.Steps, func(s result.Step) bool { return s.Kind == result.BySimulation }) ||
		slices.ContainsFunc(p.Alone, func(c result.Choice) bool { return c.Kind == result.BySimulation }) {
		remarks = append(remarks, "Designs were simulated on common random numbers. A smaller run.precision tells closer ones apart.")
	}
	if p.Status == result.Interrupted {
		remarks = append(remarks, "Interrupted: this plan is partial.")
	}
	return append(remarks, p.Notes...)
}

var (
	planColumns = []string{
		"objective", "unit", "step", "add", "value", "stderr", "kind", "status",
		"gain", "margin", "downtime_saved_hours", "cost", "key", "setting", "as_good_low", "as_good_high",
	}
	// choiceColumns follow them where there are choices.
	choiceColumns = slices.Concat([]string{"user_hours_saved", "advice", "type", "rank", "gain_low", "gain_high", "per_cost", "wins"}, spreadColumns)
)

// PlanCSV writes a line for each plan's baseline, steps and best choice, and
// then for each choice alone. The best setting of a search has a line for each key.
func PlanCSV(w io.Writer, doc *result.Document) error {
	var header []string
	for _, key := range doc.Swept {
		header = append(header, text.Cell(key))
	}
	header = append(header, planColumns...)
	if slices.ContainsFunc(Plans(doc), func(p result.Plan) bool { return len(p.Alone) > 0 }) {
		header = append(header, choiceColumns...)
	}
	records := [][]string{header}
	for _, p := range Plans(doc) {
		// own goes under the rest of planColumns, and more under choiceColumns.
		add := func(step string, names []string, value result.Number, q result.Quality, own []string, more ...string) {
			record := make([]string, len(header))
			for i, key := range doc.Swept {
				record[i] = settingCell(p.Point[key])
			}
			cells := record[len(doc.Swept):]
			copy(cells, append([]string{p.Objective, p.Unit, step, text.Cell(strings.Join(names, ";")), full(&value), full(&q.Stderr), q.Kind, p.Status}, own...))
			copy(cells[len(planColumns):], more)
			records = append(records, record)
		}
		if p.Baseline != nil {
			add("0", nil, *p.Baseline, *p.BaselineQuality, nil, "", text.Cell(p.Advice))
		}
		for i, s := range p.Steps {
			add(strconv.Itoa(i+1), s.Add, s.Value, s.Quality, []string{full(&s.Gain), full(&s.Margin), full(s.DowntimeSaved), full(s.Cost)}, full(s.UserHoursSaved))
		}
		b := cmp.Or(p.Best, &result.Best{})
		if p.Best != nil && b.Point == nil {
			add("best", b.Add, b.Value, b.Quality, []string{"", "", full(b.DowntimeSaved), full(b.Cost)}, full(b.UserHoursSaved))
		}
		for _, key := range slices.Sorted(maps.Keys(b.Point)) {
			cells := []string{"", "", "", "", text.Cell(key), settingCell(b.Point[key])}
			if ends, ok := b.AsGood[key]; ok {
				cells = append(cells, full(&ends[0]), full(&ends[1]))
			}
			add("best", nil, b.Value, b.Quality, cells)
		}
		for _, c := range p.Alone {
			more := []string{full(c.UserHoursSaved), "", c.Type, strconv.Itoa(c.Rank), full(c.GainLow), full(c.GainHigh), full(c.PerCost), full(c.Wins)}
			add("alone", []string{c.Name}, c.Value, c.Quality, []string{full(&c.Gain), "", full(c.DowntimeSaved), full(c.Cost)}, append(more, spreadCells(c.Spread)...)...)
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}
