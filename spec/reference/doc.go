// Package reference reads mdlz files, slowly and plainly. It was written from
// the specification alone, to show that the text is enough. Programs should use
// package codec instead.
//
// Read each file beside the page that it follows:
//
//   - reference.go has Decode, the errors, and the notation of README.md.
//   - container.go, page.go and tile.go go from chunks to samples. Each model
//     adds itself to the table in tile.go, from the files model_*.go.
//   - source.go has Restore, which goes on from samples to the original, by way
//     of source_*.go and deflate*.go.
//   - recovery.go computes parity, and repair.go mends from it.
//
// A broken rule panics with a failure, which the exported functions return.
package reference
