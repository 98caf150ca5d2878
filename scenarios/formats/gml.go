package formats

import (
	"cmp"
	"html"
	"regexp"
	"strings"
)

// gml reads the Graph Modelling Language: keys, each followed by a value or
// by a list of more keys in square brackets.
type gml struct {
	*builder
	words  wordScanner
	groups []func() error
}

func readGML(b *builder, data []byte) error {
	b.report.Format, b.strayIDs = "gml", true
	g := &gml{builder: b, words: wordScanner{rest: string(data), brackets: "[]", line: 1}}
	graphs := 0
	return g.pairs(0, func(key, value word) error {
		if !strings.EqualFold(key.text, "graph") || !value.is("[") {
			_, err := g.value(value, 1)
			return err
		}
		graphs++
		if graphs > 1 {
			return g.errorf(key.line, "keep one network in a file", "a second graph begins here")
		}
		return g.graph(value.line)
	})
}

// pairs visits each key with the first word of its value, up to the bracket
// that closes the list opened at that line, or for line 0 to the file's end.
func (g *gml) pairs(opened int, visit func(key, value word) error) error {
	for {
		key := g.words.next()
		switch {
		case key.isEnd() && opened == 0, key.is("]") && opened > 0:
			return nil
		case key.isEnd():
			return g.errorf(opened, "look for a missing ] or quotation mark, or export the file again", "this list is never closed")
		case key.quoted || key.is("[") || key.is("]") || strings.ContainsAny(key.text[:1], "+-.0123456789"):
			return g.errorf(key.line, "put quotation marks around a value that has spaces, and match the brackets",
				"%s stands where a key is expected", quote(key.text))
		}
		value := g.words.next()
		if value.isEnd() || value.is("]") {
			return g.errorf(key.line, "give it one, or remove it", "the key %s has no value", quote(key.text))
		}
		if err := visit(key, value); err != nil {
			return err
		}
	}
}

var entity = regexp.MustCompile(`&#?\w+;`)

// value reads a value in the shape that JSON would give it. The values of a
// repeated key make a list.
func (g *gml) value(first word, depth int) (any, error) {
	if !first.is("[") {
		if strings.Contains(first.text, "&") {
			return entity.ReplaceAllStringFunc(first.text, html.UnescapeString), nil
		}
		return first.text, nil
	}
	if depth > maxDepth {
		return nil, g.tooDeep(first.line)
	}
	o := object{}
	return o, g.pairs(first.line, func(key, first word) error {
		value, err := g.value(first, depth+1)
		switch old := o[key.text].(type) {
		case nil:
			o[key.text] = value
		case []any:
			o[key.text] = append(old, value)
		default:
			o[key.text] = []any{old, value}
		}
		return err
	})
}

func (g *gml) graph(opened int) error {
	direction := twoWay
	err := g.pairs(opened, func(key, first word) error {
		value, err := g.value(first, 2)
		o, isList := value.(object)
		switch name := strings.ToLower(key.text); {
		case err != nil:
			return err
		case name == "directed":
			direction = directionOf(textOf(value), twoWay)
		case isList && (name == "node" || name == "edge"):
			return g.record(key.line, name, o)
		}
		return nil
	})
	for i, own := range g.directions {
		g.directions[i] = cmp.Or(own, direction)
	}
	for _, settle := range g.groups {
		if err == nil {
			err = settle()
		}
	}
	return err
}

func (g *gml) record(line int, kind string, o object) error {
	for _, key := range []string{"id", "source", "target"} {
		if _, twice := o[key].([]any); twice {
			return g.errorf(line, "look for a missing ]", "this %s has more than one %s", kind, key)
		}
	}
	id := textOf(pull(o, "id"))
	drawn, _ := pull(o, "graphics").(object)
	caption, _ := pull(o, "LabelGraphics").(object)
	attrs := []attr{{"label", textOf(caption["text"])}}
	if kind == "edge" {
		from, to := textOf(pull(o, "source")), textOf(pull(o, "target"))
		return g.link(linkRecord{line: line, id: id, from: from, to: to, attrs: flatten(attrs, "", o)})
	}
	id = cmp.Or(id, textOf(o["label"]))
	attrs = flatten(append(attrs, attr{drawingX, textOf(drawn["x"])}, attr{drawingY, textOf(drawn["y"])}), "", o)
	if isGroup, _ := truth(textOf(o["isGroup"])); isGroup {
		g.groups = append(g.groups, func() error { return g.group(line, id, attrs) })
		return nil
	}
	return g.node(line, id, attrs)
}
