// Package rare estimates what plain simulation would take too long for, by weighted draws.
// It has three methods, each a read-only distribution with a sampler for each goroutine:
//
//   - A [Proposal] forces minimal cuts, for the long run and the time to first failure.
//   - A [Transient] forces cuts into whole histories, for curves and limits on downtime.
//   - [Snapshots] draw every part's state at an instant, for small networks that the
//     others decline or are slow on. [Instants] makes curves from them.
//
// Each declines, with the reason, what it is not known to be unbiased for, and runs a
// pilot. A [Census] of the likely cuts tells a plain run what it may not have met.
package rare
