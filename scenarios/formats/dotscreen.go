package formats

import (
	"bytes"
	"strings"
)

// maxDOTEdges is lower than maxLinks, because gonum recurses along a chain of edges.
const maxDOTEdges = 2_000_000

// screenDOT enforces the limits before the parser runs, and rewrites what the
// parser does not know or would change: comments go, and strings that are
// continued with a backslash or a plus are joined. Statements keep their lines.
func (b *builder) screenDOT(src string) ([]byte, error) {
	out := make([]byte, 0, len(src))
	line := func() int { return 1 + bytes.Count(out, []byte("\n")) }
	depth, edges := 0, 0
	for src != "" {
		n, kept := 1, src[:1]
		switch {
		case src[0] == '"':
			n, kept = dotString(src)
		case src[0] == '<':
			n = htmlLength(src)
			kept = src[:n]
		case src[0] == '#', strings.HasPrefix(src, "//"):
			comment, _, _ := strings.Cut(src, "\n")
			n, kept = len(comment), ""
		case strings.HasPrefix(src, "/*"):
			comment, _, _ := strings.Cut(src[2:], "*/")
			n, kept = min(len(comment)+4, len(src)), " "
		case strings.HasPrefix(src, "--"), strings.HasPrefix(src, "->"):
			edges++
			if edges > maxDOTEdges {
				return nil, b.overLimit(line(), maxDOTEdges, "edges in DOT")
			}
		case src[0] == '{':
			depth++
			if depth > maxDepth {
				return nil, b.tooDeep(line())
			}
		case src[0] == '}':
			depth--
		}
		out = append(out, kept...)
		if n > 1 {
			out = append(out, strings.Repeat("\n", strings.Count(src[:n], "\n")-strings.Count(kept, "\n"))...)
		}
		src = src[n:]
	}
	return out, nil
}

// dotString returns the length of the string that starts src, with any that
// are added to it, and the one string that they make.
func dotString(src string) (n int, joined string) {
	out := []byte{'"'}
	for n = 1; n < len(src); n++ {
		switch c := src[n]; {
		case c == '\\' && n+1 < len(src):
			n++
			if src[n] != '\n' {
				out = append(out, c, src[n])
			}
		case c == '"':
			rest, plus := strings.CutPrefix(strings.TrimLeft(src[n+1:], " \t\n"), "+")
			rest = strings.TrimLeft(rest, " \t\n")
			if !plus || !strings.HasPrefix(rest, `"`) {
				return n + 1, string(append(out, c))
			}
			n = len(src) - len(rest)
		default:
			out = append(out, c)
		}
	}
	return len(src), string(out)
}

// htmlLength measures the string in matched angle brackets that starts src.
func htmlLength(src string) int {
	depth := 0
	for i := range len(src) {
		switch src[i] {
		case '<':
			depth++
		case '>':
			depth--
			if depth == 0 {
				return i + 1
			}
		}
	}
	return len(src)
}
