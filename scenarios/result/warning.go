package result

import "encoding/json"

// A Warning says that dessim assumed something which may change the answer.
type Warning struct {
	// Code is the kind of assumption, as the scenario key accept names it.
	Code string `json:"code"`
	// Text names the parts concerned, and the key that settles the matter.
	Text string `json:"text"`
}

// Warnings is a list whose JSON form is [] when it is empty.
type Warnings []Warning

// MarshalJSON implements [json.Marshaler].
func (w Warnings) MarshalJSON() ([]byte, error) { return json.Marshal(append([]Warning{}, w...)) }
