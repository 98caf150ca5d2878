package table

import (
	"fmt"
	"slices"
	"strings"
)

// EndNames are the [Plain] headings of a link's two ends.
var EndNames = func() (pairs [][2]string) {
	for _, pair := range []string{"source target", "from to", "src dst", "src dest", "source destination", "source dest",
		"origin destination", "start end", "von nach", "quelle ziel", "aend bend", "aend zend"} {
		from, to, _ := strings.Cut(pair, " ")
		for _, form := range []string{"%s", "%sid", "%snode", "%snodeid", "node%s", "%ssite", "%sname"} {
			pairs = append(pairs, [2]string{fmt.Sprintf(form, from), fmt.Sprintf(form, to)})
		}
	}
	for _, noun := range []string{"node", "site", "end", "endpoint", "station", "router", "vertex", "device", "host"} {
		pairs = append(pairs, [2]string{noun + "1", noun + "2"}, [2]string{noun + "a", noun + "b"})
	}
	return pairs
}()

// PairIn returns the columns of the first pair of names that are both there, or nil.
func PairIn(plain []string, pairs [][2]string) []int {
	for _, pair := range pairs {
		if from, to := slices.Index(plain, pair[0]), slices.Index(plain, pair[1]); from >= 0 && to >= 0 {
			return []int{from, to}
		}
	}
	return nil
}

// contactEnds adds the names that only a start and an end beside them show to be nodes.
var contactEnds = slices.Concat([][2]string{{"a", "b"}, {"u", "v"}, {"i", "j"}, {"id1", "id2"}}, EndNames)

// ContactColumns returns those of two nodes, a start, and an end or else a
// duration, or nil if the table is not one of contacts.
func ContactColumns(names []string) []int {
	if len(names) < 4 || len(names) > MaxColumns {
		return nil
	}
	plain := Plain(names)
	for _, pair := range contactEnds {
		columns := PairIn(plain, [][2]string{pair})
		if columns == nil {
			continue
		}
		rest := slices.Clone(names)
		rest[columns[0]], rest[columns[1]] = "", ""
		start := Column(rest, "start", "starttime", "tstart", "begin", "begintime", "onset", "from")
		end := Column(rest, "end", "endtime", "tend", "stop", "stoptime", "terminus", "until", "to", "duration")
		if start >= 0 && end >= 0 {
			return append(columns, start, end)
		}
	}
	return nil
}
