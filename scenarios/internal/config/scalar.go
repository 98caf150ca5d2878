package config

import (
	"fmt"
	"slices"
	"strconv"
)

func scalar[T any](v Value, problem, remedy string) (value T) {
	if v.n == nil {
		return value
	}
	value, ok := v.n.scalar.(T)
	if !ok {
		v.Invalid(problem, remedy)
	}
	return value
}

// Text returns a string.
func (v Value) Text() string { return scalar[string](v, "is not text", "put it in quotes") }

// Bool returns true or false.
func (v Value) Bool() bool {
	return scalar[bool](v, "is not true or false", "write one of the two, without quotes")
}

// Choice returns one of the words that the value's shape declares; the first if
// the value is absent.
func (v Value) Choice() string {
	words := v.shape.Words()
	if v.n == nil {
		return words[0]
	}
	word := v.Word()
	if !slices.Contains(words, word) {
		v.Invalid("is not known", Suggest(word, words))
		return words[0]
	}
	return word
}

// Word returns any single value as text, the way that a file would hold it.
func (v Value) Word() string {
	if v.n == nil {
		return ""
	}
	switch s := v.n.scalar.(type) {
	case nil:
		v.Invalid("is not a single value", "give one number or word")
		return ""
	case float64:
		return strconv.FormatFloat(s, 'g', -1, 64)
	default:
		return fmt.Sprint(s)
	}
}

// ID returns a name. An integer stands for its decimal string.
func (v Value) ID() string {
	if v.n == nil {
		return ""
	}
	if i, ok := v.n.scalar.(int64); ok {
		return strconv.FormatInt(i, 10)
	}
	id, _ := v.n.scalar.(string)
	if id == "" {
		v.Invalid("is not a name", "give a whole number, or text in quotes")
	}
	return id
}
