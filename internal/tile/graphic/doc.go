// Package graphic codes tiles that are not photographs: screenshots, text, line
// art, bilevel scans, palette indices and masks. It has two models, which
// spec/graphic.md and spec/screen.md define. Model 4, graphic, mixes the evidence
// of many contexts for each decision. Model 11, screen, asks one counter, and is
// nearly three times as quick.
//
// Both take the channels in plane groups of up to four, and number each group's
// colours in a palette. A pixel is then part of a run; or a colour that a match or
// a context offers; or, failing that, a literal, coded sample by sample.
//
// The encoder and the decoder run the same code, around a stream that either
// writes the decisions it is given or reads them.
//
// Read in this order:
//
//	model.go, level.go, stream.go     the two models, and the levels of the first
//	group.go, color.go, palette.go    a plane group, row by row
//	run.go, match.go, slot.go         what both models predict from
//	counter.go, screen*.go            the screen model
//	mixer.go, logistic.go             the graphic model's decisions,
//	bilevel.go, repeat.go, offer.go   its pixels,
//	literal.go, predictor.go, sample.go   and its literals
//	samplemap.go, adjacency.go        renumbering sparse or jumbled samples
package graphic
