package table_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/zealot-sim/zealot/internal/data/format"
	"github.com/zealot-sim/zealot/internal/data/table"
	"github.com/zealot-sim/zealot/internal/testkit"
)

var everyKind = &table.Schema{Name: "every_kind", PartRows: 40, Fields: []table.Field{
	{Name: "small"}, {Name: "large", Kind: table.Int64}, {Name: "t", Kind: table.Double, Nullable: true}, {Name: "text", Kind: table.Text},
}}

func batchOf(rows ...[]any) *table.Batch {
	b := table.New(everyKind)
	for _, row := range rows {
		testkit.AddRow(b, row...)
	}
	return b
}

func drawBatch(t *rapid.T) *table.Batch {
	b := table.New(everyKind)
	for range rapid.IntRange(1, 100).Draw(t, "rows") {
		number := rapid.IntRange(0, 1000).Draw(t, "number")
		testkit.AddRow(b, number, number<<33, float64(number)/7, rapid.StringN(0, 5, -1).Draw(t, "text"))
	}
	return b
}

func digestOf(batches ...*table.Batch) string {
	var d table.Digest
	for _, b := range batches {
		d.Add(b)
	}
	return d.Sum()
}

func TestDigestsAndPartsDoNotDependOnTheBatches(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		b := drawBatch(t)
		cut := rapid.IntRange(0, b.Len()).Draw(t, "cut")
		first, second := b.Slice(0, cut), b.Slice(cut, b.Len())
		if digestOf(first, second) != digestOf(b) {
			t.Error("the digests differ")
		}

		var fill table.Fill
		if taken := fill.Take(first) + fill.Take(second); taken != min(b.Len(), 40) || fill.Full() != (b.Len() >= 40) {
			t.Errorf("a part takes %d of %d rows", taken, b.Len())
		}
	})
}

func TestADigestTellsRowsApart(t *testing.T) {
	digests := map[string]bool{}
	for _, b := range []*table.Batch{
		batchOf(),
		batchOf([]any{1, 2, 0.5, "ab"}, []any{1, 2, 0.5, "c"}),
		batchOf([]any{1, 2, 0.5, "a"}, []any{1, 2, 0.5, "bc"}),
		batchOf([]any{2, 1, 0.5, "ab"}, []any{1, 2, 0.5, "c"}),
		batchOf([]any{1, 2, 0.5, "c"}, []any{1, 2, 0.5, "ab"}),
		batchOf([]any{1, 2, math.NaN(), "ab"}, []any{1, 2, 0.5, "c"}),
	} {
		digests[digestOf(b)] = true
	}
	if len(digests) != 6 {
		t.Errorf("6 tables have %d digests", len(digests))
	}

	otherNaN := math.Float64frombits(0xfff8_0000_0000_0000)
	if digestOf(batchOf([]any{1, 2, math.NaN(), ""})) != digestOf(batchOf([]any{1, 2, otherNaN, ""})) {
		t.Error("the bits of a null change the digest")
	}
}

func TestLongTextsEndAPartEarly(t *testing.T) {
	row := []any{0, 0, 0.0, strings.Repeat("x", 3<<20)}
	var fill table.Fill
	if taken := fill.Take(batchOf(row, row, row, row, row)); taken != 3 || !fill.Full() {
		t.Errorf("the part takes %d rows", taken)
	}
}

func TestDropLeavesTheLaterRows(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		b := drawBatch(t)
		rows := rapid.IntRange(0, b.Len()).Draw(t, "dropped")
		want := digestOf(b.Slice(rows, b.Len()))
		table.Drop(b, rows)
		if digestOf(b) != want {
			t.Error("other rows are left")
		}
	})
}

func TestRepeatAppends(t *testing.T) {
	for count := range 20 {
		column := []int{1, 2}
		table.Repeat(&column, count, 7)
		if want := append([]int{1, 2}, slices.Repeat([]int{7}, count)...); !slices.Equal(column, want) {
			t.Errorf("got %v, want %v", column, want)
		}
	}
}

func TestRowsUpToATimeIncludeThoseAtIt(t *testing.T) {
	b := batchOf([]any{0, 0, 1.0, ""}, []any{0, 0, 2.0, ""}, []any{0, 0, 2.0, ""}, []any{0, 0, 3.0, ""})
	for until, want := range map[float64]int{0: 0, 1.5: 1, 2: 3, 9: 4} {
		if got := table.RowsUpTo(b, until); got != want {
			t.Errorf("%d rows come up to %g, want %d", got, until, want)
		}
	}
}

func TestAViewPassesOverColumnsThatAFormatLacks(t *testing.T) {
	rows := table.InterventionRows{
		Run: []int32{0}, T: []float64{1}, Node: []int32{2}, Opinion: []int32{1},
		Cause: []string{"convert"}, Twin: []int32{-1}, Stubbornness: []float64{0.5},
	}
	newer, older := table.New(format.Two.Table(table.Interventions)), table.New(format.One.Table(table.Interventions))
	rows.Store(newer)
	rows.Store(older)
	if got := table.InterventionsOf(newer); !reflect.DeepEqual(got, rows) {
		t.Errorf("format 2 gives %+v back", got)
	}
	if got := table.InterventionsOf(older); got.Stubbornness != nil || got.StubbornnessAt(0) != 1 || got.Node[0] != 2 {
		t.Errorf("format 1 gives %+v back", got)
	}
}
