package movement

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/models/mobility"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// mostRecords bounds the lines of a contact trace, and so its memory to about a gigabyte.
const mostRecords = 8_000_000

// Contacts is what a trace of links coming and going holds.
type Contacts struct {
	// IDs names the nodes, in an order that does not depend on that of the lines.
	IDs []string
	// List counts nodes as IDs does, and time in seconds.
	List []mobility.Contact
	// Start and End are the first and the last time in the file.
	Start, End float64
	// Unitless is a line whose times were taken for seconds though it does not say so, or 0.
	Unitless int
	// Alike has two ids that differ only in case, width, a final .0 or the marks at their ends, or is nil.
	Alike []string
	// Notes say what was left out, and Doubt what was assumed that may change the answer.
	Notes []string
	Doubt string
}

// ReadContacts parses the ONE's connection events or a table of contacts, which
// may be compressed, telling them apart by content. Any error is a [*config.Error].
func ReadContacts(name string, raw []byte) (*Contacts, error) {
	return parse(name, raw, "name a trace of contacts", func(data []byte) (*Contacts, *config.Error) {
		b := &contactBuilder{Contacts: &Contacts{Start: math.Inf(1)}, index: map[string]int{}}
		read := b.readTable
		switch kind := text.Trace(data); {
		case listsEvents(data):
			read = b.readEvents
		case kind == text.Movement || kind == text.ONEMovement:
			return nil, &config.Error{Problem: "the file holds positions, not contacts", Remedy: `use mobility.model = "trace", with a [radio]; if it is a table of contacts, head it a, b, start, end`}
		}
		if mistake := read(data); mistake != nil {
			return nil, mistake
		}
		return b.finish()
	})
}

// A contactBuilder gathers the contacts of either format.
type contactBuilder struct {
	*Contacts
	index   map[string]int
	records int
	// These are left out.
	loops, instants lineCount
}

// A lineCount counts lines of one kind.
type lineCount struct{ count, first int }

func (t *lineCount) add(line int) {
	if t.count == 0 || line < t.first {
		t.first = line
	}
	t.count++
}

func (t lineCount) String() string { return fmt.Sprintf("%d, first on line %d", t.count, t.first) }

// note says, if there are any, what became of the lines of a lineCount.
func (b *contactBuilder) note(t lineCount, what string) {
	if t.count > 0 {
		b.Notes = append(b.Notes, fmt.Sprintf("%s: %s.", what, t))
	}
}

// record takes in a line's nodes and times, whether or not they make a contact.
func (b *contactBuilder) record(line int, one, other string, times ...float64) (pair [2]int, _ *config.Error) {
	b.records++
	if b.records > mostRecords {
		return pair, &config.Error{Line: line, Problem: fmt.Sprintf("the trace exceeds the limit of %d records", mostRecords), Remedy: "keep only the time that is needed"}
	}
	for _, t := range times {
		if !math.IsInf(t, 1) {
			b.Start, b.End = min(b.Start, t), max(b.End, t)
		}
	}
	i, j := b.node(one), b.node(other)
	return [2]int{min(i, j), max(i, j)}, nil
}

func (b *contactBuilder) node(id string) int {
	i, known := b.index[id]
	if !known {
		i, id = len(b.IDs), strings.Clone(id)
		b.IDs, b.index[id] = append(b.IDs, id), i
	}
	return i
}

func (b *contactBuilder) add(line int, pair [2]int, from, until float64) {
	switch {
	case pair[0] == pair[1]:
		b.loops.add(line)
	case from == until:
		b.instants.add(line)
	default:
		b.List = append(b.List, mobility.Contact{A: pair[0], B: pair[1], From: from, Until: until})
	}
}

func (b *contactBuilder) finish() (*Contacts, *config.Error) {
	if len(b.List) == 0 {
		return nil, &config.Error{Problem: "the trace has no contact that joins two nodes for some time", Remedy: "write lines such as 10 CONN a b up, or a table headed a, b, start, end"}
	}
	b.note(b.loops, "Left out, as contacts of a node with itself")
	b.note(b.instants, "Left out, as contacts that take no time")
	sorted, place := slices.SortedFunc(slices.Values(b.IDs), compareIDs), make([]int, len(b.IDs))
	for i, id := range sorted {
		place[b.index[id]] = i
	}
	b.IDs, b.Alike = sorted, lookalikes(sorted)
	open := 0
	for i, c := range b.List {
		b.List[i].A, b.List[i].B = place[c.A], place[c.B]
		if math.IsInf(c.Until, 1) {
			open++
		}
	}
	if open > 0 {
		b.Notes = append(b.Notes, fmt.Sprintf("Contacts with no end last for ever: %d of %d.", open, len(b.List)))
	}
	return b.Contacts, nil
}

func lookalikes(ids []string) []string {
	seen := make(map[string]string, len(ids))
	for _, id := range ids {
		key := strings.Trim(strings.TrimSuffix(strings.ToLower(norm.NFKC.String(id)), ".0"), " .,;:'\"*")
		if other, taken := seen[key]; taken {
			return []string{other, id}
		}
		seen[key] = id
	}
	return nil
}

// compareIDs puts 9 before 10, and n9 before n10.
func compareIDs(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }
