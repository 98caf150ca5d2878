package report

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

// Fit writes fitted laws: as a "table" for people, as "json" in full, or as
// "csv" with a line for each class.
func Fit(w io.Writer, f *result.Fit, format string) error {
	switch format {
	case "json":
		return indentedJSON(w, f)
	case "csv":
		return fitCSV(w, f)
	}
	out := bufio.NewWriter(w) // keeps the first error for Flush
	writeHeading(out, f.Title, FitSubtitle(f), f.Warnings)
	for _, section := range FitSections(f) {
		section.write(out)
	}
	writeNotes(out, f.Notes)
	return out.Flush()
}

// FitSubtitle says in a line what was read.
func FitSubtitle(f *result.Fit) string {
	line := Count(f.Records, "record") + " of " + f.ReadAs
	if f.From != "" {
		from, _, _ := strings.Cut(f.From, "T00:00:00")
		to, _, _ := strings.Cut(f.To, "T00:00:00")
		line += ", from " + from + " to " + to
	}
	return line + "; times in " + f.TimeUnit + ", with " + Number(100*f.Confidence) + "% intervals"
}

// FitSections returns the tables that have any lines.
func FitSections(f *result.Fit) []Section {
	all := []Section{fitClasses(f), fitLaws(f), fitOutliers(f), fitTogether(f), fitDowntime(f)}
	return slices.DeleteFunc(all, func(s Section) bool { return len(s.Table.Lines) == 0 })
}

// rough gives three significant digits, which is more than any log settles.
func rough(v result.Number) string { return significant(v, 3) }

func roughRange(value result.Number, ends [2]result.Number) string {
	return rough(value) + " (" + rough(ends[0]) + " to " + rough(ends[1]) + ")"
}

func fitValue(v *result.FitValue) string {
	switch {
	case v == nil:
		return ""
	case v.Value == nil:
		return "> " + rough(v.Low)
	}
	return roughRange(*v.Value, [2]result.Number{v.Low, *v.High})
}

func fitClasses(f *result.Fit) Section {
	s := Section{Title: "Classes", Table: Columns{Header: []string{"class", "of", "parts", "failures", "mttf", "mttr", "share of time down", "unobserved"}}}
	for _, c := range f.Classes {
		of, unobserved := c.Of, ""
		if of == c.Name {
			of = ""
		}
		if share := c.UnobservedTime / (c.UpTime + c.DownTime + c.UnobservedTime); share > 1e-9 {
			unobserved = rough(100*share) + "%"
		}
		s.Table.Add(c.Name, of, strconv.Itoa(c.Parts), strconv.Itoa(c.Failures), fitValue(c.MTTF), fitValue(c.MTTR), fitValue(c.Unavailability), unobserved)
		if c.Failures == 0 {
			s.Remark = "A class with no failure has only a bound, and keeps its stated law."
		}
	}
	return s
}

// A NamedLaw is one of a class's two.
type NamedLaw struct {
	// Class tells classes of one name apart, and What is "lifetime" or "repair time".
	Class, What string
	*result.FitLaw
}

// FitLaws lists the laws for which some spell was seen from start to end.
func FitLaws(f *result.Fit) (laws []NamedLaw) {
	for _, c := range f.Classes {
		name := c.Name
		if slices.ContainsFunc(f.Classes, func(other result.FitClass) bool { return other.Name == c.Name && other.Of != c.Of }) {
			name += " " + c.Of
		}
		for _, law := range []NamedLaw{{name, "lifetime", c.Lifetime}, {name, "repair time", c.RepairTime}} {
			if law.FitLaw != nil && law.Exponential != nil {
				laws = append(laws, law)
			}
		}
	}
	return laws
}

func fitLaws(f *result.Fit) Section {
	s := Section{
		Title: "Laws", Table: Columns{Header: []string{"class", "of", "spells", "chosen", "mean", "Weibull shape", "lognormal sigma"}},
		Remark: "The exponential is chosen unless another's AIC is lower by 2, on five or more spells that were seen from start to end.",
	}
	for _, law := range FitLaws(f) {
		var mean, shape, sigma string
		if f.ReadAs == "lives" { // otherwise it is the mttf or mttr
			mean = fitValue(&law.Mean)
		}
		if w := law.Weibull; w != nil {
			shape = roughRange(w.Shape, w.Intervals["shape"])
		}
		if l := law.Lognormal; l != nil {
			sigma = roughRange(l.Sigma, l.Intervals["sigma"])
		}
		s.Table.Add(law.Class, law.What, strconv.Itoa(law.Ended), law.Chosen, mean, shape, sigma)
	}
	return s
}

// maxSuspects is the most outliers, or sets that fail together, that a table lists.
const maxSuspects = 20

func suspectsRemark(f *result.Fit, count int, advice string) string {
	if count > maxSuspects {
		advice = fmt.Sprintf("JSON lists %d more. %s", count-maxSuspects, advice)
	}
	return advice + " If the parts of each class failed independently at one rate, the chance of any line here would be at most " + Number(100*f.FalseAlarm) + "%."
}

func fitOutliers(f *result.Fit) Section {
	s := Section{
		Title: "Parts that fail far more than their class", Table: Columns{Header: []string{"part", "class", "failures", "at the rate of the rest"}},
		Remark: suspectsRemark(f, len(f.Outliers), "They raise their class's rate; mend them, or give them a class of their own."),
	}
	for _, o := range f.Outliers[:min(len(f.Outliers), maxSuspects)] {
		s.Table.Add(o.Part, o.Class, strconv.Itoa(o.Failures), rough(o.Expected))
	}
	return s
}

func fitTogether(f *result.Fit) Section {
	s := Section{
		Title: "Sets that fail together: likely shared risks", Table: Columns{Header: []string{"nodes", "links", "times", "by chance", "once in", "lasting"}},
		Remark: suspectsRemark(f, len(f.Together), "The model has them fail apart until [[failure.groups]] names them."),
	}
	for _, t := range f.Together[:min(len(f.Together), maxSuspects)] {
		s.Table.Add(few(t.Nodes, len(t.Nodes), 6), few(t.Links, len(t.Links), 4), strconv.Itoa(t.Times), rough(t.Expected), rough(t.Every), rough(t.Lasting))
	}
	return s
}

func fitDowntime(f *result.Fit) Section {
	s := Section{
		Title: "Hours a year without service", Table: Columns{Header: []string{"of", "in the log", "by the model", "kind"}},
		Remark: "The log is one run, so some difference is chance. A large one points to shared risks, or to parts unlike their class.",
	}
	for _, d := range f.Downtime {
		model := rough(hoursPerYear * d.Model)
		switch {
		case math.IsNaN(float64(d.Model)):
			model = ""
		case d.Low < d.High:
			model = roughRange(hoursPerYear*d.Model, [2]result.Number{hoursPerYear * d.Low, hoursPerYear * d.High})
		}
		of := map[string]string{"network": "the network", "users": "the mean user"}[d.Of]
		s.Table.Add(of, rough(hoursPerYear*d.Log), model, d.Kind)
	}
	return s
}

func fitCSV(w io.Writer, f *result.Fit) error {
	records := [][]string{strings.Fields("class of parts failures repairs up_time down_time unobserved_time mttf mttf_low mttf_high mttr mttr_low mttr_high " +
		"unavailability unavailability_low unavailability_high lifetime lifetime_mean lifetime_shape repair_time repair_time_mean repair_time_shape time_unit")}
	for _, c := range f.Classes {
		record := []string{text.Cell(c.Name), c.Of, strconv.Itoa(c.Parts), strconv.Itoa(c.Failures), strconv.Itoa(c.Repairs), full(&c.UpTime), full(&c.DownTime), full(&c.UnobservedTime)}
		for _, v := range []*result.FitValue{c.MTTF, c.MTTR, c.Unavailability} {
			if v == nil {
				record = append(record, "", "", "")
			} else {
				record = append(record, full(v.Value), full(&v.Low), full(v.High))
			}
		}
		for _, law := range []*result.FitLaw{c.Lifetime, c.RepairTime} {
			switch {
			case law == nil:
				record = append(record, "", "", "")
			case law.Chosen == "weibull":
				record = append(record, law.Chosen, full(law.Mean.Value), full(&law.Weibull.Shape))
			case law.Chosen == "lognormal":
				record = append(record, law.Chosen, full(law.Mean.Value), full(&law.Lognormal.Sigma))
			default:
				record = append(record, law.Chosen, full(law.Mean.Value), "")
			}
		}
		records = append(records, append(record, f.TimeUnit))
	}
	return csv.NewWriter(w).WriteAll(records)
}
