package config

import (
	"strconv"
	"strings"
)

// maxDepth bounds nesting, in which the TOML decoder is quadratic.
const maxDepth = 32

// An outline has the shape of a TOML value and holds only lines. The decoder
// reports none, so they are found by a scan that leaves all judging of syntax
// to the decoder.
type outline struct {
	line   int
	fields map[string]*outline
	order  []string
	items  []*outline
}

func (o *outline) field(key string, line int) *outline {
	if o.fields[key] == nil {
		if o.fields == nil {
			o.fields = map[string]*outline{}
		}
		o.fields[key] = &outline{line: line}
		o.order = append(o.order, key)
	}
	return o.fields[key]
}

func (o *outline) item(line int) *outline {
	o.items = append(o.items, &outline{line: line})
	return o.items[len(o.items)-1]
}

type scanner struct {
	rest    string
	line    int
	tooDeep int
}

// scanLines outlines a document, or gives the line where it nests too deep.
func scanLines(source string) (root *outline, tooDeep int) {
	s := &scanner{rest: source, line: 1}
	root = &outline{}
	table := root
	for s.skipSpace(); s.rest != ""; s.skipSpace() {
		switch {
		case s.accept("[["):
			table, _ = s.path(root, 0)
			table = table.item(s.line)
			s.accept("]]")
		case s.accept("["):
			table, _ = s.path(root, 0)
			s.accept("]")
		default:
			s.assignment(table, 0)
		}
	}
	return root, s.tooDeep
}

func (s *scanner) advance(n int) string {
	taken := s.rest[:min(n, len(s.rest))]
	s.line += strings.Count(taken, "\n")
	s.rest = s.rest[len(taken):]
	return taken
}

func (s *scanner) accept(token string) bool {
	if !strings.HasPrefix(s.rest, token) {
		return false
	}
	s.advance(len(token))
	return true
}

// until takes at least one byte, so that a scan always ends.
func (s *scanner) until(stops string) string {
	if i := strings.IndexAny(s.rest, stops); i >= 0 {
		return s.advance(max(i, 1))
	}
	return s.advance(len(s.rest))
}

func (s *scanner) skipSpace() {
	for {
		s.advance(len(s.rest) - len(strings.TrimLeft(s.rest, " \t\r\n")))
		if !strings.HasPrefix(s.rest, "#") {
			return
		}
		s.until("\n")
	}
}

func (s *scanner) deeper(depth int) int {
	if depth >= maxDepth && s.tooDeep == 0 {
		s.tooDeep, s.rest = s.line, ""
	}
	return depth + 1
}

// path follows a dotted key, through the last entry of each array of tables.
func (s *scanner) path(from *outline, depth int) (*outline, int) {
	for {
		s.skipSpace()
		line := s.line
		key, quoted := s.quoted()
		if !quoted {
			key = s.until(" \t\n.=[]{},")
		}
		from, depth = from.field(key, line), s.deeper(depth)
		s.skipSpace()
		if !s.accept(".") {
			return from, depth
		}
		if n := len(from.items); n > 0 {
			from = from.items[n-1]
		}
	}
}

func (s *scanner) assignment(table *outline, depth int) {
	target, depth := s.path(table, depth)
	if s.accept("=") {
		s.value(target, depth)
	}
}

func (s *scanner) value(o *outline, depth int) {
	entries := func(closer string, entry func(depth int)) {
		depth = s.deeper(depth)
		for s.skipSpace(); s.rest != "" && !s.accept(closer); s.skipSpace() {
			if !s.accept(",") {
				entry(depth)
			}
		}
	}
	s.skipSpace()
	switch {
	case s.accept("["):
		entries("]", func(depth int) { s.value(o.item(s.line), depth) })
	case s.accept("{"):
		entries("}", func(depth int) { s.assignment(o, depth) })
	default:
		if _, quoted := s.quoted(); !quoted {
			s.until(",]}#\n")
		}
	}
}

// quoted takes a string of any of TOML's four kinds, if one comes next.
func (s *scanner) quoted() (content string, ok bool) {
	for _, mark := range []string{`"""`, `'''`, `"`, `'`} {
		if !s.accept(mark) {
			continue
		}
		end := 0
		for end < len(s.rest) && !strings.HasPrefix(s.rest[end:], mark) {
			if s.rest[end] == '\\' && mark[0] == '"' {
				end++
			}
			end++
		}
		content = s.advance(end)
		// A long string may end with one or two quotes of its own.
		for s.accept(mark); len(mark) == 3 && strings.HasPrefix(s.rest, mark[:1]); {
			s.advance(1)
		}
		if plain, err := strconv.Unquote(`"` + content + `"`); mark == `"` && err == nil {
			content = plain
		}
		return content, true
	}
	return "", false
}
