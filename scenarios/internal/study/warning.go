package study

import (
	"fmt"
	"slices"

	"dessim.example/dessim.git/scenarios/internal/config"
	"dessim.example/dessim.git/scenarios/result"
)

// A Code is a kind of warning. docs/reference/warnings.md says when each is given.
type Code string

// The codes.
const (
	OneWay         Code = "one-way"
	BothDirections Code = "both-directions"
	NewNode        Code = "new-node"
	Status         Code = "status"
	Degrees        Code = "degrees"
	NoFix          Code = "no-fix"
	CutOff         Code = "cut-off"
	Unused         Code = "unused"
	Unfaded        Code = "unfaded"
	Complement     Code = "complement"
	SharedFormula  Code = "shared-formula"
	Unseen         Code = "unseen"
	UpRule         Code = "up-rule"

	Activity        Code = "activity"
	Unpaired        Code = "unpaired"
	DefaultGateways Code = "default-gateways"
	IgnoredColumn   Code = "ignored-column"
	NoLaw           Code = "no-law"
	Units           Code = "units"
	History         Code = "history"
	IdleTerminal    Code = "idle-terminal"
)

var codes = []Code{
	OneWay, BothDirections, NewNode, Status, Degrees, NoFix, CutOff,
	Unused, Unfaded, Complement, SharedFormula, Unseen, UpRule,
	Activity, Unpaired, DefaultGateways, IgnoredColumn, NoLaw, Units, History, IdleTerminal,
}

func readAccepted(list config.Value) (accepted []Code) {
	for _, v := range list.List() {
		accepted = append(accepted, Code(v.Choice()))
	}
	return accepted
}

// Warn says, while the point is read, that something was assumed which may
// change the answer. The text names the parts and the key that settles it.
func (p *Point) Warn(code Code, format string, arguments ...any) {
	p.Warnings = p.warned(p.Warnings, result.Warning{Code: string(code), Text: fmt.Sprintf(format, arguments...)})
}

// Warn is [Point.Warn] for what comes to light as a row is worked out. The text
// stands apart from the row, so it names the measure. Equal texts are given once.
func (r *Row) Warn(code Code, format string, arguments ...any) {
	r.warnings = append(r.warnings, result.Warning{Code: string(code), Text: fmt.Sprintf(format, arguments...)})
}

// warned adds to a list the warnings that are neither in it nor accepted.
func (p *Point) warned(list result.Warnings, more ...result.Warning) result.Warnings {
	for _, w := range more {
		if !slices.Contains(p.accepted, Code(w.Code)) && !slices.Contains(list, w) {
			list = append(slices.Clip(list), w)
		}
	}
	return list
}

// warnings returns the point's warnings and those of its rows.
func (e *evaluation) warnings() result.Warnings {
	list := e.p.Warnings
	for _, c := range e.curves {
		for _, r := range c.rows {
			list = e.p.warned(list, r.warnings...)
		}
	}
	return list
}
