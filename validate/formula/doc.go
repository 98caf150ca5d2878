// Package formula holds closed forms for placement, movement, radio links and
// the traffic over them. They share no code with the simulation that they check.
//
// Each function states its source and its domain, and returns NaN outside it.
// Lengths, speeds and times may be in any consistent units.
package formula
