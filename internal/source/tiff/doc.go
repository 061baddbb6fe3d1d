// Package tiff splits and rebuilds TIFF and BigTIFF files and the raw files built
// on them, and exports pages as new ones. spec/source-tiff.md defines the first
// edition of the recipe, which is only read, and spec/source-tiff-2.md the second.
//
// A segment is a strip or a tile, and its plain bytes are what it holds before
// compression. Split reads a file twice: page by page for the samples, then front
// to back for the recipe, which lists the pieces that the file is made of. Join
// parses no TIFF; it only writes those pieces. Describe parses the directories
// again, from the excerpts of the file that the recipe keeps.
//
// Reading order:
//
//	format.go                                  the two editions
//	span.go, tags.go, dialect.go, directory.go TIFF's structure
//	images.go, page.go, color.go, stack.go,
//	jpegpage.go                                from directories to pages
//	layout.go, predictor.go, padding.go        from samples to plain bytes
//	compression.go, then bytecodes.go,
//	deflate.go, fax.go, jpeg.go, lossless.go   from plain bytes to stored ones
//	head.go, excerpts.go, tables.go            the parts of a recipe
//	split.go, samples.go, sparse.go, pieces.go writing one
//	pixels.go                                  writing one for an uncompressed twin
//	join.go, rows.go                           reading one
//	describe.go, metadata.go, exif.go          what a recipe says of the images
//	recover.go, firstedition.go                the same for the first edition
//	export.go, exporttags.go, value.go         new files
package tiff
