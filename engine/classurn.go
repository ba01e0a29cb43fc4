package engine

// classUrn is the urn of a complete graph. There, nodes with the same opinion, speed and attributes have the same rates,
// so an event costs a step for each such class, and not for each node.
type classUrn struct {
	law     *law
	kinds   []int32 // for each node, a number for its activity and attributes; nil if all are alike
	variety int     // how many kinds there are

	classes []class
	bins    bins      // by the classes' positions
	rates   []float64 // of each class as a whole
	sum     float64
	byKey   map[class]int32
}

type class struct {
	kind    int32
	opinion int8
	speed   float64
}

func newClassUrn(l *law) *classUrn {
	u := &classUrn{law: l, variety: 1}
	if l.activity != nil {
		u.splitKinds(l.activity)
	}
	for _, values := range l.attributes {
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
	u.kinds = resized(u.kinds, len(values))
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

func (u *classUrn) eventCost() float64 {
	const fixedCost = 150
	classes := min(u.variety*u.law.model.Opinions, u.law.nodes)
	return fixedCost + float64(float64(classes)*u.law.weighingCost())
}

func (u *classUrn) reset(s *state) {
	u.classes, u.rates = u.classes[:0], u.rates[:0]
	u.byKey = map[class]int32{}
	u.bins.reset(0, u.law.nodes)
	for v := range int32(u.law.nodes) {
		u.enter(s, v)
	}
	u.weighClasses(s)
}

func (u *classUrn) enter(s *state, v int32) {
	key := class{opinion: s.opinion[v], speed: u.law.speed(s, v)}
	if u.kinds != nil {
		key.kind = u.kinds[v]
	}
	number, known := u.byKey[key]
	if !known {
		number = int32(len(u.classes))
		u.byKey[key] = number
		u.classes = append(u.classes, key)
		u.bins.members = append(u.bins.members, nil)
		u.rates = append(u.rates, 0)
	}
	u.bins.enter(v, number)
}

func (u *classUrn) weighClasses(s *state) {
	u.sum = 0
	for i, c := range u.classes {
		members := u.bins.members[i]
		u.rates[i] = 0
		if len(members) > 0 && c.speed > 0 {
			each := float64(c.speed * u.law.weigh(u.law.listen(s, members[0])))
			u.rates[i] = float64(each * float64(len(members)))
		}
		u.sum += u.rates[i]
	}
}

func (u *classUrn) total() float64 { return u.sum }

func (u *classUrn) draw(s *state) (node int32, to int8, source int32) {
	members := u.bins.members[pickByRate(u.rates, float64(s.random.Float()*u.sum))]
	node = members[s.random.Below(len(members))]
	to, hasSource := u.law.drawChange(s, u.law.listen(s, node))
	if !hasSource {
		return node, to, None
	}
	return node, to, u.anyHolder(s, to)
}

func (u *classUrn) anyHolder(s *state, opinion int8) int32 {
	position := s.random.Below(s.counts[opinion])
	for i, c := range u.classes {
		members := u.bins.members[i]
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

func (u *classUrn) moved(s *state, v int32, _ int8) {
	u.bins.leave(v)
	u.enter(s, v)
	u.weighClasses(s)
}
