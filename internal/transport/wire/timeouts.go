package wire

import "time"

// Timeouts says how long the services bear with silence before they act on it.
type Timeouts struct {
	Ack      time.Duration // a runner may be silent for so long, and then another gets its task
	Reply    time.Duration // for the answer to one request, from a sink or from JetStream
	Stall    time.Duration // a wait of this length counts as a trouble, and is reported
	Ping     time.Duration // between two checks of a connection. It is given up after three that fail.
	Election time.Duration // for a cluster that has lost its leader to find another
}

// Timeout is what this process goes by. A test of faults sets it to shorter ones, before any service starts.
var Timeout = Timeouts{
	Ack:      10 * time.Second,
	Reply:    5 * time.Second,
	Stall:    2 * time.Second,
	Ping:     5 * time.Second,
	Election: 12 * time.Second,
}

// Over returns the timeouts divided by a factor. An election takes as long as the servers need, so that one stays.
func (t Timeouts) Over(factor time.Duration) Timeouts {
	return Timeouts{Ack: t.Ack / factor, Reply: t.Reply / factor, Stall: t.Stall / factor, Ping: t.Ping / factor, Election: t.Election}
}
