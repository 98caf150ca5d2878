package formats

import (
	"bytes"
	"slices"
	"strings"

	"dessim.example/dessim.git/internal/text/table"
	"dessim.example/dessim.git/models/network"
)

// endColumns finds a link's ends among the names of columns or fields.
func endColumns(names []string) []int {
	plain := table.Plain(names)
	if columns, isCables := cableColumns(plain); isCables && columns != nil {
		return columns
	}
	return table.PairIn(plain, table.EndNames)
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

// findLinks lays out a table of links. sure is false if no header says
// beyond doubt which columns are the ends.
func (b *builder) findLinks(data []byte) (t *table.Table, sure bool, err error) {
	t = table.Find(data, func(names []string) []int {
		if _, isCables := cableColumns(table.Plain(names)); isCables && endColumns(names) == nil {
			return []int{}
		}
		return endColumns(names)
	})
	switch {
	case t != nil && len(t.Keys) == 0:
		return nil, false, b.refuseForeign(t.Header, foreign{"NetBox's list of cables, without their devices", `export it with the columns "Device A" and "Device B"`})
	case t == nil || namesRecur(t): // the nodes of a bare list may be called node1 and node2, or start and end
		t, err = b.guessLayout(data)
	default:
		sure = table.Column(t.Names, "start") != t.Keys[0]
	}
	if err == nil && listsContacts(t) {
		err = b.refuseForeign(t.Header, foreign{"a trace of contacts, not a network", asContacts + "; if its links are always there, rename the column start"})
	}
	return t, sure, err
}

// listsContacts reports whether a table has two ends, a start, and an end or a duration.
func listsContacts(t *table.Table) bool {
	start := table.Column(t.Names, "start", "starttime", "begin")
	if start < 0 || table.Column(t.Names, "end", "endtime", "stop", "duration") < 0 {
		return false
	}
	if !slices.Contains(t.Keys, start) {
		return true
	}
	return table.ContactColumns(t.Names) != nil
}

// readLinkList reads a table with a link in each row.
func readLinkList(b *builder, data []byte) error {
	b.report.Format, b.repeats, b.implicitEnds, b.fromEitherEnd = "csv", mergeEqual, true, true
	t, sure, err := b.findLinks(data)
	if err != nil {
		return err
	}
	add := func(_ table.Row, l linkRecord) error { return b.link(l) }
	if _, isCables := cableColumns(table.Plain(t.Names)); isCables {
		add = newCables(b).rows(t)
	}
	b.net.Links = make([]network.Link, 0, min(bytes.Count(data, []byte("\n"))+1, len(data)/4, maxLinks))
	marked := map[string]int{} // names that start a row with #, and the line
	err = b.records(t, func(row table.Row, ends []string, attrs []attr) error {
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
		return add(row, link)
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
	if err := b.refuseLog(t.Names[t.Keys[0]]); err != nil || sure || len(b.net.Links) == 0 {
		return err
	}
	return b.checkShape(len(t.Names))
}
