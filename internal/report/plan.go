package report

import (
	"bufio"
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
	for _, p := range Plans(doc) {
		for _, section := range PlanSections(doc, p) {
			section.write(out)
		}
	}
	writeParagraphs(out, PlanNotes(doc))
	return out.Flush()
}

// PlanSections puts one of a document's plans into words and tables. The first
// section says what the plan aims at.
func PlanSections(doc *result.Document, p result.Plan) []Section {
	aim := fmt.Sprintf("Objective: %s %s.", p.Better, objectiveName(p))
	if p.Covers != nil {
		aim += " " + coverageSentence([]string{"It"}, p.Covers)
	}
	if len(doc.Swept) > 0 {
		aim = Settings(p.Point, doc.Swept) + ". " + aim
	}
	sections := []Section{{Title: aim}}
	if p.Advice != "" {
		sections = append(sections, Section{Title: p.Advice})
	}
	if len(p.Alone) > 0 {
		sections = append(sections, choicesAlone(p, doc.Confidence))
	}
	if p.Baseline != nil && (len(p.Steps) > 0 || len(p.Alone) == 0) {
		sections = append(sections, steps(p))
	}
	switch {
	case p.Best == nil:
		return sections
	case p.Best.Method == result.Genetic:
		return append(sections, bestSetting(p)...)
	}
	return append(sections, bestSet(p))
}

// PlanNotes returns the remarks on a document's plans, each once.
func PlanNotes(doc *result.Document) []string {
	notes := slices.Clone(doc.Notes)
	for _, p := range Plans(doc) {
		for _, note := range planRemarks(p) {
			if !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	for _, m := range doc.Maps {
		notes = append(notes, DescribeMap(m, doc.Swept))
	}
	return notes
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

func steps(p result.Plan) Section {
	columns := Columns{Header: []string{"step", "add", p.Objective, "gain", "downtime saved a year", "user-hours", "cost", "lead over the runner-up"}}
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
	return Section{Title: "In order, each step after those before it:", Table: columns}
}

func bestSet(p result.Plan) Section {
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
	return Section{Title: line}
}

func bestSetting(p result.Plan) []Section {
	b := p.Best
	columns := Columns{Header: []string{"key", "best", "as good, with the others held"}}
	for _, key := range slices.Sorted(maps.Keys(b.Point)) {
		asGood := ""
		if ends, ok := b.AsGood[key]; ok && ends[0] != ends[1] {
			asGood = Number(float64(ends[0])) + " to " + Number(float64(ends[1]))
		}
		columns.Add(key, formatSetting(b.Point[key]), asGood)
	}
	line := fmt.Sprintf("This gives %s %s, the best of %s in a genetic search.",
		WithUnit(p.Objective, p.Unit), planValue(b.Value, b.Quality), Count(p.Evaluations, "evaluation"))
	if b.Flat {
		line += " The optimum is flat: trust the range, and not the digits of the best setting."
	}
	return []Section{{Table: columns}, {Title: line}}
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
