package contact

import "math"

// anyone stands for any source, as engine.None does for no source.
const anyone = -1

// Witness holds the changes of a stored run to its contacts.
type Witness struct {
	cursor *Cursor
	mutual bool
	ends   map[[2]int32]float64 // the latest end of the spells so far, by listener and source
}

// NewWitness takes what NewCursor does, and whether a source hears its listener too.
func NewWitness(p *Play, paired, mutual bool) *Witness {
	return &Witness{cursor: NewCursor(p, paired), mutual: mutual || !p.List.graph.Directed(), ends: map[[2]int32]float64{}}
}

// Start begins a run.
func (w *Witness) Start(seed int64, scenario string, run int) {
	w.cursor.Start(seed, scenario, run)
	clear(w.ends)
}

// Confirms reports whether a node can hear a source at the time t, or anyone if the source is engine.None. Ask in the order of the
// changes. An instant confirms only one of them.
func (w *Witness) Confirms(t float64, node, source int32) bool {
	c := w.cursor
	for after := math.Nextafter(t, math.Inf(1)); c.Time(0) <= t; {
		sources, targets := c.Before(after)
		for i, from := range sources {
			to := targets[i]
			if c.play.List.HasSpells() {
				w.noteSpell(from, to, c.End(i))
			} else if w.fits(node, source, from, to) && c.Time(i) == t {
				c.Skip(i + 1)
				return true
			}
		}
		c.Skip(len(sources))
	}
	return w.ends[[2]int32{node, source}] > t
}

func (w *Witness) fits(node, source, from, to int32) bool {
	if w.mutual && node == from {
		from, to = to, from
	}
	return node == to && (source == from || source == anyone)
}

func (w *Witness) noteSpell(from, to int32, end float64) {
	pairs := [][2]int32{{to, from}, {to, anyone}, {from, to}, {from, anyone}}
	if !w.mutual {
		pairs = pairs[:2]
	}
	for _, pair := range pairs {
		w.ends[pair] = max(w.ends[pair], end)
	}
}
