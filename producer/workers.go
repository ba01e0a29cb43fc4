package producer

import (
	"context"
	"errors"
	"math"
	"time"
)

// longestHold is how long a task that was taken ahead may wait for a worker. Then it goes back, as another runner may be idle.
const longestHold = 2 * time.Second

var errNoWorker = errors.New("no worker became free")

// claim is a task's right to one of the runner's workers: it has one, waits for one, or has given it back.
type claim struct {
	job      *job
	holds    bool
	released bool
	began    time.Time
}

// newClaim takes over a worker that the job holds, or counts a task that was taken ahead.
func (j *job) newClaim(holds bool) *claim {
	if !holds {
		j.ahead.Add(1)
	}
	return &claim{job: j, holds: holds}
}

// await returns once the claim has a worker.
func (c *claim) await(ctx context.Context) error {
	j := c.job
	if !c.holds {
		patience, cancel := context.WithTimeout(ctx, longestHold)
		defer cancel()
		if j.slots.Acquire(patience, 1) != nil {
			j.lastWork.Store(int64(time.Hour)) // take none ahead until a short task has been seen
			return errNoWorker
		}
		c.holds = true
		j.ahead.Add(-1)
		wake(j.wakeTaker)
	}
	c.began = time.Now()
	return nil
}

// release may be called more than once.
func (c *claim) release() {
	j := c.job
	if c.released {
		return
	}
	c.released = true
	if !c.began.IsZero() {
		j.lastWork.Store(int64(time.Since(c.began)))
	}
	if c.holds {
		j.slots.Release(1)
	} else {
		j.ahead.Add(-1)
	}
	wake(j.wakeTaker)
}

// wantedAhead returns how many tasks to hold that have no worker yet: those that the workers do in the three round trips that it
// takes to get a task and ask whether it is whole. Near the broker, or with long tasks, that is none.
func (j *job) wantedAhead() int {
	const shortestWork = 10 * time.Millisecond
	if j.record.Pace > 0 {
		return 0
	}
	work := max(time.Duration(j.lastWork.Load()), shortestWork)
	return int(math.Round(float64(3*j.monitor.RoundTrip()) / float64(work) * float64(j.workers)))
}

// roomInHand returns how many more tasks the job may take. Beyond those that keep the workers busy while others start and end,
// more would only pile their frames up on the broker.
func (j *job) roomInHand() int {
	return j.workers + (j.workers+1)/2 + 4*j.wantedAhead() - int(j.inHand.Load())
}

var errBusy = errors.New("every worker is busy with a long task of another experiment; wait for it, or add a runner")

// awaitWorkers holds all the workers that are free, once there is one. It returns 0 if ctx ends.
func (j *job) awaitWorkers(ctx context.Context) (held int) {
	defer j.noteIfLong(aboutWorkers, func() error {
		if j.inHand.Load() > 0 {
			return nil
		}
		return errBusy
	})()
	if j.slots.Acquire(ctx, 1) != nil {
		return 0
	}
	held = 1
	for j.slots.TryAcquire(1) {
		held++
	}
	return held
}

func wake(sleeper chan<- struct{}) {
	select {
	case sleeper <- struct{}{}:
	default:
	}
}
