package report

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

// termsShown is how many terms the table for people lists.
const termsShown = 40

// Explanation writes e as a "table" for people, or as "json" or "csv".
func Explanation(w io.Writer, e *result.Explanation, format string) error {
	switch format {
	case "json":
		return indentedJSON(w, e)
	case "csv":
		return csv.NewWriter(w).WriteAll(explanationRecords(e))
	}
	out := bufio.NewWriter(w) // keeps the first error for Flush
	writeHeading(out, e.Title, Count(e.Network.Nodes, "node")+", "+Count(e.Network.Links, "link"), e.Warnings)
	if e.At != nil {
		fmt.Fprintf(out, "Probabilities are at time %s %s.\n", Number(float64(*e.At)), e.TimeUnit)
	}
	writeAllCuts(out, e)
	writeTerms(out, e)
	writeEvents(out, e)
	writeBounds(out, e)
	writeParagraphs(out, e.Notes)
	return out.Flush()
}

func writeAllCuts(out *bufio.Writer, e *result.Explanation) {
	switch {
	case len(e.Cuts) == 0 && e.AllCuts:
		fmt.Fprintln(out, "\nThere is no cut: the network stays up whatever fails.")
	case len(e.Cuts) == 1 && e.Cuts[0].Size == 0:
		fmt.Fprintln(out, "\nThe network is down even with everything up.")
	case e.AllCuts && len(e.Likeliest) >= len(e.Cuts) && e.Likeliest[0].Minutes != nil:
		writeCuts(out, "All minimal cuts, costliest first", e.Likeliest, e.Ends)
	case e.AllCuts:
		writeCuts(out, "All minimal cuts, smallest first", e.Cuts, e.Ends)
	case reflect.DeepEqual(e.Cuts, e.Likeliest):
		writeCuts(out, "The smallest minimal cuts, which are also the likeliest", e.Cuts, e.Ends)
	default:
		writeCuts(out, "The smallest minimal cuts", e.Cuts, e.Ends)
		writeCuts(out, "The likeliest minimal cuts", e.Likeliest, e.Ends)
	}
}

func writeCuts(out *bufio.Writer, heading string, cuts []result.Cut, ends map[string][2]string) {
	columns := Columns{Header: []string{"size", "all down", "minutes a year", "interval", "parts"}}
	for _, c := range cuts {
		parts := cutParts(c)
		for i, id := range c.Links {
			// An identity from a file, such as "e17", does not say where the link is.
			if a, b := ends[id][0], ends[id][1]; !strings.HasPrefix(id, a+"-"+b) && !strings.HasPrefix(id, b+"-"+a) {
				parts[i] += " (" + a + " to " + b + ")"
			}
		}
		var minutes, interval string
		if c.Minutes != nil {
			minutes = significant(*c.Minutes, 4)
		}
		if c.MinutesLow != nil {
			interval = formatRange(float64(*c.MinutesLow), float64(*c.MinutesHigh))
		}
		columns.Add(strconv.Itoa(c.Size), ifKnown(c.Probability), minutes, interval, strings.Join(parts, ", "))
	}
	writeTable(out, heading+":", columns)
}

func cutParts(c result.Cut) []string {
	parts := slices.Clone(c.Links)
	for _, v := range c.Nodes {
		parts = append(parts, "node "+v)
	}
	for _, g := range c.Groups {
		parts = append(parts, "group "+g)
	}
	if c.Unhandled {
		parts[0] += " not handled"
	}
	return parts
}

func writeTerms(out *bufio.Writer, e *result.Explanation) {
	if len(e.Terms) == 0 {
		return
	}
	title := fmt.Sprintf("%s reaches %s with the sum of %s, where p is the chance that a link is up, q = 1 - p, and a is the chance that a node is up:",
		e.Source, e.Target, Count(len(e.Terms), "disjoint product"))
	var columns Columns
	for _, t := range e.Terms[:min(len(e.Terms), termsShown)] {
		columns.Add(ifKnown(t.Probability), t.Text)
	}
	if more := len(e.Terms) - termsShown; more > 0 {
		columns.Span(fmt.Sprintf("and %d more, which --format json, csv and latex give", more))
	}
	if e.Availability != nil {
		columns.Add(Number(float64(*e.Availability)), "in all")
	}
	writeTable(out, title, columns)
}

func writeEvents(out *bufio.Writer, e *result.Explanation) {
	if len(e.Events) == 0 || len(e.Events) > termsShown {
		return
	}
	tree := Columns{Header: []string{"event", "from", "up", "down", "probability", "succeeds with"}}
	var sum Columns
	for i, event := range e.Events {
		outcome, parent := "no path is left", ""
		if event.Success {
			outcome = strings.Join(event.Path, " ")
			sum.Add(ifKnown(event.Probability), event.Text)
		}
		if event.Parent > 0 {
			parent = strconv.Itoa(event.Parent)
		}
		tree.Add(strconv.Itoa(i+1), parent, strings.Join(event.Up, " "), strings.Join(event.Down, " "), ifKnown(event.Probability), outcome)
	}
	writeTable(out, "The event tree, in which each event tries a shortest path and splits at its first failed link:", tree)
	writeTable(out, "Its successes give the same sum in "+Count(len(sum.Lines), "term")+":", sum)
}

func writeBounds(out *bufio.Writer, e *result.Explanation) {
	columns := Columns{Header: []string{"events", "availability", "unavailability"}}
	for _, b := range e.Bounds {
		columns.Add(strconv.Itoa(b.Events), formatRange(float64(b.Low), float64(b.High)), formatRange(float64(b.UnavailabilityLow), float64(b.UnavailabilityHigh)))
	}
	writeTable(out, fmt.Sprintf("The event tree from %s to %s closes in from both sides:", e.Source, e.Target), columns)
}

func explanationRecords(e *result.Explanation) [][]string {
	records := [][]string{{"kind", "rank", "up", "down", "probability", "low", "high", "minutes_a_year", "minutes_low", "minutes_high"}}
	add := func(kind string, rank int, up, down []string, numbers ...*result.Number) {
		record := []string{kind, strconv.Itoa(rank), text.Cell(strings.Join(up, ";")), text.Cell(strings.Join(down, ";"))}
		for _, v := range numbers {
			record = append(record, full(v))
		}
		records = append(records, append(record, make([]string, len(records[0])-len(record))...))
	}
	for i, c := range e.Cuts {
		add("smallest_cut", i+1, nil, cutParts(c), &c.Probability, nil, nil, c.Minutes, c.MinutesLow, c.MinutesHigh)
	}
	for i, c := range e.Likeliest {
		add("likeliest_cut", i+1, nil, cutParts(c), &c.Probability, nil, nil, c.Minutes, c.MinutesLow, c.MinutesHigh)
	}
	for i, t := range e.Terms {
		add("term", i+1, t.Up, t.Down, &t.Probability, nil, nil)
	}
	for i, event := range e.Events {
		kind := "failure_event"
		if event.Success {
			kind = "success_event"
		}
		add(kind, i+1, slices.Concat(event.Up, event.Path), event.Down, &event.Probability, nil, nil)
	}
	for _, b := range e.Bounds {
		add("bounds", b.Events, nil, nil, nil, &b.Low, &b.High)
	}
	return records
}
