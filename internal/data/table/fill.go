package table

// partText ends a part of long texts early, so that every part has a bounded size.
const partText = 8 << 20

// Fill decides where a part ends. It goes by the rows alone, never by how they were batched.
type Fill struct {
	rows, text int
	full       bool
}

// Full reports whether the part takes no more rows.
func (f *Fill) Full() bool { return f.full }

// Take returns how many of the rows belong to the part, and counts them in.
func (f *Fill) Take(b *Batch) int {
	rows := min(b.Len(), b.Schema.PartRows-f.rows)
	var texts [][]string
	for _, c := range b.Columns {
		if len(c.Text) > 0 {
			texts = append(texts, c.Text)
		}
	}
	for row := 0; texts != nil && row < rows; row++ {
		for _, column := range texts {
			f.text += len(column[row])
		}
		if f.text >= partText {
			rows = row + 1
		}
	}
	f.rows += rows
	f.full = f.rows == b.Schema.PartRows || f.text >= partText
	return rows
}
