package rare

import "errors"

// These say that no failure changes whether a network is up.
var (
	ErrNeverUp  = errors.New("the network is down even with everything up")
	ErrAlwaysUp = errors.New("the network stays up whatever fails")
)

// ErrShortBudget says that a pilot was cut off.
var ErrShortBudget = errors.New("the budget does not cover a trial of the method")

// These are the other reasons for which several methods decline. A row's note gives them.
var (
	errShortSearch   = errors.New("the budget does not cover a search for the likely cuts")
	errTooManyCuts   = errors.New("too many different cuts matter")
	errTooManyStates = errors.New("the network has too many states for snapshots to meet each within the budget")
	errTooRare       = errors.New("the chance of an outage is below 1e-278")
	errSpikes        = errors.New("some parts fail too regularly, or too much in bursts, for their chances to be sampled")
	errUneven        = errors.New("in a trial its weights were too uneven to trust")
	errInStep        = errors.New("parts whose lifetime and repair time are both fixed or empirical may keep in step")
	errUnsettled     = errors.New("the parts take too long to reach their long run")
	errNoLongRun     = errors.New("a part that is never repaired has no long run")
	errRolesMatter   = errors.New("it matters to the network which members of a standby set are in use")
	errTooBrief      = errors.New("repairs are too brief for the clock beside the lives of the spares")
	errNoHazard      = errors.New("with coverage, standby, travel or priorities, lifetimes must be exponential, lognormal, or Weibull or gamma with a shape of 1 or more")
)
