package movement

import (
	"strings"

	"dessim.example/dessim.git/internal/text"
	"dessim.example/dessim.git/internal/text/table"
	"dessim.example/dessim.git/scenarios/internal/config"
)

// IsTrace reports whether a file starts as one of positions does.
func IsTrace(raw []byte) bool {
	data, _ := text.Decode(raw) // what cannot be decoded is no trace
	first := firstWord(string(data))
	return (isNumber(first) || first == "set" || strings.HasPrefix(first, "$")) && !listsEvents(data)
}

// IsContacts reports whether a file says that it is a trace of contacts.
func IsContacts(raw []byte) bool {
	data, _ := text.Decode(raw)
	return listsEvents(data) || table.Find(data, table.ContactColumns) != nil
}

// listsEvents reports whether a text starts with an event of the ONE, or soon has a connection.
func listsEvents(data []byte) bool {
	for _, line := range statements(string(data[:min(len(data), 1<<16)])) {
		return isEvent(strings.Fields(line)) || text.Trace(data) == text.ONEContacts
	}
	return false
}

// parse hands a file's text to read, and gives any mistake the file's name.
func parse[T any](name string, raw []byte, remedy string, read func(data []byte) (T, *config.Error)) (none T, _ error) {
	data, err := text.Decode(raw)
	if err != nil {
		return none, &config.Error{File: name, Problem: "the file " + err.Error(), Remedy: remedy}
	}
	parsed, mistake := read(data)
	if mistake != nil {
		mistake.File = name
		return none, mistake
	}
	return parsed, nil
}
