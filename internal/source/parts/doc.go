// Package parts is the source format for files that are bytes with images among
// them: bare samples after a header, or whole files inside a bundle.
// spec/source-parts.md defines the recipe.
//
// Only the encoder has to know a kind of file. Each sub-package has a Finder,
// which tells a Splitter where the images are. Whatever it does not point at
// stays bytes, so a finder that misreads a file cannot make it wrong.
//
// Read format.go and splitter.go first. Bare samples are in layout.go and
// line.go, split by samples.go and packbits.go; files inside files in nested.go
// and member.go. join.go and describe.go read the recipe, whose notes are in
// notes.go. fit.go guesses what spare bits mean, and spare.go keeps them.
package parts
