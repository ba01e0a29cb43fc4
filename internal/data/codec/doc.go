// Package codec converts batches of rows to and from bytes: Arrow IPC for the frames on the broker, and Parquet for the
// dataset's files.
//
// arrow-go frames Parquet's pages and writes the footer. The values inside the pages are encoded here, in standard
// encodings. That takes 12 ns an event, where arrow-go's encoders take 150 ns for 1% fewer bytes (BenchmarkPages, on one
// AMD EPYC core), which is more than the rest of the pipeline together.
package codec
