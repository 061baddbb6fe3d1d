// Package jpeg takes the Huffman codes off a JPEG stream and puts them back, bit
// for bit. It covers the sequential, progressive and lossless processes of ITU-T
// T.81, whose sections the comments cite. spec/jpeg-codes.md defines the recipe.
//
// [Parse] walks a stream's markers. A [Decoder] then gives its rows: cells of
// coefficients as package cosine lays them out, or lossless samples. All scans
// are decoded in step, so one row is held at a time. Wherever the stream differs
// from what the [Encoder] would write for those rows, the decoder notes a
// correction; what it cannot decode stays bytes. So any stream comes back.
//
// Reading order:
//
//	layout.go, scan.go, table.go    what a frame, a scan and a Huffman table are
//	markers.go, stream.go           finding them in a file
//	correction.go, recipe.go        what the recipe holds
//	decoder.go, decodescan.go       rows, restart intervals and damage
//	decodeblock.go, lossless.go     the codes themselves
//	encoder.go, encodescan.go, encodeblock.go    the way back
package jpeg
