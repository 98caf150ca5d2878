package formats

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
	"dessim.example/dessim.git/models/network"
)

// endNames are the headers of a link's two ends, without spaces and underscores.
var endNames = func() (pairs [][2]string) {
	for _, pair := range []string{"source target", "from to", "src dst", "src dest", "source destination", "source dest",
		"origin destination", "start end", "von nach", "quelle ziel", "aend bend", "aend zend"} {
		from, to, _ := strings.Cut(pair, " ")
		for _, form := range []string{"%s", "%sid", "%snode", "%snodeid", "node%s", "%ssite", "%sname"} {
			pairs = append(pairs, [2]string{fmt.Sprintf(form, from), fmt.Sprintf(form, to)})
		}
	}
	for _, noun := range []string{"node", "site", "end", "endpoint", "station", "router", "vertex"} {
		pairs = append(pairs, [2]string{noun + "1", noun + "2"}, [2]string{noun + "a", noun + "b"})
	}
	return pairs
}()

func endColumns(names []string) []int {
	plain := table.Plain(names)
	for _, pair := range endNames {
		if from, to := slices.Index(plain, pair[0]), slices.Index(plain, pair[1]); from >= 0 && to >= 0 {
			return []int{from, to}
		}
	}
	return nil
}

func idColumn(names []string) []int {
	plain := table.Plain(names)
	for _, name := range []string{"id", "nodeid", "node", "name", "nodename", "site", "station", "hostname", "label"} {
		if i := slices.Index(plain, name); i >= 0 {
			return []int{i}
		}
	}
	return nil
}

// readLinkList reads a table with a link in each row.
func readLinkList(b *builder, data []byte) error {
	b.report.Format, b.repeats, b.implicitEnds, b.fromEitherEnd = "csv", mergeEqual, true, true
	t := table.Find(data, endColumns)
	// The nodes of a bare list may be called node1 and node2, or start and end.
	if t == nil || namesRecur(t) {
		var err error
		t, err = b.guessLayout(data)
		if err != nil {
			return err
		}
	}
	b.net.Links = make([]network.Link, 0, min(bytes.Count(data, []byte("\n"))+1, len(data)/4, maxLinks))
	marked := map[string]int{} // names that start a row with #, and the line
	err := b.records(t, func(row table.Row, ends []string, attrs []attr) error {
		link := linkRecord{line: row.Line, from: ends[0], to: ends[1], attrs: attrs}
		for i, a := range attrs {
			if (a.key == "id" || a.key == "linkid") && link.id == "" {
				link.id, attrs[i].value = a.value, ""
			}
		}
		if name := ends[0]; name[0] == '#' && t.Keys[0] == 0 && !row.Quoted && marked[name] == 0 {
			marked[strings.Clone(name)] = row.Line
			b.note(row.Line, "names that start with #, read as nodes and not as comments")
		}
		return b.link(link)
	})
	if err != nil {
		return err
	}
	for _, n := range b.net.Nodes {
		if line := marked["#"+n.ID]; line > 0 {
			return b.errorf(line, "put a space after # to drop the row, or quotes around the name to keep it",
				"%s may be a node, or %s in a row that is commented out", quote("#"+n.ID), quote(n.ID))
		}
	}
	if t.Header == 0 {
		b.doubtFirstRow()
	}
	return nil
}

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
		if split > 0 && 2*split >= len(rows) && decimals < split {
			return b.layoutOf(data, rows, separator)
		}
	}
	return nil, b.errorf(0, "give GraphML, GML, node-link JSON, NetJSON, meshviewer.json, DOT, SNDlib, or CSV with the columns source and target",
		"the format is not recognised")
}

// looksLikeCode recognises a line of a damaged file of another format, or of a scenario.
func looksLikeCode(row table.Row) bool {
	return strings.IndexAny(row.Cells[0], "{}[]<") == 0 || len(row.Cells) > 1 && slices.Contains([]string{"=", "--", "->", "[", "{"}, row.Cells[1])
}

// layoutOf takes the first two columns for the ends, once it has passed the
// titles and made sure that nothing speaks against it.
func (b *builder) layoutOf(data []byte, rows []table.Row, separator byte) (*table.Table, error) {
	for len(rows[0].Cells) < 2 || separator == ' ' && len(rows) > 2 &&
		len(rows[0].Cells) != len(rows[1].Cells) && len(rows[1].Cells) == len(rows[len(rows)-1].Cells) && len(rows[1].Cells) > 1 {
		rows = rows[1:]
	}
	top := rows[0]
	t := &table.Table{Data: data, Separator: separator, First: top.Line, Keys: []int{0, 1}}
	if isMatrix(rows) {
		return nil, b.errorf(top.Line, "list a link in each row, under the header source,target", "the table seems to be an adjacency matrix")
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
	if known := slices.IndexFunc(top.Cells, isMeaningful); known >= 0 && known != 2 || idColumn(plain[:2]) != nil || plain[0] == "link" || plain[0] == "" {
		return nil, b.errorf(top.Line, "name them source and target; give a list of nodes as node_file",
			"the header %s does not say which columns are a link's ends", quote(strings.Join(top.Cells, string(separator))))
	}
	b.note(top.Line, "headers with unknown names, whose first two columns are read as a link's ends")
	return t, nil
}

// isHeader reports whether the first row holds a known name, or words above
// nothing but numbers.
func isHeader(rows []table.Row) bool {
	top := rows[0].Cells
	if slices.ContainsFunc(top, quantity.IsNumber) {
		return false
	}
	if slices.ContainsFunc(top, isMeaningful) {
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

// readNodeList reads a table whose rows add nodes, or amend those that they
// name by id or by a unique label.
func readNodeList(b *builder, data []byte) error {
	t := table.Find(data, idColumn)
	if t == nil {
		return b.errorf(0, "give CSV with a header such as id,x,y or id,lat,lon", "the list of nodes has no column named id")
	}
	b.report.nodeFile, b.implicitEnds = b.file, true
	b.report.Format = cmp.Or(b.report.Format, "csv")
	labelled := map[string]string{} // ids by label; "" if several nodes share it
	for v, n := range b.net.Nodes {
		b.nodes[v].declared = false
		if label := n.Tags["label"]; label != "" {
			if _, shared := labelled[label]; shared {
				n.ID = ""
			}
			labelled[label] = n.ID
		}
	}
	return b.records(t, func(row table.Row, keys []string, attrs []attr) error {
		id := keys[0]
		if _, known := b.index[id]; !known {
			switch owner, isLabel := labelled[id]; {
			case isLabel && owner == "":
				return b.errorf(row.Line, "name the node by its id", "several nodes have the label %s", quote(id))
			case isLabel:
				id = owner
			case table.IsTotal(id) && !row.Quoted:
				return b.errorf(row.Line, "remove the row, or put the name in quotes if it is a node's", "%s seems to be a row of totals", quote(id))
			case len(b.net.Links) > 0:
				b.note(row.Line, "listed nodes that no link in the network file touches")
			}
		}
		return b.node(row.Line, id, attrs)
	})
}
