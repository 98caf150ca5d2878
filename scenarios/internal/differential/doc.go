// Package differential is a test: it simulates random small scenarios, solves
// them too, and counts how often the intervals and verdicts keep their promise.
//
//	go test ./scenarios/internal/differential -v -scenarios 2000 -first 1000000
//
// A failure prints its scenario, which dessim runs as it is. A new feature
// joins by an entry in the list of features.
package differential
