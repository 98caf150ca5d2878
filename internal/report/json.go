package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"

	"dessim.example/dessim.git/scenarios/result"
)

// JSON writes doc in results format 1, with each row on a line of its own.
// It encodes one row at a time, so a large sweep needs little more memory.
func JSON(w io.Writer, doc *result.Document) error {
	frame := *doc
	frame.Results, frame.Maps = nil, nil
	frame.Scenario = encodableTable(doc.Scenario)
	if frame.Inputs == nil {
		frame.Inputs = []result.Input{}
	}
	data, err := json.MarshalIndent(&frame, "", "  ")
	if err != nil {
		return err
	}
	// No string holds a raw line break, so this finds only the top-level key.
	before, after, _ := bytes.Cut(data, []byte("\n  \"results\": null"))

	out := bufio.NewWriter(w) // keeps the first error for Flush
	_, _ = out.Write(before)
	err = writeArray(out, "results", doc.Results, func(row result.Row) any {
		row.Point = encodableTable(row.Point)
		return &row
	})
	if err == nil && len(doc.Maps) > 0 {
		_ = out.WriteByte(',')
		err = writeArray(out, "maps", doc.Maps, func(m result.Map) any {
			m.Point = encodableTable(m.Point)
			return &m
		})
	}
	if err != nil {
		return err
	}
	_, _ = out.Write(append(after, '\n'))
	return out.Flush()
}

// indentedJSON writes a small value whole, with <, > and & as they are.
func indentedJSON(w io.Writer, value any) error {
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	out.SetEscapeHTML(false)
	return out.Encode(value)
}

// writeArray writes a top-level key and its items, one to a line.
func writeArray[T any](out *bufio.Writer, key string, items []T, prepare func(T) any) error {
	separator := "\n    "
	_, err := out.WriteString("\n  \"" + key + "\": [")
	for i := 0; i < len(items) && err == nil; i++ {
		var data []byte
		data, err = json.Marshal(prepare(items[i]))
		if err == nil {
			_, err = out.WriteString(separator + string(data))
		}
		separator = ",\n    "
	}
	if err == nil {
		_, err = out.WriteString("\n  ]")
	}
	return err
}

// encodable returns a TOML value with its infinities in a form that JSON has.
func encodable(value any) any {
	switch v := value.(type) {
	case float64:
		return result.Number(v)
	case map[string]any:
		return encodableTable(v)
	case []any:
		return encodableList(v)
	case []float64:
		return encodableList(v)
	case []map[string]any:
		return encodableList(v)
	}
	return value
}

func encodableTable(table map[string]any) map[string]any {
	out := make(map[string]any, len(table))
	for key, value := range table {
		out[key] = encodable(value)
	}
	return out
}

func encodableList[T any](list []T) []any {
	out := make([]any, len(list))
	for i, value := range list {
		out[i] = encodable(value)
	}
	return out
}
