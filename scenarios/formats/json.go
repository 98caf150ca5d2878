package formats

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A jsonValue is a piece of a valid JSON document.
type jsonValue struct {
	text []byte // nil if absent
	line int
}

// An object is a decoded JSON object whose numbers are [json.Number].
type object = map[string]any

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

// skipped takes any JSON value and remembers only its length.
type skipped int

func (s *skipped) UnmarshalJSON(text []byte) error {
	*s = skipped(len(text))
	return nil
}

func (v jsonValue) is(opening string) bool {
	return bytes.HasPrefix(bytes.TrimSpace(v.text), []byte(opening))
}

// scalar returns a string, number or truth value as text.
func (v jsonValue) scalar() string { return strings.Trim(string(v.text), `"`) }

// walk calls visit with a decoder that stands before each member or element
// of v in turn. key is empty in an array.
func (v jsonValue) walk(visit func(d *json.Decoder, key string, line int) error) error {
	d := json.NewDecoder(bytes.NewReader(v.text))
	d.UseNumber()
	opening, err := d.Token()
	for at, line := 0, v.line; err == nil && d.More(); {
		var key json.Token = ""
		if opening == json.Delim('{') {
			key, err = d.Token()
			if err != nil {
				break
			}
		}
		start := len(v.text) - len(bytes.TrimLeft(v.text[d.InputOffset():], " \t\n,:"))
		at, line = start, line+bytes.Count(v.text[at:start], []byte("\n"))
		err = visit(d, key.(string), line)
	}
	return err
}

// count returns the length of a list, and 0 for anything else.
func (v jsonValue) count() (n int) {
	if v.is("[") {
		_ = v.walk(func(d *json.Decoder, _ string, _ int) error { // the document is valid
			n++
			return d.Decode(new(skipped))
		})
	}
	return n
}

// members splits an object without decoding its values. Keys are in lower case.
func (b *builder) members(v jsonValue) (map[string]jsonValue, error) {
	members := map[string]jsonValue{}
	return members, v.walk(func(d *json.Decoder, key string, line int) error {
		var size skipped
		if err := d.Decode(&size); err != nil {
			return err
		}
		if key == "" {
			key = strconv.Itoa(len(members))
		}
		key, end := strings.ToLower(key), int(d.InputOffset())
		if _, twice := members[key]; twice {
			return b.errorf(line, "keep one of them", "the key %s is there twice", quote(key))
		}
		members[key] = jsonValue{v.text[end-int(size) : end], line}
		return nil
	})
}

// each decodes the elements of a list one at a time, and hands on those that
// shape can turn into an object.
func (b *builder) each(list jsonValue, what string, shape func(any) object, visit func(line int, o object) error) error {
	if list.text == nil || list.is("null") {
		return nil
	}
	if !list.is("[") {
		return b.errorf(list.line, "write them as a list of objects", "the %ss are not a list", what)
	}
	return list.walk(func(d *json.Decoder, _ string, line int) error {
		var value any
		if err := d.Decode(&value); err != nil {
			return err
		}
		o, ok := value.(object)
		if !ok {
			o = shape(value)
		}
		if o == nil {
			return b.errorf(line, "write it as an object with named fields", "this is not a %s", what)
		}
		return visit(line, o)
	})
}

// bareNode reads a node that is written as its id alone.
func bareNode(v any) object {
	if _, isList := v.([]any); isList || v == nil {
		return nil
	}
	return object{"id": v}
}

// bareLink reads a link that is written as a pair, perhaps followed by an object of attributes.
func bareLink(v any) object {
	list, _ := v.([]any)
	o := object{}
	if len(list) == 3 {
		o, _ = list[2].(object)
	}
	if len(list) < 2 || len(list) > 3 || o == nil {
		return nil
	}
	o["source"], o["target"] = list[0], list[1]
	return o
}

// pull removes the first of the keys that o has, and returns its value.
func pull(o object, keys ...string) any {
	for _, key := range keys {
		if value, ok := o[key]; ok {
			delete(o, key)
			return value
		}
	}
	return nil
}

// textOf spells out a value; a list becomes its items with commas between.
func textOf(value any) string {
	switch v := value.(type) {
	case string:
		return v
	case json.Number:
		return string(v)
	case bool:
		return strconv.FormatBool(v)
	case []any:
		items := make([]string, 0, len(v))
		for _, item := range v {
			if s := textOf(item); s != "" {
				items = append(items, s)
			}
		}
		return strings.Join(items, ", ")
	}
	return ""
}

// flatten appends an object's fields as attributes. Those of an inner object
// get a dotted name, except where it only wraps the record's own.
func flatten(attrs []attr, prefix string, o object) []attr {
	for _, key := range slices.Sorted(maps.Keys(o)) {
		inner, nested := o[key].(object)
		list, _ := o[key].([]any)
		switch {
		case len(prefix) > maxKeyBytes: // refused later, at little cost
			return append(attrs, attr{prefix, "too long"})
		case nested && prefix == "" && slices.Contains([]string{"properties", "location", "position", "pos", "tags", "attributes"}, key):
			attrs = flatten(attrs, "", inner)
		case nested:
			attrs = flatten(attrs, prefix+key+".", inner)
		case prefix == "" && (key == "pos" || key == "position") && len(list) >= 2:
			attrs = append(attrs, attr{"x", textOf(list[0])}, attr{"y", textOf(list[1])})
		default:
			attrs = append(attrs, attr{prefix + key, textOf(o[key])})
		}
	}
	return attrs
}
