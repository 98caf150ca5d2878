package outagelog

import (
	"slices"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
)

// A layout says which column has each role, or −1.
type layout struct {
	kind Kind
	of   [roles]int
	// to is a link's second end, and clock a time of day beside a date.
	to, clock, class int
	// wide lists the columns of a table that has one for each part.
	wide   []int
	coding coding
	// alerts says that the table lists problems of every kind, as Zabbix does.
	alerts bool
}

// A content is what all the cells of a column look like.
type content int

const (
	blank content = iota
	dates
	flags // 0 and 1, or yes and no
	numbers
	lengths // with units
	states
	names
)

func contentOf(cell string) content {
	_, isFlag := truthWords[word(cell)]
	_, isState := stateWords[word(cell)]
	values := quantity.Reader{Style: quantity.PointSeen}
	number, notNumber := values.Number(cell, false)
	_, isUnix := quantity.Unix(number)
	d, notLength := values.Duration(cell, quantity.Context{Unit: "h"})
	switch {
	case quantity.IsMissing(cell), quantity.IsError(cell):
		return blank
	case isFlag && (len(cell) > 1 || notNumber == nil): // a letter may be a node
		return flags
	case notNumber == nil && isUnix, quantity.IsDate(cell):
		return dates
	case notNumber == nil:
		return numbers
	case notLength == nil && d.Unit != "":
		return lengths
	case isState:
		return states
	}
	return names
}

// contentIn returns what most of a column's cells are.
func contentIn(rows []table.Row, column int) content {
	var count [names + 1]int
	for _, row := range rows {
		count[contentOf(row.Cell(column))]++
	}
	if count[numbers] > 0 {
		count[numbers], count[flags] = count[numbers]+count[flags], 0
	}
	count[blank] = 0
	return content(slices.Index(count[:], slices.Max(count[:])))
}

func isValue(cell string) bool {
	c := contentOf(cell)
	return c == dates || c == numbers || c == lengths || cell == "0" || cell == "1"
}

// isUnit recognises a heading such as "hours".
func isUnit(heading string) bool {
	name, unit, _ := quantity.SplitUnit(heading)
	return name == "" && unit != ""
}

// byName gives columns their roles by their headings alone.
func byName(heading []string) layout {
	l := layout{to: -1, clock: -1, class: -1, coding: oneIsUp}
	rest := slices.Clone(heading)
	for r := range roles {
		l.of[r] = table.Column(rest, headings[r]...)
		if l.of[r] >= 0 {
			rest[l.of[r]] = ""
		}
	}
	return l
}

// findTable locates the header, if there is one, and the first record.
func findTable(data []byte) *table.Table {
	t := table.Find(data, func(heading []string) []int {
		if len(heading) < 2 || len(heading) > table.MaxColumns || slices.ContainsFunc(heading, isValue) {
			return nil
		}
		l, known := byName(heading), 0
		for _, column := range l.of {
			if column >= 0 {
				known++
			}
		}
		timed := max(l.of[start], l.of[moment], l.of[length]) >= 0
		if !timed && slices.ContainsFunc(heading, isUnit) {
			timed, known = true, known+1
		}
		if known < 2 || !timed {
			return nil
		}
		return []int{}
	})
	if t != nil {
		return t
	}
	// Otherwise the records are the rows with a value, under the separator that makes the most of them.
	most := 0
	for _, separator := range []byte(table.Separators) {
		rows := slices.DeleteFunc(table.Sample(data, separator), func(row table.Row) bool { return row.Comment })
		first, records, width := -1, 0, 0
		for i, row := range rows {
			if len(row.Cells) > 1 && slices.ContainsFunc(row.Cells, isValue) {
				records, width = records+1, max(width, len(row.Cells))
				if first < 0 {
					first = i
				}
			}
		}
		if records <= most || separator == ' ' && t != nil {
			continue
		}
		for len(rows[first].Cells) < width-1 { // a title with a date in it
			first++
		}
		most, t = records, &table.Table{Data: data, Separator: separator, First: rows[first].Line, Names: make([]string, width)}
		if above := rows[max(0, first-1)]; first > 0 && len(above.Cells) >= width && !slices.ContainsFunc(above.Cells[:2], isValue) {
			t.Header, t.Names = above.Line, above.Cells
		}
	}
	return t
}
