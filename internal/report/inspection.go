package report

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/scenarios/result"
)

// Inspection writes what a network holds: as a "table" for people, as "json"
// in full, or as "csv" with a line for each single point of failure.
func Inspection(w io.Writer, in *result.Inspection, format string) error {
	switch format {
	case "json":
		return indentedJSON(w, in)
	case "csv":
		if in.WhatIf != nil {
			return singlePointsCSV(w, whatIfPoints(in.WhatIf))
		}
		return singlePointsCSV(w, in.SinglePoints)
	}
	out := bufio.NewWriter(w) // keeps the first error for Flush
	inspectionSummary(out, in)
	writeParagraphs(out, Warnings(in.Warnings))
	for _, section := range []struct {
		title   string
		records []result.Records
	}{{"Merged", in.Merged}, {"Dropped", in.Dropped}} {
		var rows Columns
		for _, r := range section.records {
			rows.Add(strconv.Itoa(r.Count), fmt.Sprintf("%s; first at line %d%s", r.What, r.Line, otherFile(r.File, in.File)))
		}
		writeTable(out, section.title, rows)
	}
	writeNotes(out, in.Notes)
	if in.WhatIf != nil {
		whatIfText(out, in)
		return out.Flush()
	}
	writeTable(out, "Attributes that rules can match", attributeRows(in.Attributes))
	if len(in.Components) > 1 {
		writeTable(out, "Components", componentRows(in.Components))
	}
	singlePointsText(out, in)
	writeTable(out, "Nodes that cut no other off, but whose own users are lost with them", ownUserRows(in.OwnUsers))
	return out.Flush()
}

func otherFile(file, inspected string) string {
	if file == inspected {
		return ""
	}
	return " of " + file
}

func inspectionSummary(out io.Writer, in *result.Inspection) {
	rows, size := Columns{}, in.Network
	add := func(applies bool, name, value string) {
		if applies {
			rows.Add(name, value)
		}
	}
	unit := "in metres"
	if in.Geographic {
		unit = "as latitude and longitude"
	}
	add(in.Title != "", "title", in.Title)
	add(in.ReadAs != "", "read as", in.ReadAs)
	add(true, "network", Count(size.Nodes, "node")+", "+Count(size.Links, "link")+", "+Count(size.Components, "component"))
	add(in.Placed > 0, "positions", Count(in.Placed, "node")+", "+unit)
	add(in.Placed == 0, "positions", "none")
	add(len(in.Gateways) > 0, "gateways", fmt.Sprintf("%d: %s", len(in.Gateways), few(in.Gateways, len(in.Gateways), 4)))
	add(len(size.CutOff) > 0, "cut off", fmt.Sprintf("%d with no path to a gateway: %s", len(size.CutOff), few(size.CutOff, len(size.CutOff), 3)))
	add(in.Points > 0, "terminals", strconv.Itoa(in.Terminals))
	add(in.Demands > 0, "demands", strconv.Itoa(in.Demands))
	add(len(in.Measures) > 0, "measures", strings.Join(in.Measures, ", "))
	add(len(in.Swept) > 0, "sweep", Count(in.Points, "point")+" over "+strings.Join(in.Swept, ", ")+", all checked; shown here is the first")
	fmt.Fprintln(out, text.Printable(in.File))
	_ = rows.Write(out, "  ") // the caller flushes
}

// few lists the first of count names, each cut to a length that suits a table.
func few(names []string, count, limit int) string {
	const longest = 40
	var shown []string
	for _, name := range names[:min(len(names), limit)] {
		if letters := []rune(name); len(letters) > longest {
			name = string(letters[:longest]) + "…"
		}
		shown = append(shown, name)
	}
	if count > len(shown) {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), count-len(shown))
	}
	return strings.Join(shown, ", ")
}

// shortened makes a table of the first rows of a long list, and counts the rest.
func shortened(header []string, count, limit int, cells func(i int) []string) Columns {
	rows := Columns{Header: header}
	for i := range min(count, limit) {
		rows.Add(cells(i)...)
	}
	if count > limit {
		rows.Span(fmt.Sprintf("and %d more; --format json lists them", count-limit))
	}
	return rows
}

func attributeRows(attributes []result.Attribute) Columns {
	header := []string{"of", "name", "have it", "values"}
	return shortened(header, len(attributes), 40, func(i int) []string {
		a := attributes[i]
		return []string{a.Of, a.Name, strconv.Itoa(a.Count), few(a.Values, a.Distinct, 4)}
	})
}

func componentRows(components []result.NodeSet) Columns {
	header := []string{"nodes", "members"}
	return shortened(header, len(components), 8, func(i int) []string {
		c := components[i]
		return []string{strconv.Itoa(c.Count), few(c.IDs, c.Count, 4)}
	})
}

func ownUserRows(nodes []result.SinglePoint) Columns {
	header := []string{"part", "label", "weight lost"}
	return shortened(header, len(nodes), 8, func(i int) []string {
		return []string{"node " + nodes[i].ID, nodes[i].Label, Number(float64(nodes[i].LostWeight))}
	})
}

func singlePointsText(out io.Writer, in *result.Inspection) {
	points := in.SinglePoints
	if points == nil {
		return
	}
	if len(points) == 0 {
		fmt.Fprintln(out, "\nNo single point of failure: no one node or link cuts another node off.")
		return
	}
	pointsText(out, "Single points of failure", in, points)
}

func pointsText(out io.Writer, title string, in *result.Inspection, points []result.SinglePoint) {
	nodes, weighted, harmless := 0, in.OwnUsers != nil, false
	for _, p := range points {
		lost := p.Behind.Count
		if p.Kind == "node" {
			nodes++
			lost++
		}
		weighted, harmless = weighted || float64(p.LostWeight) != float64(lost), harmless || !p.CutsTerminals
	}
	from := "the main piece"
	if len(in.Gateways) > 0 {
		from = "every gateway"
	}
	header := []string{"part", "label", "behind it", "weight lost", "cuts terminals", "who"}
	writeTable(out, fmt.Sprintf("%s: %s and %s. Each alone cuts nodes off from %s.", title, Count(nodes, "node"), Count(len(points)-nodes, "link"), from),
		shortened(header, len(points), 30, func(i int) []string {
			p, weight, cuts := points[i], "", ""
			if weighted {
				weight = Number(float64(p.LostWeight))
			}
			if harmless {
				cuts = map[bool]string{true: "yes", false: "no"}[p.CutsTerminals]
			}
			return []string{p.Kind + " " + p.ID, p.Label, strconv.Itoa(p.Behind.Count), weight, cuts, few(p.Behind.IDs, p.Behind.Count, 3)}
		}))
}

func singlePointsCSV(w io.Writer, points []result.SinglePoint) error {
	records := [][]string{{"kind", "id", "label", "behind", "weight", "cuts_terminals", "who", "lost_weight"}}
	for _, p := range points {
		who := make([]string, len(p.Behind.IDs))
		for i, id := range p.Behind.IDs {
			who[i] = text.Printable(id)
		}
		records = append(records, []string{
			p.Kind, text.Cell(text.Printable(p.ID)), text.Cell(text.Printable(p.Label)), strconv.Itoa(p.Behind.Count),
			strconv.FormatFloat(float64(p.Behind.Weight), 'g', -1, 64), strconv.FormatBool(p.CutsTerminals), text.Cell(strings.Join(who, ", ")),
			full(&p.LostWeight),
		})
	}
	return csv.NewWriter(w).WriteAll(records)
}
