package engine

import (
	"cmp"
	"slices"

	"github.com/zealot-sim/zealot/engine/internal/hot"
)

// The causes of a Conversion.
const (
	Convert  = "convert"
	Add      = "add"
	Backfire = "backfire"
	Release  = "release"
)

// Turn is one thing that an intervention does to some nodes at once.
type Turn struct {
	At           float64
	Cause        string
	Count        int
	Opinion      int     // of the zealots that it makes or releases
	Stubbornness float64 // of its nodes from then on
	Place        Placement
	Intervention int  // its position in Model.Interventions
	Temporary    bool // a later turn releases its zealots
}

// Schedule returns the turns of all interventions in the order in which they happen. At any one time the releases come
// first, so that a campaign can take over the nodes of one that ends.
func (m Model) Schedule() []Turn {
	var releases, others []Turn
	for i, in := range m.Interventions {
		made := Turn{At: in.At, Cause: Convert, Count: in.Count, Opinion: 1, Stubbornness: 1, Place: in.Place, Intervention: i}
		if in.Add {
			made.Cause = Add
			made.Place = Placement{}
		}
		if in.Opinion != nil {
			made.Opinion = *in.Opinion
		}
		if in.Stubbornness != nil {
			made.Stubbornness = *in.Stubbornness
		}
		made.Temporary = in.Until > 0 && made.Stubbornness > 0
		others = append(others, made)

		if in.Radicalised != 0 {
			opposite := hot.OneIf(made.Opinion == 0)
			others = append(others, Turn{At: in.At, Cause: Backfire, Count: in.Radicalised, Opinion: opposite, Stubbornness: 1, Intervention: i})
		}
		if made.Temporary {
			releases = append(releases, Turn{At: in.Until, Cause: Release, Count: in.Count, Opinion: made.Opinion, Intervention: i})
		}
	}
	turns := slices.Concat(releases, others)
	slices.SortStableFunc(turns, func(a, b Turn) int { return cmp.Compare(a.At, b.At) })
	return turns
}
