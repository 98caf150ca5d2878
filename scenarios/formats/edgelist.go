package formats

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
)

// This file decides whether text without a known header is a list of links.

var couldBeNode = regexp.MustCompile(`(?i)^start$|[1a]$`)

// namesRecur reports whether what looks like a header is a link: its names
// come back in other rows than a repeat of it.
func namesRecur(t *table.Table) bool {
	ends := []string{t.Names[t.Keys[0]], t.Names[t.Keys[1]]}
	if slices.ContainsFunc(t.Names, isMeaningful) || t.Keys[0]+t.Keys[1] != 1 || !couldBeNode.MatchString(ends[0]) {
		return false
	}
	return slices.ContainsFunc(table.Sample(t.Data, t.Separator), func(row table.Row) bool {
		return len(row.Cells) >= 2 && !row.Comment && slices.Contains(ends, row.Cells[0]) != slices.Contains(ends, row.Cells[1])
	})
}

func isMeaningful(name string) bool { return len(name) > 1 && classify(name).kind > kindPrivate }

// doubtFirstRow speaks up if the first link of a table without a header
// touches no other, as a header with unknown names would.
func (b *builder) doubtFirstRow() {
	links := b.net.Links
	for _, l := range links[min(1, len(links)):] {
		if min(l.From, l.To) < 2 {
			return
		}
	}
	if len(links) > 1 {
		b.note(int(b.report.linkLines[0]), "first rows read as a link that touches no other; if that is the header, name its columns source and target")
	}
}

var numbersWithCommas = regexp.MustCompile(`^[^ ,]+ +[^ ,]+ [^,]*\d,\d`)

// guessLayout lays out a table in which no known header was found. Its
// separator is the first that splits most rows.
func (b *builder) guessLayout(data []byte) (*table.Table, error) {
	for _, separator := range []byte(table.Separators) {
		rows := slices.DeleteFunc(table.Sample(data, separator), func(row table.Row) bool { return row.Comment })
		split, decimals := 0, 0
		for i, row := range rows {
			rows[i].Cells, _ = pythonDict(row.Cells, nil, separator)
			if len(row.Cells) >= 2 {
				split++
			}
			if separator == ',' && (numbersWithCommas.MatchString(strings.Join(row.Cells, ",")) || strings.Contains(row.Cells[0], " {'")) {
				decimals++
			}
		}
		if slices.ContainsFunc(rows, looksLikeCode) {
			break
		}
		if separator == ' ' && split == 0 && len(rows) > 0 && namesNodes(rows, 0) {
			return nil, b.refuseForeign(rows[0].Line, nodeList)
		}
		if split > 0 && 2*split >= len(rows) && decimals < split {
			return b.layoutOf(data, rows, separator)
		}
	}
	return nil, b.errorf(0, "give GraphML, GML, node-link JSON, NetJSON, meshviewer.json, GeoJSON, GEXF, DOT, SNDlib, or CSV with the columns source and target",
		"the format is not recognised")
}

// looksLikeCode recognises a line of a damaged file of another format, or of a scenario.
func looksLikeCode(row table.Row) bool {
	return strings.IndexAny(row.Cells[0], "{}[]<") == 0 || len(row.Cells) > 1 && slices.Contains([]string{"=", "--", "->", "[", "{"}, row.Cells[1]) ||
		len(row.Cells) == 2 && row.Cells[1] == "{}" || len(row.Cells) == 3 && row.Cells[0] == "-" && strings.HasSuffix(row.Cells[1], ":")
}

// layoutOf takes the first two columns for the ends, once it has passed the
// titles and made sure that nothing speaks against it.
func (b *builder) layoutOf(data []byte, rows []table.Row, separator byte) (*table.Table, error) {
	if isAdjacencyList(rows) {
		return nil, b.refuseForeign(rows[0].Line, foreign{"an adjacency list", "list a link in each row, under the header source,target"})
	}
	for len(rows[0].Cells) < 2 || separator == ' ' && len(rows) > 2 &&
		len(rows[0].Cells) != len(rows[1].Cells) && len(rows[1].Cells) == len(rows[len(rows)-1].Cells) && len(rows[1].Cells) > 1 {
		rows = rows[1:]
	}
	top := rows[0]
	t := &table.Table{Data: data, Separator: separator, First: top.Line, Keys: []int{0, 1}}
	if isMatrix(rows) {
		return nil, b.errorf(top.Line, "list a link in each row, under the header source,target", "the table seems to be an adjacency matrix")
	}
	for i := range min(len(rows)-1, 5) {
		if (i == 0 || separator != ' ') && namesNodes(rows, i) && (i == 0 || slices.ContainsFunc(rows[i].Cells, isKnown)) {
			return nil, b.errorf(rows[i].Line, "give a list of nodes as node_file or --node-file, beside the links; in a list of links, name the ends source and target",
				"the header %s seems to be that of a list of nodes", quote(strings.Join(rows[i].Cells, string(separator))))
		}
	}
	if !isHeader(rows) {
		width := len(top.Cells)
		for _, row := range rows {
			if separator != ' ' {
				width = max(width, len(row.Cells))
			}
		}
		t.Names = make([]string, width)
		if width > 2 {
			b.note(top.Line, "tables without a header, whose columns after the second are only attributes; name them in a header to give failure laws")
		}
		return t, nil
	}
	t.Header, t.First, t.Names = top.Line, top.Line+1, top.Cells
	plain := table.Plain(top.Cells)
	if known := slices.IndexFunc(top.Cells, isMeaningful); known >= 0 && known != 2 || idColumn(plain[:2]) != nil || plain[0] == "link" || plain[0] == "" || lacksAnEnd(plain) {
		return nil, b.errorf(top.Line, "name them source and target; give a list of nodes as node_file",
			"the header %s does not say which columns are a link's ends", quote(strings.Join(top.Cells, string(separator))))
	}
	b.note(top.Line, "headers with unknown names, whose first two columns are read as a link's ends")
	return t, nil
}

// lacksAnEnd recognises a header that names one end of a link, where the other of its first two columns is none.
func lacksAnEnd(plain []string) bool {
	end := slices.IndexFunc(plain, func(name string) bool {
		return slices.Contains([]string{"from", "to", "source", "target", "src", "dst"}, name)
	})
	return end == 0 && slices.Contains(describing, plain[1]) || end == 1 && slices.Contains(describing, plain[0])
}

var describing = []string{"type", "kind", "status", "state", "band", "length", "distance", "description", "note"}

// isHeader reports whether the first row holds a known name, or words above
// nothing but numbers.
func isHeader(rows []table.Row) bool {
	top := rows[0].Cells
	if slices.ContainsFunc(top, quantity.IsNumber) {
		return false
	}
	if slices.ContainsFunc(top, isMeaningful) || lacksAnEnd(table.Plain(top)) && !slices.ContainsFunc(rows[1:], func(row table.Row) bool { return slices.Contains(row.Cells, top[0]) }) {
		return true
	}
	numbersBelow := func(column int) bool {
		return len(rows) > 1 && !slices.ContainsFunc(rows[1:], func(row table.Row) bool {
			return column >= len(row.Cells) || !quantity.IsNumber(row.Cells[column])
		})
	}
	for column := 2; column < len(top); column++ {
		if numbersBelow(column) && !quantity.IsMissing(top[column]) {
			return true
		}
	}
	return numbersBelow(0) && numbersBelow(1)
}

// isMatrix recognises a square of numbers with zeros on its diagonal, with
// or without names along its edges.
func isMatrix(rows []table.Row) bool {
	width := len(rows[0].Cells)
	if width < 3 || len(rows) > width || len(rows) < min(width, 20) {
		return false
	}
	for i, row := range rows[1:] {
		if len(row.Cells) != width || tidy(row.Cells[i+1]) != "0" || !quantity.IsNumber(row.Cells[1]) {
			return false
		}
	}
	return true
}

// namesNodes reports whether a row is the header of a list of nodes: it starts
// with the name of an id, which no other row has.
func namesNodes(rows []table.Row, i int) bool {
	top := rows[i].Cells
	plain := table.Plain(top[:min(len(top), 2)])
	column := idColumn(plain)
	if column == nil || len(top) > 1 && slices.Contains([]string{"node", "site", "station"}, plain[column[0]]) && !slices.ContainsFunc(top, isKnown) {
		return false
	}
	return !slices.ContainsFunc(rows[i+1:], func(row table.Row) bool { return slices.Contains(row.Cells, top[column[0]]) })
}

func isKnown(name string) bool {
	_, known := meanings[classify(name).key]
	return known
}

// isAdjacencyList recognises rows of unequal length that each give a node and its neighbours.
func isAdjacencyList(rows []table.Row) bool {
	heads, widest, unequal := map[string]bool{}, 0, false
	for _, row := range rows {
		if heads[row.Cells[0]] {
			return false
		}
		heads[row.Cells[0]], widest = true, max(widest, len(row.Cells))
		unequal = unequal || len(row.Cells) != len(rows[0].Cells)
	}
	further, nodes := 0, 0
	for _, row := range rows {
		for _, cell := range row.Cells[min(2, len(row.Cells)):] {
			further++
			if heads[cell] && (widest > 3 || !quantity.IsNumber(cell)) {
				nodes++
			}
		}
	}
	return unequal && 2*nodes > further
}

var moment = regexp.MustCompile(`^(?:\d{4}-\d\d-\d\d|\d{1,2}[./]\d{1,2}[./]\d{4}|\d{4}/\d\d/\d\d|\d{1,2}:\d\d(?::\d\d)?)(?:$|[ T,])`)

// isMoment recognises a date or a time of day.
func isMoment(name string) bool { return moment.MatchString(name) }

func isFraction(name string) bool {
	if name == "" || !isDigit(name[0]) && name[0] != '-' {
		return false
	}
	v, fault := new(quantity.Reader).Number(name, true)
	return fault == nil && v != math.Trunc(v)
}

// mostEnds reports, for the first ends and for the second, whether most of the first links' are of a kind.
func (b *builder) mostEnds(is func(name string) bool) (from, to bool) {
	const sampled = 200
	links := b.net.Links[:min(len(b.net.Links), sampled)]
	var count [2]int
	for _, l := range links {
		for i, v := range [2]int32{l.From, l.To} {
			if is(b.net.Nodes[v].ID) {
				count[i]++
			}
		}
	}
	return 2*count[0] > len(links), 2*count[1] > len(links)
}

// refuseLog refuses links between dates, unless the first end is called their source.
func (b *builder) refuseLog(firstEnd string) error {
	if from, to := b.mostEnds(isMoment); (from || to) && !strings.EqualFold(firstEnd, "source") {
		return b.refuseForeign(0, foreign{"a log, not a network: its links would end at dates or times",
			"name the columns of a link's ends source and target; for a trace of contacts, " + asContacts})
	}
	return nil
}

// checkShape refuses what was read from columns that no header names as ends,
// if it is unlike a network: there, names come back, and in both columns.
func (b *builder) checkShape(columns int) error {
	links := b.net.Links
	starts := make([]int, len(b.nodes))
	for _, l := range links {
		starts[l.From]++
	}
	onward := 0
	for _, l := range links {
		onward += min(starts[l.To], 1)
	}
	_, components := b.net.Components()
	// In rows of id x y, a whole x may be an id by chance.
	_, numbered := b.mostEnds(quantity.IsNumber)
	scattered := components > 1 && (onward == 0 || numbered && columns > 2 && 2*onward < len(links))
	from, to := b.mostEnds(isFraction)
	switch {
	case from && (scattered || !to), to && !from && onward == 0 && slices.Max(starts) > 1:
		return b.refuseForeign(0, foreign{"a table of measurements or positions, not of links", "give nodes as node_file, under a header such as id,x,y" + orAsLinks})
	case to && !from, scattered && len(links) > 2 && slices.Max(starts) == 1:
		return b.refuseForeign(0, nodeList)
	case b.startsWithSize():
		return b.errorf(int(b.report.linkLines[0]), "remove the line"+orAsLinks, "the first line seems to give the numbers of nodes and links")
	}
	return nil
}

// startsWithSize recognises "n m" above m links between nodes numbered up to n.
func (b *builder) startsWithSize() bool {
	links := b.net.Links
	if len(links) < 3 || b.net.Nodes[1].ID != strconv.Itoa(len(links)-1) {
		return false
	}
	n, _ := strconv.Atoi(b.net.Nodes[0].ID)
	linked := [2]bool{}
	for _, l := range links[1:] {
		for _, v := range [2]int32{l.From, l.To} {
			if number, err := strconv.Atoi(b.net.Nodes[v].ID); err != nil || number > n {
				return false
			}
			if v < 2 {
				linked[v] = true
			}
		}
	}
	return (!linked[0] || !linked[1]) && len(b.nodes) > n
}
