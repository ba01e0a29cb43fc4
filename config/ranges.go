package config

import (
	"fmt"
	"math/big"
	"strconv"
)

// spellOutRange turns {from, to, step} into a list. It counts in exact fractions, so that the values are the decimals that a
// person would write: 0.3, and not 0.30000000000000004. There is a warning if the steps pass over the end.
func spellOutRange(v *value, path string) (list *value, warning string) {
	v.only("from", "to", "step")
	from, to, step := v.need("from", "0").decimal(), v.need("to", "1").decimal(), v.need("step", "0.1").decimal()
	list = v.beside("!!seq", v.name, "")
	if v.err() != nil {
		return list, ""
	}

	distance := new(big.Rat).Sub(to, from)
	if step.Sign() == 0 || step.Sign() == -distance.Sign() {
		v.get("step").fail("steps of %s never lead from %s to %s; change the step or its sign",
			v.get("step").text, v.get("from").text, v.get("to").text)
		return list, ""
	}
	steps := distance.Quo(distance, step)
	if steps.Cmp(big.NewRat(maxScenarios, 1)) >= 0 {
		v.fail("the range of %s has more values than the limit of %d scenarios; take a longer step", path, maxScenarios)
		return list, ""
	}

	for i := range new(big.Int).Quo(steps.Num(), steps.Denom()).Int64() + 1 {
		exact := new(big.Rat).Mul(step, big.NewRat(i, 1))
		exact.Add(exact, from)
		item := v.beside("!!int", v.name, exact.RatString())
		if !exact.IsInt() {
			x, _ := exact.Float64()
			item.tag, item.text = "!!float", shortest(x)
		}
		list.items = append(list.items, item)
	}
	if !steps.IsInt() {
		warning = fmt.Sprintf("%s: the steps of %s do not meet %s, so its last value is %s",
			v.line, path, v.get("to").text, list.items[len(list.items)-1].text)
	}
	return list, warning
}

// decimal returns a number as the fraction that its shortest spelling stands for.
func (v *value) decimal() *big.Rat {
	if n, err := strconv.ParseInt(v.text, 10, 64); err == nil && v.tag == "!!int" {
		return big.NewRat(n, 1)
	}
	exact, _ := new(big.Rat).SetString(shortest(v.anyNumber()))
	return exact
}
