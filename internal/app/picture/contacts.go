package picture

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/zealot-sim/zealot/config"
	"github.com/zealot-sim/zealot/engine/contact"
)

// Contacts follows those of one run, among the nodes of a view. A nil one stands for a run without any.
type Contacts struct {
	view   *View
	cursor *contact.Cursor
	linger float64              // how long an instant stays in the picture; 0 for spells
	ends   map[[2]int32]float64 // until when each pair of positions is shown
}

// NewContacts stands at the start of a run. An instant is shown for a hundredth of the time that is played.
func NewContacts(s *config.Scenario, run int, view *View, played float64) (*Contacts, error) {
	play, err := s.Contacts()
	if play == nil {
		return nil, err
	}
	c := &Contacts{view: view, cursor: contact.NewCursor(play, s.About.Paired), ends: map[[2]int32]float64{}}
	if !play.List.HasSpells() {
		c.linger = played / steps
	}
	c.cursor.Start(s.Seed, s.Name, run)
	return c, nil
}

// Note says what the dark edges are, or returns "".
func (c *Contacts) Note() string {
	switch {
	case c == nil:
		return ""
	case c.linger == 0:
		return "The dark edges are there now."
	}
	return fmt.Sprintf("The dark edges have had a contact in the last %.3g units of time.", c.linger)
}

// At returns the pairs of positions that are in contact at a time, which must not be earlier than the last.
func (c *Contacts) At(t float64) [][2]int32 {
	if c == nil {
		return nil
	}
	for after := math.Nextafter(t, math.Inf(1)); c.cursor.Time(0) <= t; {
		sources, targets := c.cursor.Before(after)
		for i, source := range sources {
			end, u, v := c.cursor.End(i)+c.linger, int32(c.view.Find(source)), int32(c.view.Find(targets[i]))
			if pair := [2]int32{min(u, v), max(u, v)}; end > t && pair[0] >= 0 {
				c.ends[pair] = max(c.ends[pair], end)
			}
		}
		c.cursor.Skip(len(sources))
	}

	maps.DeleteFunc(c.ends, func(_ [2]int32, end float64) bool { return end <= t })
	pairs := slices.SortedFunc(maps.Keys(c.ends), func(a, b [2]int32) int { return slices.Compare(a[:], b[:]) })
	return pairs[:min(len(pairs), mostEdges)]
}
