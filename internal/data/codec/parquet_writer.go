package codec

import (
	"bytes"
	"encoding/binary"
	"maps"
	"slices"
	"sync"

	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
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
	for i := range b.Columns {
		if err := w.writeColumn(b, i, group.NextColumnChunk()); err != nil {
			return err
		}
	}
	group.SetNumRows(b.Len())
	w.groups++
	return group.Finish(0, w.groups-1)
}

func (w *ParquetWriter) writeColumn(b *table.Batch, column int, chunk *metadata.ColumnChunkMetaDataBuilder) error {
	f, p := b.Schema.Fields[column], &w.page
	p.encode(f, b.Columns[column])
	start, checksums := w.out.Tell(), table.HasChecksums(b.Schema)
	info := metadata.ChunkMetaInfo{NumValues: int64(b.Len()), IndexPageOffset: -1}
	encodings := metadata.EncodingStats{DataEncodingStats: map[parquet.Encoding]int32{p.encoding: 1}}

	hasDictionary := len(p.dictionary) > 0
	if hasDictionary {
		header := pageHeader{
			kind: dictionaryPage, values: len(p.dictionary) / 4, encoding: parquet.Encodings.Plain,
			size: len(p.dictionary), hasChecksum: checksums,
		}
		info.DictPageOffset = start
		info.UncompressedSize += int64(writePage(&w.out.Buffer, header, p.dictionary) + header.size)
		encodings.DictEncodingStats = map[parquet.Encoding]int32{header.encoding: 1}
	}

	stored := p.data
	if compression(f) == compress.Codecs.Zstd {
		stored = p.compressed
	}
	header := pageHeader{kind: dataPage, values: b.Len(), encoding: p.encoding, size: len(p.data), hasChecksum: checksums}
	info.DataPageOffset = w.out.Tell()
	info.UncompressedSize += int64(writePage(&w.out.Buffer, header, stored) + header.size)
	info.CompressedSize = w.out.Tell() - start

	chunk.SetStats(p.statistics)
	if err := chunk.Finish(info, hasDictionary, false, encodings); err != nil {
		return err
	}
	_, err := chunk.WriteTo(&w.out)
	return err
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
