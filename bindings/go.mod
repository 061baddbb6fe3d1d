module github.com/mdlz/mdlz/bindings

go 1.26.0

require github.com/mdlz/mdlz v0.0.0

require (
	github.com/icza/bitio v1.1.0 // indirect
	github.com/klauspost/compress v1.20.5 // indirect
	github.com/klauspost/cpuid/v2 v2.3.0 // indirect
	github.com/klauspost/reedsolomon v1.14.2 // indirect
	golang.org/x/sys v0.50.0 // indirect
	golang.org/x/term v0.48.0 // indirect
	gonum.org/v1/gonum v0.17.0 // indirect
)

replace github.com/mdlz/mdlz => ../
