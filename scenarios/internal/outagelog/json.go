package outagelog

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"

	"dessim.example/dessim.git/internal/text/quantity"
	"dessim.example/dessim.git/internal/text/table"
)

// A jsonReader takes every object in an array, and each of a file of JSON
// lines, for a record. A record is a series of Prometheus, or else a row whose
// keys are the headings.
type jsonReader struct {
	*reader
	data    []byte
	decoder *json.Decoder
	// line is that of the byte at offset.
	line, offset int

	// waiting holds the first rows, until they have decided the layout.
	waiting []jsonRow
	t       *table.Table
	visit   func(table.Row) error
}

type jsonRow struct {
	line  int
	cells map[string]string
}

func (r *reader) readJSON(data []byte) error {
	j := &jsonReader{reader: r, data: data, decoder: json.NewDecoder(bytes.NewReader(data)), line: 1}
	j.decoder.UseNumber()
	var err error
	if isLines(data) {
		for err == nil && j.decoder.More() {
			err = j.record("")
		}
	} else {
		for err == nil && j.decoder.More() { // several answers may follow one another
			err = j.walk("", "", 0)
		}
	}
	if err == nil && j.waiting != nil {
		err = j.flush()
	}
	if _, placed := errors.AsType[*table.Error](err); err == nil || placed {
		return err
	}
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fault(bytes.Count(bytes.TrimSpace(data), []byte("\n"))+1, "the JSON ends too soon", "export it again")
	}
	return fault(j.here(), "this is not the JSON of a log: "+err.Error(), "export it again")
}

// isLines reports whether the first line is a record by itself, and not an answer that holds some.
func isLines(data []byte) bool {
	first, _, _ := bytes.Cut(bytes.TrimSpace(data), []byte("\n"))
	holdsRecords := bytes.Contains(first, []byte("[{")) || bytes.Contains(first, []byte("[ {")) || bytes.Contains(first, []byte("[]"))
	return bytes.HasPrefix(first, []byte("{")) && !holdsRecords && json.Valid(first)
}

// here returns the line of the next value.
func (j *jsonReader) here() int {
	next := max(j.offset, int(j.decoder.InputOffset()))
	next = len(j.data) - len(bytes.TrimLeft(j.data[next:], ", \t\n"))
	j.line, j.offset = j.line+bytes.Count(j.data[j.offset:next], []byte("\n")), next
	return j.line
}

// walk reads the value of a key, in an object that is itself the value of parent.
func (j *jsonReader) walk(parent, key string, depth int) error {
	if depth > maxDepth {
		return fault(j.here(), fmt.Sprintf("values are nested over the limit of %d deep", maxDepth), "export the list of records alone")
	}
	token, err := j.decoder.Token()
	if token != json.Delim('{') && token != json.Delim('[') {
		return err
	}
	for err == nil && j.decoder.More() {
		switch {
		case token == json.Delim('{'):
			var inner json.Token
			inner, err = j.decoder.Token()
			if err == nil {
				err = j.walk(key, fmt.Sprint(inner), depth+1)
			}
		case parent == "heartbeatList": // Uptime Kuma's has a list for each monitor
			err = j.record(key)
		default:
			err = j.record("")
		}
	}
	if err == nil {
		_, err = j.decoder.Token()
	}
	return err
}

// record reads the next value. Its part is owner, if that is set.
func (j *jsonReader) record(owner string) error {
	line := j.here()
	var value any
	if err := j.decoder.Decode(&value); err != nil {
		return err
	}
	object, _ := value.(map[string]any)
	if metric, isSeries := object["metric"].(map[string]any); isSeries {
		return j.samples(line, metric, object)
	}
	if object == nil {
		return nil
	}
	cells := map[string]string{}
	flatten(cells, "", object, 0)
	if owner != "" {
		cells["monitor_id"] = owner
	}
	if j.visit != nil {
		return j.row(jsonRow{line, cells})
	}
	j.waiting = append(j.waiting, jsonRow{line, cells})
	if len(j.waiting) == sampleRows {
		return j.flush()
	}
	return nil
}

// flatten names the value in { "hosts": [{ "name": … }] } as "host_name".
func flatten(cells map[string]string, name string, value any, depth int) {
	switch v := value.(type) {
	case map[string]any:
		if name == "hosts" {
			name = "host"
		}
		if name != "" {
			name += "_"
		}
		for _, key := range slices.Sorted(maps.Keys(v)) {
			if depth < 2 {
				flatten(cells, name+key, v[key], depth+1)
			}
		}
	case []any:
		if len(v) > 0 && name == "hosts" {
			flatten(cells, name, v[0], depth)
		}
	default:
		cells[name] = cellOf(v)
	}
}

func cellOf(value any) string {
	switch v := value.(type) {
	case string:
		return table.AsSeen(v)
	case json.Number:
		if quantity.InDoubt(string(v)) { // in JSON a point is never between thousands
			return string(v) + "0"
		}
		return string(v)
	case bool:
		return strconv.FormatBool(v)
	}
	return ""
}

// flush lays the table out by the rows that wait, and reads them.
func (j *jsonReader) flush() (err error) {
	keys := map[string]bool{}
	for _, row := range j.waiting {
		for key := range row.cells {
			keys[key] = true
		}
	}
	first := j.waiting[0].line
	j.t = &table.Table{Separator: ',', Header: first, First: first, Names: slices.Sorted(maps.Keys(keys))}
	if len(keys) > table.MaxColumns {
		return fault(first, "the records exceed the limit of 1,000 keys", "export only those that are needed")
	}
	var sample []table.Row
	for _, row := range j.waiting {
		sample = append(sample, j.inColumns(row))
	}
	j.visit, err = j.visitor(j.t, sample)
	for i := 0; i < len(j.waiting) && err == nil; i++ {
		err = j.row(j.waiting[i])
	}
	j.waiting = nil
	return err
}

func (j *jsonReader) inColumns(row jsonRow) table.Row {
	cells := make([]string, len(j.t.Names))
	for i, name := range j.t.Names {
		cells[i] = row.cells[name]
	}
	return table.Row{Line: row.line, Cells: cells}
}

func (j *jsonReader) row(record jsonRow) error {
	row := j.inColumns(record)
	if err := j.t.Check(row); err != nil {
		return err
	}
	return j.visit(row)
}
