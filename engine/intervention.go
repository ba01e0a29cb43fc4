package engine

// intervene carries out the next intervention.
func (s *Simulator) intervene(out *Events) error {
	in := s.pending[0]
	s.pending = s.pending[1:]
	var err error
	if in.Add {
		err = s.addOutsiders(out, in.Count)
	} else {
		err = s.convert(out, in.Place, in.Count, 1, "convert")
	}
	if err != nil {
		return err
	}
	if err := s.convert(out, Placement{}, in.Radicalised, 0, "backfire"); err != nil {
		return err
	}

	s.recount()
	if len(s.pending) == 0 || s.pending[0].At > s.now { // interventions at one time count as one
		s.noteConsensus()
	}
	s.prepareStretch()
	return nil
}

func (s *Simulator) convert(out *Events, place Placement, count int, opinion int32, cause string) error {
	nodes, err := s.pick(place, count)
	for _, v := range nodes {
		s.makeZealot(out, Conversion{T: s.now, Node: v, Opinion: opinion, Cause: cause, Twin: None})
	}
	return err
}

func (s *Simulator) makeZealot(out *Events, c Conversion) {
	s.conversions = append(s.conversions, c)
	previous, opinion := s.opinion[c.Node], int8(c.Opinion)
	s.opinion[c.Node] = opinion
	s.held[c.Node] = opinion
	s.stubbornness[c.Node] = 1
	if previous == opinion {
		return
	}

	s.n1 += isOne[uint8(opinion)] - isOne[uint8(previous)]
	i := len(out.T)
	out.resize(i + 1)
	out.T[i] = c.T
	out.Node[i] = c.Node
	out.Source[i] = None
	out.Previous[i] = int32(previous)
	out.Opinion[i] = c.Opinion
	out.N1[i] = s.n1
}
