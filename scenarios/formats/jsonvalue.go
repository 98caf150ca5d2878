package formats

import (
	"bytes"
	"cmp"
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

// first returns the first element of a list, or nil.
func (v jsonValue) first() (element any) {
	if v.is("[") {
		_ = v.walk(func(d *json.Decoder, _ string, _ int) error {
			return cmp.Or(d.Decode(&element), errors.New("seen enough"))
		})
	}
	return element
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

// dig follows keys into nested objects.
func dig(value any, keys ...string) any {
	for _, key := range keys {
		o, _ := value.(object)
		value = o[key]
	}
	return value
}

// nameOf spells an id, so that 7, 7.0 and "7" are one node.
func nameOf(value any) string {
	if n, ok := value.(json.Number); ok {
		return strings.TrimSuffix(string(n), ".0")
	}
	return textOf(value)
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
