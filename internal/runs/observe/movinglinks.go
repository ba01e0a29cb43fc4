package observe

import "github.com/zealot-sim/zealot/internal/runs/playback"

// movingLinks serves a network that is rewired. Its count follows from the opinions and the edges alone, so within a stretch it
// may take all the rewirings first and then all the events.
type movingLinks struct {
	network       *playback.Network
	opinion       []int8
	active, total int64 // each edge counts at both its ends
}

func (l *movingLinks) start(opinions []int8) {
	l.network.Reset()
	l.opinion = append(l.opinion[:0], opinions...)
	l.active, l.total = 0, 0
	for v := range int32(l.network.Len()) {
		neighbours, _ := l.network.Sources(v)
		l.active += l.disagreeing(v, neighbours)
		l.total += int64(len(neighbours))
	}
}

func (l *movingLinks) disagreeing(v int32, neighbours []int32) (count int64) {
	for _, u := range neighbours {
		count += oneIf(l.opinion[u] != l.opinion[v])
	}
	return count
}

func (l *movingLinks) play(c *playback.Changes) error {
	if err := l.network.Apply(c); err != nil {
		return err
	}
	for i, v := range c.Rewirings.Node {
		own, dropped, added := l.opinion[v], l.opinion[c.Rewirings.Dropped[i]], l.opinion[c.Rewirings.Added[i]]
		l.active += 2 * (oneIf(added != own) - oneIf(dropped != own))
	}

	for i, v := range c.Events.Node {
		neighbours, _ := l.network.Sources(v)
		l.active -= 2 * l.disagreeing(v, neighbours)
		l.opinion[v] = int8(c.Events.Opinion[i])
		l.active += 2 * l.disagreeing(v, neighbours)
	}
	return nil
}

func (l *movingLinks) share() float64 { return float64(l.active) / float64(l.total) }
