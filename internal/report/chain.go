package report

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

// timesShown is how many of run.times the table for people has columns for.
const timesShown = 4

// Chain writes e as a "table" for people, or as "json", "csv" or "dot".
func Chain(w io.Writer, e *result.ChainExplanation, format string) error {
	switch format {
	case "json":
		return indentedJSON(w, e)
	case "csv":
		return csv.NewWriter(w).WriteAll(chainRecords(&e.Chain))
	}
	out := bufio.NewWriter(w) // keeps the first error for Flush
	if format == "dot" {
		writeChainDOT(out, e)
		return out.Flush()
	}
	c := &e.Chain
	writeHeading(out, e.Title, Count(len(c.States), "state")+", "+Count(len(c.Transitions), "transition"), e.Warnings)
	writeStates(out, c, e.TimeUnit)
	moves := Columns{Header: []string{"from", "to", "rate", "when"}}
	for _, t := range c.Transitions {
		moves.Add(strconv.Itoa(t.From), strconv.Itoa(t.To), Number(float64(t.Rate)), t.Part+": "+t.Event)
	}
	writeTable(out, "Transitions, with their rates per "+e.TimeUnit+":", moves)
	notes := slices.Clone(e.Notes)
	if len(c.Times) > timesShown {
		notes = append(notes, fmt.Sprintf("--format json and csv give the probabilities at all %d times.", len(c.Times)))
	}
	writeParagraphs(out, notes)
	return out.Flush()
}

func writeStates(out *bufio.Writer, c *result.Chain, unit string) {
	states := Columns{Header: []string{"state", "network"}}
	var shown []int
	for k, count := 0, min(len(c.Times), timesShown); k < count; k++ {
		i := (k+1)*len(c.Times)/count - 1
		shown, states.Header = append(shown, i), append(states.Header, "at "+Number(float64(c.Times[i]))+" "+unit)
	}
	states.Header = append(states.Header, "long run", "parts")
	for number, s := range c.States {
		cells := []string{strconv.Itoa(number), upOrDown(s.Up)}
		for _, i := range shown {
			cells = append(cells, Number(float64(s.At[i])))
		}
		states.Add(append(cells, ifKnown(s.LongRun), s.Label)...)
	}
	writeTable(out, "States, with their probabilities:", states)
}

func upOrDown(up bool) string {
	if up {
		return "up"
	}
	return "down"
}

// chainRecords has a record for each state, and then for each transition.
func chainRecords(c *result.Chain) [][]string {
	header := []string{"kind", "from", "to", "rate", "part", "event", "state", "up", "label", "start", "long_run"}
	for i := range c.Times {
		header = append(header, "at_"+full(&c.Times[i]))
	}
	records := [][]string{header}
	for number, s := range c.States {
		record := []string{"state", "", "", "", "", "", strconv.Itoa(number), strconv.FormatBool(s.Up), text.Cell(s.Label), full(&s.Start), full(&s.LongRun)}
		for i := range s.At {
			record = append(record, full(&s.At[i]))
		}
		records = append(records, record)
	}
	for _, t := range c.Transitions {
		record := make([]string, len(header))
		copy(record, []string{"transition", strconv.Itoa(t.From), strconv.Itoa(t.To), full(&t.Rate), text.Cell(t.Part), t.Event})
		records = append(records, record)
	}
	return records
}

var dotEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "; ", `\n`)

func writeChainDOT(out *bufio.Writer, e *result.ChainExplanation) {
	quoted := func(s string) string { return `"` + dotEscapes.Replace(text.Printable(s)) + `"` }
	fmt.Fprintf(out, "digraph chain {\n  label=%s;\n  rankdir=LR;\n  node [shape=box, style=rounded];\n", quoted(e.Title+"; rates per "+e.TimeUnit))
	for number, s := range e.Chain.States {
		look := ""
		if !s.Up {
			look = `, style="rounded,filled", fillcolor="#f6d3bd"`
		}
		fmt.Fprintf(out, "  %d [label=%s%s];\n", number, quoted(fmt.Sprintf("%d: %s", number, s.Label)), look)
	}
	for _, t := range e.Chain.Transitions {
		fmt.Fprintf(out, "  %d -> %d [label=%s, tooltip=%s];\n", t.From, t.To, quoted(Number(float64(t.Rate))), quoted(t.Part+": "+t.Event))
	}
	fmt.Fprintln(out, "}")
}
