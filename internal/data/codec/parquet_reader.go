package codec

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"

	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"

	"github.com/zealot-sim/zealot/internal/data/table"
)

// ParquetReader reads one of the dataset's files, however it is encoded.
type ParquetReader struct {
	io.Closer
	file   *file.Reader
	source io.ReaderAt
	chunk  []byte // memory for checking one
}

// boundedAllocator turns the absurd size in a damaged page header into a panic, which guard makes an error.
type boundedAllocator struct{ memory.Allocator }

func checkSize(size int) int {
	if size > 256<<20 {
		panic(fmt.Sprintf("a page claims %d bytes", size))
	}
	return size
}

func (a boundedAllocator) Allocate(size int) []byte { return a.Allocator.Allocate(checkSize(size)) }

func (a boundedAllocator) Reallocate(size int, b []byte) []byte {
	return a.Allocator.Reallocate(checkSize(size), b)
}

func guard(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v", cause)
	}
}

// OpenParquet reads a file's footer.
func OpenParquet(fsys fs.FS, name string) (*ParquetReader, error) {
	f, err := fsys.Open(name)
	if err != nil {
		return nil, err
	}
	r, err := newReader(f.(parquet.ReaderAtSeeker), f)
	if err != nil {
		_ = f.Close()
		return nil, err
	}
	return r, nil
}

// ParquetFromBytes is OpenParquet for a file in memory.
func ParquetFromBytes(content []byte) (*ParquetReader, error) {
	return newReader(bytes.NewReader(content), io.NopCloser(nil))
}

func newReader(source parquet.ReaderAtSeeker, closer io.Closer) (r *ParquetReader, err error) {
	defer guard(&err)
	r = &ParquetReader{Closer: closer, source: source}
	properties := parquet.NewReaderProperties(boundedAllocator{memory.DefaultAllocator})
	r.file, err = file.NewParquetReader(source, file.WithReadProps(properties))
	return r, err
}

// Rows returns the number of rows in the file.
func (r *ParquetReader) Rows() int64 { return r.file.NumRows() }

// Metadata returns a value from the footer, or "".
func (r *ParquetReader) Metadata(key string) string {
	if value := r.file.MetaData().KeyValueMetadata().FindValue(key); value != nil {
		return *value
	}
	return ""
}

// Groups returns the number of row groups.
func (r *ParquetReader) Groups() int { return r.file.NumRowGroups() }

// GroupRows returns the number of rows in a row group.
func (r *ParquetReader) GroupRows(group int) int64 {
	return r.file.MetaData().RowGroup(group).NumRows()
}

// Read replaces the rows of b with those of a row group. It finds the columns by name, and passes over any others.
func (r *ParquetReader) Read(group int, b *table.Batch) (err error) {
	defer guard(&err)
	rows := int(r.GroupRows(group))
	if rows > b.Schema.PartRows {
		return fmt.Errorf("it has more rows than a file of %s can", b.Schema.Name)
	}
	table.Clear(b)
	for i, f := range b.Schema.Fields {
		position := r.file.MetaData().Schema.ColumnIndexByName(f.Name)
		if position < 0 {
			return fmt.Errorf("it lacks the column %s", f.Name)
		}
		if table.HasChecksums(b.Schema) {
			if err := r.checkChunk(group, position); err != nil {
				return fmt.Errorf("column %s: %w", f.Name, err)
			}
		}
		column, err := r.file.RowGroup(group).Column(position)
		if err != nil {
			return err
		}
		if column.Descriptor().PhysicalType() != physical[f.Kind] {
			return fmt.Errorf("the column %s is not of type %s", f.Name, f.Kind.SQL())
		}
		optional := column.Descriptor().MaxDefinitionLevel() > 0
		switch c := &b.Columns[i]; column := column.(type) {
		case *file.Int32ColumnChunkReader:
			err = readColumn(column.ReadBatchInPage, table.Extend(&c.I32, rows), optional, -1)
		case *file.Int64ColumnChunkReader:
			err = readColumn(column.ReadBatchInPage, table.Extend(&c.I64, rows), optional, -1)
		case *file.Float64ColumnChunkReader:
			err = readColumn(column.ReadBatchInPage, table.Extend(&c.F64, rows), optional, math.NaN())
		case *file.ByteArrayColumnChunkReader:
			values := make([]parquet.ByteArray, rows)
			err = readColumn(column.ReadBatch, values, optional, nil)
			for _, v := range values {
				c.Text = append(c.Text, string(v))
			}
		}
		if err := errors.Join(err, column.Close()); err != nil {
			return fmt.Errorf("column %s: %w", f.Name, err)
		}
	}
	return nil
}

// CheckPages holds every page of a file that has checksums to them, without decoding any.
func (r *ParquetReader) CheckPages() (err error) {
	defer guard(&err)
	for group := range r.Groups() {
		for column := range r.file.MetaData().NumColumns() {
			if err := r.checkChunk(group, column); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *ParquetReader) checkChunk(group, column int) error {
	chunk, err := r.file.MetaData().RowGroup(group).ColumnChunk(column)
	if err != nil {
		return err
	}
	start := chunk.DataPageOffset()
	if chunk.HasDictionaryPage() {
		start = chunk.DictionaryPageOffset()
	}

	r.chunk = r.chunk[:0]
	content := table.Extend(&r.chunk, checkSize(int(chunk.TotalCompressedSize())))
	if _, err := r.source.ReadAt(content, start); err != nil {
		return err
	}
	return checkPages(content)
}

func readColumn[T any](read func(int64, []T, []int16, []int16) (int64, int, error), values []T, optional bool, null T) error {
	var levels []int16
	if optional {
		levels = make([]int16, len(values))
	}
	// Page by page, as ReadBatch goes round for ever on a page of numbers that has fewer than it claims.
	present := 0
	for rows := 0; rows < len(values); {
		moreRows, moreValues, err := read(int64(len(values)-rows), values[present:], levels[min(rows, len(levels)):], nil)
		if err != nil || moreRows == 0 {
			return cmp.Or(err, io.ErrUnexpectedEOF)
		}
		rows += int(moreRows)
		present += moreValues
	}
	for row := len(values) - 1; present <= row; row-- {
		if levels[row] == 0 {
			values[row] = null
		} else {
			present--
			values[row] = values[present]
		}
	}
	return nil
}
