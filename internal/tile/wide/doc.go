// Package wide is the model for floats and for integers of over 16 bits. It splits
// each number into a coarse sample of up to 16 bits, which a model of pictures
// codes, and a remainder. spec/wide.md defines the bits.
//
// Numbers that take few values are first replaced by their ranks in a table, and
// a table of scaled integers is itself predicted from a line. So floats that are
// integers in disguise cost about what the integers would.
//
// To follow the decoder, read key.go, ladder.go, table.go, mapping.go,
// remainder.go, dictionary.go and coder.go. The encoder's choices are in
// learn.go, fitladder.go and fitline.go.
package wide
