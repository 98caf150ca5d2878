package packet

// An Outcome is what one replication counted after its warm-up.
type Outcome struct {
	// Seconds is the time counted.
	Seconds float64
	// Total is the sum of Flows.
	Total Counts
	Flows []Counts
	// Undelivered adds up to the packets generated, less those delivered.
	Undelivered Fates
	// Delay, in the world's unit, and Hops are sums over the packets delivered.
	Delay, Hops float64
	Control     Messages
	// Attempts counts those at unicast frames, and Collisions those that failed
	// because a frame of the exchange was overlapped at its addressee.
	Attempts, Collisions int64
	// Links has an entry for each of the network's links, if [Model.CountLinks] is set.
	Links []LinkCounts
}

// LinkCounts counts the attempts at unicast frames between a link's ends, in
// both directions, and those that got no answer. Parallel links carry the same
// frames, and so have the same counts.
type LinkCounts struct{ Attempts, Failures int64 }

// Counts follows the packets generated after the warm-up. Bits, though, is all
// the payload that arrived after it, whenever that was generated.
type Counts struct{ Generated, Delivered, Bits int64 }

// Fates counts packets by why they were not delivered.
type Fates struct {
	QueueFull  int64 // found no room to wait for the medium
	RetryLimit int64 // used up their attempts at a hop
	NoRoute    int64 // had no next hop, or no room to wait for one
	NodeDown   int64 // were in a node that failed
	HopLimit   int64 // made 64 hops, or as many as there are nodes if that is more
	InFlight   int64 // are still on their way
}

// Messages counts AODV's messages, once for each hop and without the MAC's retries.
type Messages struct{ Requests, Replies, Errors, Hellos int64 }
