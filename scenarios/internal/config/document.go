// Package config reads scenario files: TOML values with their lines, units,
// expressions and overrides. It knows no table's meaning.
package config

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/BurntSushi/toml"

	"dessim.example/dessim.git/internal/text"
)

// maxScenarioBytes bounds a scenario file. Larger networks belong in a
// network file, which reads far faster than TOML.
const maxScenarioBytes = 16 << 20

// A Document is a parsed scenario file. It is immutable, and safe for
// concurrent use.
type Document struct {
	root  *node
	name  string
	files *Files
	// source is the text that was parsed.
	source string
	// original is the root as the file has it, and set the values that
	// overrides have put in since.
	original *node
	set      []*node
	// inSeconds is set by [Document.InSeconds].
	inSeconds []string
}

// A node is one TOML value with its place. Exactly one of scalar, items and
// fields is in use.
type node struct {
	scalar any
	items  []*node // not nil for an array
	fields map[string]*node
	order  []string // the fields as written
	place
}

// A place is a line of a file, or else the flag that set a value.
type place struct {
	file string
	line int
	flag string
}

// Parse reads a scenario. Files that it names are opened through files.
func Parse(name string, raw []byte, files *Files) (*Document, error) {
	data, err := text.Decode(raw)
	if err != nil {
		return nil, &Error{File: name, Problem: err.Error()}
	}
	if len(data) > maxScenarioBytes {
		return nil, &Error{name, 0, fmt.Sprintf("the scenario is over the limit of %d MiB", maxScenarioBytes>>20), "move the network into a file, named by network.file"}
	}
	root, err := decode(string(data), place{file: name})
	if err != nil {
		return nil, err
	}
	return &Document{root: root, name: name, files: files, source: string(data), original: root}, nil
}

func decode(source string, at place) (*node, error) {
	lines, tooDeep := scanLines(source)
	if tooDeep > 0 {
		return nil, &Error{at.file, tooDeep, fmt.Sprintf("values are nested more than %d deep", maxDepth), "check for brackets that are never closed"}
	}
	values := map[string]any{}
	if _, err := toml.Decode(source, &values); err != nil {
		var syntax toml.ParseError
		if !errors.As(err, &syntax) {
			return nil, &Error{File: at.file, Problem: err.Error()}
		}
		if b, found := unclosed(source, syntax.Position.Line); found {
			return nil, &Error{at.file, b.line, "this is not valid TOML: a " + b.mark + " is never closed", "add its " + closers[b.mark]}
		}
		return nil, &Error{at.file, syntax.Position.Line, "this is not valid TOML: " + syntax.Message, syntaxRemedy(source, syntax.Position.Line)}
	}
	return build(values, lines, at), nil
}

func syntaxRemedy(source string, line int) string {
	if lines := strings.Split(source, "\n"); line >= 1 && line <= len(lines) && strings.ContainsAny(lines[line-1], "“”‘’") {
		return `replace the curly quotes with straight ones (")`
	}
	return `write key = value, with a point in decimals and quotes around text and durations, as in mttf = "1.5h"`
}

// build joins decoded values with the lines that were found for them.
func build(value any, lines *outline, at place) *node {
	if lines == nil {
		lines = &outline{}
	}
	if lines.line > 0 && at.flag == "" {
		at.line = lines.line
	}
	n := &node{place: at}
	switch v := value.(type) {
	case map[string]any:
		n.fields = make(map[string]*node, len(v))
		for _, key := range slices.Concat(lines.order, slices.Sorted(maps.Keys(v))) {
			if field, ok := v[key]; ok && n.fields[key] == nil {
				n.fields[key] = build(field, lines.fields[key], at)
				n.order = append(n.order, key)
			}
		}
	case []map[string]any:
		n.items = buildItems(v, lines, at)
	case []any:
		n.items = buildItems(v, lines, at)
	case int:
		n.scalar = int64(v)
	case time.Time:
		n.scalar = dateText(v)
	default:
		n.scalar = v
	}
	return n
}

// dateText spells a date as it was written, with an offset only if it had one.
func dateText(t time.Time) string {
	if strings.HasSuffix(t.Location().String(), "-local") { // the TOML library's mark
		return strings.TrimSuffix(t.Format("2006-01-02T15:04:05.999999999"), "T00:00:00")
	}
	return t.Format(time.RFC3339Nano)
}

func buildItems[T any](values []T, lines *outline, at place) []*node {
	items := make([]*node, len(values))
	for i, v := range values {
		var line *outline
		if i < len(lines.items) {
			line = lines.items[i]
		}
		items[i] = build(v, line, at)
	}
	return items
}

func (d *Document) withRoot(root *node) *Document {
	changed := *d
	changed.root = root
	return &changed
}

// Name returns the name that the document was parsed under.
func (d *Document) Name() string { return d.name }

// Source returns the text that was parsed, with its comments and without overrides.
func (d *Document) Source() string { return d.source }

// Files returns the files that readings of the document have opened.
func (d *Document) Files() *Files { return d.files }

// Plain returns the document as maps, slices and scalars that JSON can hold.
func (d *Document) Plain() map[string]any { return d.root.plain().(map[string]any) }

func (n *node) plain() any {
	switch {
	case n.fields != nil:
		table := make(map[string]any, len(n.fields))
		for key, field := range n.fields {
			table[key] = field.plain()
		}
		return table
	case n.items != nil:
		list := make([]any, len(n.items))
		for i, item := range n.items {
			list[i] = item.plain()
		}
		return list
	}
	if f, ok := n.scalar.(float64); ok && (math.IsInf(f, 0) || math.IsNaN(f)) {
		return formatFloat(f)
	}
	return n.scalar
}
