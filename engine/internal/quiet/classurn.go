package quiet

import (
	"github.com/zealot-sim/zealot/engine/internal/draw"
	"github.com/zealot-sim/zealot/engine/internal/hot"
	"github.com/zealot-sim/zealot/engine/internal/law"
	"github.com/zealot-sim/zealot/engine/internal/process"
)

// classUrn is the urn of a complete graph. There, nodes with the same opinion, speed and attributes have the same rates,
// so an event costs a step for each such class, and not for each node.
type classUrn struct {
	law     *law.Law
	kinds   []int32 // for each node, a number for its activity and attributes; nil if all are alike
	variety int     // how many kinds there are

	classes []class
	bins    draw.Bins // by the classes' positions
	rates   []float64 // of each class as a whole
	sum     float64
	byKey   map[class]int32
}

type class struct {
	kind    int32
	opinion int8
	speed   float64
}

func newClassUrn(l *law.Law) *classUrn {
	u := &classUrn{law: l, variety: 1}
	if l.Activity != nil {
		u.splitKinds(l.Activity)
	}
	for _, values := range l.Attributes {
		u.splitKinds(values)
	}
	return u
}

// splitKinds parts the nodes of each kind by one more value.
func (u *classUrn) splitKinds(values []float64) {
	type key struct {
		kind  int32
		value float64
	}
	u.kinds = hot.Resized(u.kinds, len(values))
	numbers := map[key]int32{}
	for v, value := range values {
		k := key{u.kinds[v], value}
		if _, known := numbers[k]; !known {
			numbers[k] = int32(len(numbers))
		}
		u.kinds[v] = numbers[k]
	}
	u.variety = len(numbers)
}

func (u *classUrn) EventCost() float64 {
	const fixedCost = 150
	classes := min(u.variety*u.law.Model.Opinions, u.law.Nodes)
	return fixedCost + float64(float64(classes)*u.law.WeighingCost())
}

func (u *classUrn) reset(s *process.State) {
	u.classes, u.rates = u.classes[:0], u.rates[:0]
	u.byKey = map[class]int32{}
	u.bins.Reset(0, u.law.Nodes)
	for v := range int32(u.law.Nodes) {
		u.enter(s, v)
	}
	u.weighClasses(s)
}

func (u *classUrn) enter(s *process.State, v int32) {
	key := class{opinion: s.Opinion[v], speed: u.law.Speed(s, v)}
	if u.kinds != nil {
		key.kind = u.kinds[v]
	}
	number, known := u.byKey[key]
	if !known {
		number = int32(len(u.classes))
		u.byKey[key] = number
		u.classes = append(u.classes, key)
		u.bins.Members = append(u.bins.Members, nil)
		u.rates = append(u.rates, 0)
	}
	u.bins.Enter(v, number)
}

func (u *classUrn) weighClasses(s *process.State) {
	u.sum = 0
	for i, c := range u.classes {
		members := u.bins.Members[i]
		u.rates[i] = 0
		if len(members) > 0 && c.speed > 0 {
			each := float64(c.speed * u.law.Weigh(u.law.Listen(s, members[0])))
			u.rates[i] = float64(each * float64(len(members)))
		}
		u.sum += u.rates[i]
	}
}

func (u *classUrn) Total() float64 { return u.sum }

func (u *classUrn) draw(s *process.State) (node int32, to int8, source int32) {
	members := u.bins.Members[draw.PickByRate(u.rates, float64(s.Random.Float()*u.sum))]
	node = members[s.Random.Below(len(members))]
	to, hasSource := u.law.DrawChange(s, u.law.Listen(s, node))
	if !hasSource {
		return node, to, process.None
	}
	return node, to, u.anyHolder(s, to)
}

func (u *classUrn) anyHolder(s *process.State, opinion int8) int32 {
	position := s.Random.Below(s.Counts[opinion])
	for i, c := range u.classes {
		members := u.bins.Members[i]
		if c.opinion != opinion {
			continue
		}
		if position < len(members) {
			return members[position]
		}
		position -= len(members)
	}
	panic("the classes hold fewer nodes than the counts")
}

func (u *classUrn) moved(s *process.State, v int32, _ int8) {
	u.bins.Leave(v)
	u.enter(s, v)
	u.weighClasses(s)
}
