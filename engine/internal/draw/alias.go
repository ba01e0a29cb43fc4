// Package draw holds the structures from which the engine draws in constant or logarithmic time.
// The order in which they keep their items decides events, and is frozen.
package draw

// Alias is a cell of Walker's alias table: a uniform word below cut gives own, any other gives other.
type Alias struct {
	cut        uint64
	own, other int32
}

// Resolve returns the item that a uniform word gives.
func (a Alias) Resolve(word uint64) int32 {
	u := a.other
	if word < a.cut {
		u = a.own
	}
	return u
}

// AliasBuilder holds the memory for one table at a time.
type AliasBuilder struct {
	mass         []float64
	light, heavy []int
}

// Fill follows Vose (1991).
func (b *AliasBuilder) Fill(cells []Alias, items []int32, weights []float64) {
	total := 0.0
	for _, w := range weights {
		total += w
	}

	mass, light, heavy := b.mass[:0], b.light[:0], b.heavy[:0]
	for i, w := range weights {
		cells[i] = Alias{own: items[i], other: items[i]}
		mass = append(mass, float64(w/total*float64(len(cells))))
		if mass[i] < 1 {
			light = append(light, i)
		} else {
			heavy = append(heavy, i)
		}
	}
	for len(light) > 0 && len(heavy) > 0 {
		l, h := light[len(light)-1], heavy[len(heavy)-1]
		light = light[:len(light)-1]
		cells[l].cut = uint64(max(mass[l], 0)*0x1p63) << 1
		cells[l].other = cells[h].own
		mass[h] -= 1 - mass[l]
		if mass[h] < 1 {
			light = append(light, h)
			heavy = heavy[:len(heavy)-1]
		}
	}
	b.mass, b.light, b.heavy = mass, light, heavy
}
