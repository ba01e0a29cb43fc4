package scenario

// SoundEngine is the first engine under which a spec always means what it says. Earlier ones have three faults, which stay, as
// their datasets must give the same rows when they are simulated again:
//
//   - `place: optimal` takes nodes that no zealot reaches to be evenly mixed, whatever `initial` says.
//   - A formula such as `not share > 0.5` is accepted, and means `(not share) > 0.5`.
//   - A sweep of `graph` undoes one of `graph.n` that stands before it.
const SoundEngine = 3
