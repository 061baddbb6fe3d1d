// Package sparse codes 8x8 patches as short sums of atoms and learns the atoms,
// making every choice by codelength. No result depends on the number of threads.
//
// Take the files in this order:
//
//   - dictionary.go: patches and atoms
//   - costs.go: the length of a description (the paper's section 3.1)
//   - coder.go: forward selection for one patch (section 3.2), and grid.go for many
//   - learn.go, prune.go: the two stages of learning (section 3.3)
//   - kernels.go: the inner loops, which have twins in assembly
package sparse
