// Package codec converts batches of rows to and from bytes: Arrow IPC for the frames on the broker, and Parquet for the
// dataset's files.
//
// arrow-go frames Parquet's pages and writes the footer. The values inside the pages are encoded here, in standard
// encodings, because its general encoders alone cost more CPU than the rest of the pipeline together.
package codec
