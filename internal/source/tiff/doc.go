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
//	format                                      the two editions
//	span, tags, dialect, directory              TIFF's structure
//	images, page, color, stack, jpegpage, raw   from directories to pages
//	layout, predictor, padding                  from samples to plain bytes
//	compression                                 from plain bytes to stored ones, by
//	bytecodes, deflate, fax, jpeg, lossless       each method
//	head, excerpts, tables                      the parts of a recipe
//	split, budget, trial, samples, sparse,
//	pieces                                      writing one
//	pixels                                      writing one for an uncompressed twin
//	join, rows                                  reading one
//	describe, metadata, exif                    what a recipe says of the images
//	firstedition, recover, search               the same for the first edition
//	export, exporttags, value                   new files
package tiff
