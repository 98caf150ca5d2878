package config

import (
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"dessim.example/dessim.git/internal/text"
)

// TOML writes the document, with its overrides, as a scenario file. The TOML
// library's encoder sorts keys, which would reorder a sweep's axes.
func (d *Document) TOML() string {
	var b strings.Builder
	d.root.writeTable(&b, "")
	return strings.TrimPrefix(b.String(), "\n")
}

func (n *node) writeTable(b *strings.Builder, prefix string) {
	// Tables below the second level read better inline.
	headed := func(field *node) bool {
		return field.fields != nil && strings.Count(prefix, ".") < 2 && prefix != "sweep."
	}
	for _, key := range n.order {
		if field := n.fields[key]; !headed(field) {
			fmt.Fprintf(b, "%s = %s\n", QuoteKey(key), field.inline(true))
		}
	}
	for _, key := range n.order {
		if field := n.fields[key]; headed(field) {
			fmt.Fprintf(b, "\n[%s%s]\n", prefix, QuoteKey(key))
			field.writeTable(b, prefix+QuoteKey(key)+".")
		}
	}
}

// inline writes a value; with wrap, a long array has a line for each entry.
func (n *node) inline(wrap bool) string {
	var parts []string
	switch {
	case n.fields != nil:
		for _, key := range n.order {
			parts = append(parts, QuoteKey(key)+" = "+n.fields[key].inline(false))
		}
		return "{ " + strings.Join(parts, ", ") + " }"
	case n.items != nil:
		for _, item := range n.items {
			parts = append(parts, item.inline(false))
		}
		if line := strings.Join(parts, ", "); !wrap || len(line) < 100 {
			return "[" + line + "]"
		}
		return "[\n  " + strings.Join(parts, ",\n  ") + ",\n]"
	}
	switch v := n.scalar.(type) {
	case string:
		return Quote(v)
	case float64:
		return formatFloat(v)
	default:
		return fmt.Sprint(v)
	}
}

func formatFloat(f float64) string {
	if math.IsInf(f, 0) || math.IsNaN(f) {
		return strings.TrimPrefix(strings.ToLower(fmt.Sprint(f)), "+")
	}
	s := strconv.FormatFloat(f, 'g', -1, 64)
	if !strings.ContainsAny(s, ".e") {
		s += ".0"
	}
	return s
}

// Quote spells a string as TOML does, whose escapes are JSON's. It also escapes
// whatever else a terminal would obey.
func Quote(s string) string {
	var b strings.Builder
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(s) // a string always encodes
	encoded := strings.TrimSuffix(b.String(), "\n")
	b.Reset()
	for _, r := range encoded {
		switch plain := string(r); {
		case text.Printable(plain) == plain:
			b.WriteRune(r)
		case r <= 0xffff:
			fmt.Fprintf(&b, `\u%04x`, r)
		default:
			fmt.Fprintf(&b, `\U%08x`, r)
		}
	}
	return b.String()
}

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

// QuoteKey spells a key as TOML does: bare if it can be.
func QuoteKey(key string) string {
	if bareKey.MatchString(key) {
		return key
	}
	return Quote(key)
}
