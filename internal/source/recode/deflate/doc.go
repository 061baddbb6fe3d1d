// Package deflate takes a zlib stream (RFC 1950 and 1951) apart into its plain
// bytes and corrections, and rebuilds the very same stream from them.
//
// Both directions predict the stream's tokens and Huffman trees from the plain
// bytes, and the corrections record where the stream differs. The predictions
// are part of the file format: spec/deflate.md defines them.
//
// A reading order:
//
//   - token.go, inflate.go, huffman.go and header.go parse a stream into pieces:
//     runs of literals and matches, with their block's header.
//   - matcher.go and chain.go find earlier occurrences. zlibparser.go picks among
//     them as zlib does, and trees.go builds the trees that zlib would.
//   - For other encoders, learn.go, choice.go and prices.go rank the possible
//     matches, and mixer.go learns which the encoder tends to take.
//   - stream.go and headermodel.go are the syntax of the corrections.
//   - analyze.go and rebuild.go are the two directions; detect.go is how the first
//     finds out which encoder it has met.
package deflate
