package table

// MoveRows is a view of the table moves.
type MoveRows struct {
	Run      []int32
	Seq      []int64
	T        []float64
	Node     []int32
	Source   []int32
	Previous []float64
	Opinion  []float64
}

func (v *MoveRows) link(l linker) {
	l.int32s("run", &v.Run)
	l.int64s("seq", &v.Seq)
	l.doubles("t", &v.T)
	l.int32s("node", &v.Node)
	l.int32s("source", &v.Source)
	l.doubles("previous", &v.Previous)
	l.doubles("opinion", &v.Opinion)
}

// MovesOf views a batch of the table moves.
func MovesOf(b *Batch) (v MoveRows) {
	v.link(reading(b))
	return v
}

// Store makes these the rows of b.
func (v *MoveRows) Store(b *Batch) { v.link(storing(b)) }

// PositionRows is a view of the table positions.
type PositionRows struct {
	Run         []int32
	Node        []int32
	First, Last []float64
	Zealot      []int32
}

func (v *PositionRows) link(l linker) {
	l.int32s("run", &v.Run)
	l.int32s("node", &v.Node)
	l.doubles("first", &v.First)
	l.doubles("last", &v.Last)
	l.int32s("zealot", &v.Zealot)
}

// PositionsOf views a batch of the table positions.
func PositionsOf(b *Batch) (v PositionRows) {
	v.link(reading(b))
	return v
}

// Store makes these the rows of b.
func (v *PositionRows) Store(b *Batch) { v.link(storing(b)) }

// MomentRows is a view of the table moments.
type MomentRows struct {
	Run                          []int32
	T                            []float64
	Mean, Variance, Disagreement []float64
}

func (v *MomentRows) link(l linker) {
	l.int32s("run", &v.Run)
	l.doubles("t", &v.T)
	l.doubles("mean", &v.Mean)
	l.doubles("variance", &v.Variance)
	l.doubles("disagreement", &v.Disagreement)
}

// MomentsOf views a batch of the table moments.
func MomentsOf(b *Batch) (v MomentRows) {
	v.link(reading(b))
	return v
}

// Store makes these the rows of b.
func (v *MomentRows) Store(b *Batch) { v.link(storing(b)) }
