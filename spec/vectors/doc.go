// Package vectors tests both decoders against the conformance vectors, which
// conformance.md describes.
package vectors
