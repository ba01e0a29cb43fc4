package graphio

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/zealot-sim/zealot/internal/testkit"
)

func BenchmarkReadingAMillionEdges(b *testing.B) {
	var text []byte
	r := rand.New(rand.NewPCG(1, 1))
	for range 1_000_000 {
		text = fmt.Appendln(text, r.IntN(100_000), r.IntN(100_000))
	}
	path := testkit.Write(b.TempDir(), "edges.txt", string(text))
	for name, reading := range map[string]string{"format 1": FirstReading, "format 2": ""} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				_, _, err := ReadFile(path, Options{Reading: reading})
				testkit.Check(b, err)
			}
		})
	}
}
