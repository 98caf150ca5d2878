package routing

import "dessim.example/dessim.git/models/internal/mac"

// A limiter allows rateLimit messages in any one second.
type limiter struct {
	// free holds, oldest first from index i, when each allowance comes back.
	free [rateLimit]mac.Tick
	i    int
}

// next returns the earliest time for another message.
func (l *limiter) next() mac.Tick { return l.free[l.i] }

// allow uses up an allowance, if there is one.
func (l *limiter) allow(now mac.Tick) bool {
	if now < l.next() {
		return false
	}
	l.free[l.i], l.i = now+mac.Second, (l.i+1)%rateLimit
	return true
}
