package formats

import (
	"bytes"
	"encoding/json"
	"errors"
)

func readJSON(b *builder, data []byte) error {
	doc, err := b.validJSON(data)
	if err != nil {
		return err
	}
	return b.jsonDocument(doc)
}

func (b *builder) validJSON(data []byte) (jsonValue, error) {
	data, err := b.screenJSON(data)
	if err != nil {
		return jsonValue{}, err
	}
	if !json.Valid(data) {
		syntax, _ := errors.AsType[*json.SyntaxError](json.Unmarshal(data, new(skipped)))
		line := 1 + bytes.Count(data[:max(syntax.Offset-1, 0)], []byte("\n"))
		return jsonValue{}, b.errorf(line, "mend it there, or export the file again", "the JSON is malformed: %v", syntax)
	}
	return jsonValue{data, 1}, nil
}

// jsonDocument tells the JSON formats apart.
func (b *builder) jsonDocument(doc jsonValue) error {
	const remedy = `give an object with the lists "nodes" and "links", as node-link JSON, NetJSON and meshviewer.json do`
	if doc.is("[") {
		return b.jsonList(doc)
	}
	top, err := b.members(doc)
	if err != nil {
		return err
	}
	links, edges := top["links"], top["edges"]
	switch kind := top["type"].scalar(); {
	case kind == "NetworkCollection" && top["collection"].is("["):
		return b.netJSONCollection(top["collection"])
	case kind == "FeatureCollection":
		return b.geoJSON(top)
	case links.text == nil && edges.text == nil && top["results"].is("["):
		if top["next"].is(`"`) {
			return b.errorf(top["next"].line, "ask for all at once, as with ?limit=0 in NetBox", "the JSON is one page of several")
		}
		return b.jsonList(top["results"])
	case links.text == nil && edges.text == nil:
		return b.errorf(doc.line, remedy, `the JSON has neither "links" nor "edges"`)
	case links.text != nil && edges.text != nil && !sameJSON(links, edges):
		return b.errorf(edges.line, "keep one of them", `the JSON has both "links" and "edges", and they differ`)
	case links.text == nil:
		links = edges
	}
	switch {
	case top["type"].scalar() == "NetworkGraph":
		return b.netJSON(top["nodes"], links, isOLSRv2(top))
	case isMeshviewer(top["nodes"]):
		return b.meshviewer(top["nodes"], links)
	}
	return b.nodeLink(top, links)
}

func sameJSON(a, b jsonValue) bool {
	if bytes.Equal(a.text, b.text) {
		return true
	}
	var compact [2]bytes.Buffer
	return json.Compact(&compact[0], a.text) == nil && json.Compact(&compact[1], b.text) == nil && bytes.Equal(compact[0].Bytes(), compact[1].Bytes())
}

// screenJSON enforces the limit on nesting, and replaces the NaN and
// Infinity that Python writes, which are not JSON.
func (b *builder) screenJSON(data []byte) ([]byte, error) {
	var out []byte
	copied, depth, line := 0, 0, 1
	replace := func(i int, old, by string) {
		if i >= copied && bytes.HasPrefix(data[i:], []byte(old)) {
			out, copied = append(append(out, data[copied:i]...), by...), i+len(old)
		}
	}
	for i := 0; i < len(data); i++ {
		switch data[i] {
		case '"':
			for i++; i < len(data) && data[i] != '"'; i++ {
				if data[i] == '\\' {
					i++
				}
			}
		case '\n':
			line++
		case '[', '{':
			depth++
			if depth > maxDepth {
				return nil, b.tooDeep(line)
			}
		case ']', '}':
			depth--
		case 'N':
			replace(i, "NaN", "null")
		case 'I':
			replace(i, "Infinity", `"inf"`)
		case '-':
			replace(i, "-Infinity", `"-inf"`)
		}
	}
	if out == nil {
		return data, nil
	}
	return append(out, data[copied:]...), nil
}
