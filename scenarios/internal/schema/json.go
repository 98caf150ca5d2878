package schema

import (
	"encoding/json"
	"maps"
)

type object = map[string]any

// definitions says what each single value is. Ranges, and the keys that need or
// exclude others, are left to the readers, whose errors give a remedy.
var definitions = map[string]object{
	"number":   {"type": []string{"number", "string"}, "pattern": "^(=|inf$)"},
	"duration": {"type": []string{"number", "string"}, "pattern": "^(=|inf$)|[0-9]"},
	"name":     {"type": []string{"string", "integer"}},
	"text":     {"type": "string"},
	"boolean":  {"type": "boolean"},
	"date":     {"type": []string{"string", "number"}},
	"scalar":   {"type": []string{"string", "number", "boolean"}},
}

// JSON returns a scenario's shape as a JSON Schema. It is of draft 7, the latest
// that the editors of TOML have in common.
func JSON(scenario *Shape, measures []string) []byte {
	root := scenario.describe()
	root["definitions"] = object{"measure": Words(measures...).describe()}
	root["$schema"], root["title"] = "http://json-schema.org/draft-07/schema#", "A dessim scenario"
	data, _ := json.MarshalIndent(root, "", "  ") // it holds only strings, lists and maps
	return append(data, '\n')
}

func (s *Shape) describe() object {
	d := object{}
	switch {
	case s == Measure:
		d["allOf"] = []object{{"$ref": "#/definitions/measure"}} // a bare reference would hide the description
	case s.scalar != "":
		maps.Copy(d, definitions[s.scalar])
	case s.words != nil:
		d["type"], d["enum"] = "string", s.words
	case s.either != nil:
		d["anyOf"] = describeAll(s.either)
	case s.item != nil:
		d["type"], d["items"] = "array", s.item.describe()
	case s.tuple != nil:
		d["type"], d["items"], d["minItems"], d["maxItems"] = "array", describeAll(s.tuple), len(s.tuple), len(s.tuple)
	case s.fields != nil || s.rest != nil:
		return s.describeTable()
	}
	return d
}

func (s *Shape) describeTable() object {
	properties := object{}
	for _, f := range s.fields {
		property := f.Shape.describe()
		property["description"] = f.About
		properties[f.Name] = property
	}
	d := object{"type": "object", "properties": properties, "additionalProperties": false}
	if s.rest != nil {
		d["additionalProperties"] = s.rest.describe()
	}
	return d
}

func describeAll(shapes []*Shape) (all []object) {
	for _, s := range shapes {
		all = append(all, s.describe())
	}
	return all
}
