package formats

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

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

func endColumns(plain []string) []int {
	for _, pair := range endNames {
		if from, to := slices.Index(plain, pair[0]), slices.Index(plain, pair[1]); from >= 0 && to >= 0 {
			return []int{from, to}
		}
	}
	return nil
}

func idColumn(plain []string) []int {
	for _, name := range []string{"id", "nodeid", "node", "name", "nodename", "site", "station", "hostname", "label"} {
		if i := slices.Index(plain, name); i >= 0 {
			return []int{i}
		}
	}
	return nil
}

func columnNames(l layout) []string {
	names := make([]string, len(l.names))
	for i, name := range l.names {
		names[i] = cmp.Or(name, fmt.Sprintf("column%d", i+1))
		if plain := plainNames([]string{name})[0]; plain == "id" || plain == "linkid" {
			names[i] = plain
		}
	}
	return names
}

// readLinkList reads a table with a link in each row.
func readLinkList(b *builder, data []byte) error {
	b.report.Format, b.repeats, b.implicitEnds, b.fromEitherEnd = "csv", mergeEqual, true, true
	l, found := findHeader(b, data, endColumns)
	// The nodes of a bare list may be called node1 and node2, or start and end.
	if !found || b.namesRecur(data, l) {
		var err error
		l, err = b.guessLayout(data)
		if err != nil {
			return err
		}
	}
	b.net.Links = make([]network.Link, 0, min(bytes.Count(data, []byte("\n"))+1, len(data)/4, maxLinks))
	marked := map[string]int{} // names that start a row with #, and the line
	err := b.records(data, l, func(t *table, ends []string, attrs []attr) error {
		link := linkRecord{line: t.line, from: ends[0], to: ends[1], attrs: attrs}
		for i, a := range attrs {
			if (a.key == "id" || a.key == "linkid") && link.id == "" {
				link.id, attrs[i].value = a.value, ""
			}
		}
		if name := ends[0]; name[0] == '#' && l.keys[0] == 0 && !t.quoted && marked[name] == 0 {
			marked[strings.Clone(name)] = t.line
			b.note(t.line, "names that start with #, read as nodes and not as comments")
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
	if l.header == 0 {
		b.doubtFirstRow()
	}
	return nil
}

var couldBeNode = regexp.MustCompile(`(?i)^start$|[1a]$`)

// namesRecur reports whether what looks like a header is a link: its names
// come back in other rows than a repeat of it.
func (b *builder) namesRecur(data []byte, l layout) bool {
	ends := []string{l.names[l.keys[0]], l.names[l.keys[1]]}
	if slices.ContainsFunc(l.names, isMeaningful) || l.keys[0]+l.keys[1] != 1 || !couldBeNode.MatchString(ends[0]) {
		return false
	}
	return slices.ContainsFunc(sample(b, data, l.separator), func(row sampleRow) bool {
		return len(row.cells) >= 2 && !row.comment && slices.Contains(ends, row.cells[0]) != slices.Contains(ends, row.cells[1])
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
func (b *builder) guessLayout(data []byte) (layout, error) {
	for _, separator := range []byte(separatorsByRank) {
		rows := slices.DeleteFunc(sample(b, data, separator), func(row sampleRow) bool { return row.comment })
		split, decimals := 0, 0
		for i, row := range rows {
			rows[i].cells, _ = pythonDict(row.cells, nil, layout{separator: separator})
			if len(row.cells) >= 2 {
				split++
			}
			if separator == ',' && (numbersWithCommas.MatchString(strings.Join(row.cells, ",")) || strings.Contains(row.cells[0], " {'")) {
				decimals++
			}
		}
		if slices.ContainsFunc(rows, looksLikeCode) {
			break
		}
		if split > 0 && 2*split >= len(rows) && decimals < split {
			return b.layoutOf(rows, separator)
		}
	}
	return layout{}, b.errorf(0, "give GraphML, GML, node-link JSON, NetJSON, meshviewer.json, DOT, SNDlib, or CSV with the columns source and target",
		"the format is not recognised")
}

// looksLikeCode recognises a line of a damaged file of another format, or of a scenario.
func looksLikeCode(row sampleRow) bool {
	return strings.IndexAny(row.cells[0], "{}[]<") == 0 || len(row.cells) > 1 && slices.Contains([]string{"=", "--", "->", "[", "{"}, row.cells[1])
}

// layoutOf takes the first two columns for the ends, once it has passed the
// titles and made sure that nothing speaks against it.
func (b *builder) layoutOf(rows []sampleRow, separator byte) (layout, error) {
	for len(rows[0].cells) < 2 || separator == ' ' && len(rows) > 2 &&
		len(rows[0].cells) != len(rows[1].cells) && len(rows[1].cells) == len(rows[len(rows)-1].cells) && len(rows[1].cells) > 1 {
		rows = rows[1:]
	}
	top := rows[0]
	l := layout{separator: separator, first: top.line, keys: []int{0, 1}}
	if isMatrix(rows) {
		return l, b.errorf(top.line, "list a link in each row, under the header source,target", "the table seems to be an adjacency matrix")
	}
	if !isHeader(rows) {
		width := len(top.cells)
		for _, row := range rows {
			if separator != ' ' {
				width = max(width, len(row.cells))
			}
		}
		l.names = make([]string, width)
		if width > 2 {
			b.note(top.line, "tables without a header, whose columns after the second are only attributes; name them in a header to give failure laws")
		}
		return l, nil
	}
	l.header, l.first, l.names = top.line, top.line+1, top.cells
	plain := plainNames(top.cells)
	if known := slices.IndexFunc(top.cells, isMeaningful); known >= 0 && known != 2 || idColumn(plain[:2]) != nil || plain[0] == "link" || plain[0] == "" {
		return l, b.errorf(top.line, "name them source and target; give a list of nodes as node_file",
			"the header %s does not say which columns are a link's ends", quote(strings.Join(top.cells, string(separator))))
	}
	b.note(top.line, "headers with unknown names, whose first two columns are read as a link's ends")
	return l, nil
}

// isHeader reports whether the first row holds a known name, or words above
// nothing but numbers.
func isHeader(rows []sampleRow) bool {
	top := rows[0].cells
	if slices.ContainsFunc(top, isNumber) {
		return false
	}
	if slices.ContainsFunc(top, isMeaningful) {
		return true
	}
	numbersBelow := func(column int) bool {
		return len(rows) > 1 && !slices.ContainsFunc(rows[1:], func(row sampleRow) bool {
			return column >= len(row.cells) || !isNumber(row.cells[column])
		})
	}
	for column := 2; column < len(top); column++ {
		if numbersBelow(column) && !missing(top[column]) {
			return true
		}
	}
	return numbersBelow(0) && numbersBelow(1)
}

// isMatrix recognises a square of numbers with zeros on its diagonal, with
// or without names along its edges.
func isMatrix(rows []sampleRow) bool {
	width := len(rows[0].cells)
	if width < 3 || len(rows) > width || len(rows) < min(width, 20) {
		return false
	}
	for i, row := range rows[1:] {
		if len(row.cells) != width || tidy(row.cells[i+1]) != "0" || !isNumber(row.cells[1]) {
			return false
		}
	}
	return true
}

// readNodeList reads a table whose rows add nodes, or amend those that they
// name by id or by a unique label.
func readNodeList(b *builder, data []byte) error {
	l, found := findHeader(b, data, idColumn)
	if !found {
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
	return b.records(data, l, func(t *table, keys []string, attrs []attr) error {
		id := keys[0]
		if _, known := b.index[id]; !known {
			switch owner, isLabel := labelled[id]; {
			case isLabel && owner == "":
				return b.errorf(t.line, "name the node by its id", "several nodes have the label %s", quote(id))
			case isLabel:
				id = owner
			case slices.Contains([]string{"total", "sum", "summe"}, strings.ToLower(id)) && !t.quoted:
				return b.errorf(t.line, "remove the row, or put the name in quotes if it is a node's", "%s seems to be a row of totals", quote(id))
			case len(b.net.Links) > 0:
				b.note(t.line, "listed nodes that no link in the network file touches")
			}
		}
		return b.node(t.line, id, attrs)
	})
}
