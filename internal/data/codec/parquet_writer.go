package codec

import (
	"bytes"
	"encoding/binary"
	"maps"
	"slices"
	"sync"

	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/file"
	"github.com/apache/arrow-go/v18/parquet/metadata"
	"github.com/apache/arrow-go/v18/parquet/schema"

	"github.com/zealot-sim/zealot/internal/data/table"
)

// GroupRows is the size of a row group. Files are the same byte for byte only if their groups are cut alike.
const GroupRows = 1 << 16

const magic = "PAR1"

// fileSchema is a table as arrow-go takes it.
type fileSchema struct {
	schema     *schema.Schema
	properties *parquet.WriterProperties
}

var fileSchemas sync.Map // by *table.Schema

func fileSchemaOf(s *table.Schema) fileSchema {
	if known, ok := fileSchemas.Load(s); ok {
		return known.(fileSchema)
	}
	var fields schema.FieldList
	options := []parquet.WriterProperty{
		parquet.WithCreatedBy("zealot version 1.0.0"),
		parquet.WithRootRepetition(parquet.Repetitions.Required),
	}
	for _, f := range s.Fields {
		repetition := parquet.Repetitions.Required
		if f.Nullable {
			repetition = parquet.Repetitions.Optional
		}
		var logical schema.LogicalType = schema.NoLogicalType{}
		if f.Kind == table.Text {
			logical = schema.StringLogicalType{}
		}
		fields = append(fields, schema.MustPrimitive(schema.NewPrimitiveNodeLogical(f.Name, repetition, logical, physical[f.Kind], -1, -1)))
		options = append(options, parquet.WithCompressionFor(f.Name, compression(f)))
	}
	root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1))
	made := fileSchema{schema.NewSchema(root), parquet.NewWriterProperties(options...)}
	fileSchemas.Store(s, made)
	return made
}

var physical = [...]parquet.Type{
	table.Int32: parquet.Types.Int32, table.Int64: parquet.Types.Int64, table.Double: parquet.Types.Double, table.Text: parquet.Types.ByteArray,
}

// Packed integers have nothing left to compress.
func compression(f table.Field) compress.Compression {
	if f.Kind == table.Int32 || f.Kind == table.Int64 {
		return compress.Codecs.Uncompressed
	}
	return compress.Codecs.Zstd
}

type output struct {
	bytes.Buffer
	taken int
}

func (o *output) Tell() int64 { return int64(o.taken + o.Len()) }

// ParquetWriter makes files in memory, one after another, and reuses that memory.
type ParquetWriter struct {
	out    output
	footer *metadata.FileMetaDataBuilder
	groups int16
	page   page
}

// Start begins a file.
func (w *ParquetWriter) Start(s *table.Schema) {
	w.out.Reset()
	w.out.taken = 0
	w.out.WriteString(magic)
	described := fileSchemaOf(s)
	w.footer = metadata.NewFileMetadataBuilder(described.schema, described.properties, nil)
	w.groups = 0
}

// Write adds a row group, with one page for each column.
func (w *ParquetWriter) Write(b *table.Batch) error {
	group := w.footer.AppendRowGroup()
	for i, f := range b.Schema.Fields {
		p, chunk := &w.page, group.NextColumnChunk()
		p.encode(f, b.Columns[i])
		pager, err := file.NewPageWriter(&w.out, compress.Codecs.Uncompressed, 0, chunk, w.groups, int16(i), memory.DefaultAllocator, false, nil, nil)
		if err != nil {
			return err
		}
		hasDictionary := len(p.dictionary) > 0
		if hasDictionary {
			dictionary := file.NewDictionaryPage(memory.NewBufferBytes(p.dictionary), int32(len(p.dictionary)/4), parquet.Encodings.Plain)
			if _, err := pager.WriteDictionaryPage(dictionary); err != nil {
				return err
			}
		}
		stored := p.data
		if compression(f) == compress.Codecs.Zstd {
			stored = p.compressed
		}
		chunk.SetStats(p.statistics)
		rle := parquet.Encodings.RLE
		data := file.NewDataPageV1(memory.NewBufferBytes(stored), int32(b.Len()), p.encoding, rle, rle, int32(len(p.data)))
		if _, err := pager.WriteDataPage(data); err != nil {
			return err
		}
		if err := pager.Close(hasDictionary, false); err != nil {
			return err
		}
	}
	group.SetNumRows(b.Len())
	w.groups++
	return group.Finish(0, w.groups-1)
}

// Len returns the size of the file so far.
func (w *ParquetWriter) Len() int { return int(w.out.Tell()) }

// Take returns the bytes that have not been taken yet. They are valid until the next call of a method.
func (w *ParquetWriter) Take() []byte {
	defer w.out.Reset()
	w.out.taken += w.out.Len()
	return w.out.Bytes()
}

// Finish ends the file with the given metadata in its footer, and takes what is left of it.
func (w *ParquetWriter) Finish(keyValues map[string]string) ([]byte, error) {
	for _, key := range slices.Sorted(maps.Keys(keyValues)) {
		if err := w.footer.AppendKeyValueMetadata(key, keyValues[key]); err != nil {
			return nil, err
		}
	}
	footer, err := w.footer.Finish()
	if err != nil {
		return nil, err
	}
	size, err := footer.WriteTo(&w.out, nil)
	w.out.Write(append(binary.LittleEndian.AppendUint32(nil, uint32(size)), magic...))
	return w.Take(), err
}
