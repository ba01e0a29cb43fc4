package table

// DwellRows is a view of the table dwell.
type DwellRows struct {
	Run  []int32
	N1   []int32
	Time []float64
}

func (v *DwellRows) link(l linker) {
	l.int32s("run", &v.Run)
	l.int32s("n1", &v.N1)
	l.doubles("time", &v.Time)
}

// DwellOf views a batch of the table dwell.
func DwellOf(b *Batch) (v DwellRows) {
	v.link(reading(b))
	return v
}

// Store makes these the rows of b.
func (v *DwellRows) Store(b *Batch) { v.link(storing(b)) }

// SampleRows is a view of the table samples.
type SampleRows struct {
	Run         []int32
	T           []float64
	N1          []int32
	ActiveLinks []float64
}

func (v *SampleRows) link(l linker) {
	l.int32s("run", &v.Run)
	l.doubles("t", &v.T)
	l.int32s("n1", &v.N1)
	l.doubles("active_links", &v.ActiveLinks)
}

// SamplesOf views a batch of the table samples.
func SamplesOf(b *Batch) (v SampleRows) {
	v.link(reading(b))
	return v
}

// Store makes these the rows of b.
func (v *SampleRows) Store(b *Batch) { v.link(storing(b)) }

// GroupSampleRows is a view of the table group_samples.
type GroupSampleRows struct {
	Run     []int32
	T       []float64
	Value   []string
	Opinion []int32
	Count   []int32
}

func (v *GroupSampleRows) link(l linker) {
	l.int32s("run", &v.Run)
	l.doubles("t", &v.T)
	l.texts("value", &v.Value)
	l.int32s("opinion", &v.Opinion)
	l.int32s("count", &v.Count)
}

// GroupSamplesOf views a batch of the table group_samples.
func GroupSamplesOf(b *Batch) (v GroupSampleRows) {
	v.link(reading(b))
	return v
}

// Store makes these the rows of b.
func (v *GroupSampleRows) Store(b *Batch) { v.link(storing(b)) }
