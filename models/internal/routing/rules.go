package routing

import "dessim.example/dessim.git/models/internal/mac"

// The defaults of RFC 3561, section 10. Sections cited in this package are its.
const (
	helloInterval     = mac.Second
	allowedSilence    = 2 * helloInterval
	nodeTraversalTime = 40 * mac.Millisecond
	netTraversalTime  = 2 * nodeTraversalTime * NetDiameter
	pathDiscoveryTime = 2 * netTraversalTime
	requestRetries    = 2
	rateLimit         = 10
	timeoutBuffer     = 2
	ttlIncrement      = 2
	ttlThreshold      = 7
	localAddTTL       = 2
	maxRepairTTL      = 3 * NetDiameter / 10

	// NetDiameter is the most hops that a request travels.
	NetDiameter = 35
)

// maxJitter bounds the random delay before a broadcast. The RFC has none.
const maxJitter = 10 * mac.Millisecond

// rules are the points on which implementations of AODV differ. Each that is
// true is something that ns-3 does.
type rules struct {
	activeRouteTimeout, blacklistTimeout mac.Tick
	ttlStart                             int
	// A node sends its first hello at a random time within this.
	firstHelloWithin mac.Tick

	// keepsLost: against section 6.11, a lost route keeps its sequence number and
	// its precursors. Other nodes may then answer with stale routes, so loops can
	// form, and each break or error on its next hop reports it again.
	keepsLost bool
	// splitHorizon: a request from the next hop to its target is dropped.
	splitHorizon bool
	// unconfirmsSender: a request makes the route to its sender unfit to offer.
	unconfirmsSender bool
	// passesReplies: even a reply that improves no route goes on, against section 6.7.
	passesReplies bool
	// reportsEachDrop: each packet with no route draws an error, beyond the rate limit.
	reportsEachDrop bool
	// oneQueue: messages wait among the data, and a break takes no frame back.
	oneQueue bool
}

// rulesOf follows the advice under the table in section 10: routes last 10 s
// where the link layer reports breaks, a search starts at two hops where hellos
// tell of the first, and a blacklisting outlasts an expanding ring search.
func rulesOf(c Config) rules {
	if c.NS3 {
		return rules{
			activeRouteTimeout: 3 * mac.Second, ttlStart: 1, firstHelloWithin: 100 * mac.Millisecond,
			keepsLost: true, splitHorizon: true, unconfirmsSender: true, passesReplies: true, reportsEachDrop: true, oneQueue: true,
		}
	}
	r := rules{activeRouteTimeout: 10 * mac.Second, ttlStart: 2, firstHelloWithin: helloInterval}
	if c.Hello == HelloNever {
		r.ttlStart = 1
	}
	r.blacklistTimeout = mac.Tick((ttlThreshold-r.ttlStart)/ttlIncrement+1+requestRetries) * netTraversalTime
	return r
}

func (r *rules) myRouteTimeout() mac.Tick { return 2 * max(r.activeRouteTimeout, pathDiscoveryTime) }

func (r *rules) deletePeriod() mac.Tick { return 5 * r.activeRouteTimeout }

// remembers reports whether a route is valid, or too lately lost to have been deleted.
func (r *rules) remembers(e *entry, now mac.Tick) bool {
	return e.valid || e.hops > 0 && now < e.expires+r.deletePeriod()
}

// dependsOn reports whether the loss of a neighbour is that of a route.
func (r *rules) dependsOn(e *entry, neighbour int, now mac.Tick) bool {
	return e.next == neighbour && (e.valid || r.keepsLost && r.remembers(e, now))
}
