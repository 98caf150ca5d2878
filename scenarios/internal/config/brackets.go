package config

import "strings"

// A bracket is a [ or a {, and its line.
type bracket struct {
	mark string
	line int
}

var closers = map[string]string{"[": "]", "{": "}"}

// unclosed finds a bracket, on or before a line, that is never closed. The
// decoder takes what follows one for its contents, and complains lines later.
func unclosed(source string, line int) (b bracket, found bool) {
	var open []bracket
	// An entry of a long list that lacks its ] takes the list's own. It is told
	// by that standing alone on a later line, where the entry's contents did not.
	var thief bracket
	lines := strings.Split(source, "\n")
	code := func(line int) string {
		before, _, _ := strings.Cut(lines[line-1], "#")
		return strings.TrimSpace(before)
	}
	s := &scanner{rest: source, line: 1}
	for s.skipSpace(); s.rest != ""; s.skipSpace() {
		start := s.rest
		if _, quoted := s.quoted(); quoted {
			// After a string that lacks its quote, brackets cannot be told from text.
			long := strings.HasPrefix(start, `"""`) || strings.HasPrefix(start, "'''")
			if !long && strings.Contains(start[:len(start)-len(s.rest)], "\n") {
				return bracket{}, false
			}
			continue
		}
		mark := s.until("[]{}#\"'\n")
		if closers[mark] != "" {
			open = append(open, bracket{mark, s.line})
		}
		if mark != "]" && mark != "}" || len(open) == 0 {
			continue
		}
		last := open[len(open)-1]
		if closers[last.mark] != mark {
			return last, last.line <= line
		}
		open = open[:len(open)-1]
		if len(open) > 0 && code(s.line) == mark && !strings.HasSuffix(code(last.line), last.mark) {
			thief = last
		} else if len(open) == 0 {
			thief = bracket{}
		}
	}
	if len(open) == 0 || open[0].line > line {
		return bracket{}, false
	}
	if thief.line > 0 && thief.line <= line {
		return thief, true
	}
	return open[0], true
}
