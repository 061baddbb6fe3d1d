// Command coefficients trains the coefficient model's standard networks, and writes them
// and the curves to a folder:
//
//	go run ./internal/dev/coefficients -o spec/coefficient FOLDER...
//
// The folders hold colour JPEG files, and PNG files from which it makes more. The files in
// spec/coefficient are part of the format: a new training needs a new model number.
package main

import (
	"flag"
	"fmt"
	"log"
	"math/bits"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/mdlz/mdlz/internal/tile/coefficient/network"
)

// wavesFor is how long the networks of each size are trained, for first and later components.
var wavesFor = [len(network.Sizes)][2]int{{300_000, 150_000}, {500_000, 250_000}, {800_000, 350_000}}

func main() {
	out := flag.String("o", ".", "the folder to write to")
	only := flag.String("only", "", "train just this network, such as 0-first")
	flag.Parse()
	pictures, err := collect(flag.Args())
	if err != nil {
		log.Fatal(err)
	}
	write := func(name string, data []byte) {
		if err := os.WriteFile(filepath.Join(*out, name+".bin"), data, 0o644); err != nil {
			log.Fatal(err)
		}
	}
	write("curves", makeCurves())
	for number, size := range network.Sizes {
		for class, name := range []string{"first", "later"} {
			if name = fmt.Sprint(number, "-", name); *only == "" || *only == name {
				write(name, train(pictures, size, class > 0, wavesFor[number][class]).export())
			}
		}
	}
}

// train runs Adam at a rate that rises quickly and then falls to nothing.
func train(pictures *collection, size network.Size, guided bool, waves int) *learner {
	l := newLearner(size, guided, rand.New(rand.NewPCG(1, 1)))
	random, p, streams := rand.New(rand.NewPCG(2, 2)), new(pass), make([]stream, 96)
	const batch, rate = 8, 0.0035
	var sum, blocks float64
	every := waves / 10
	for n := 1; n <= waves; n++ {
		s := &streams[random.IntN(len(streams))]
		s.next(pictures, guided, random)
		sum += p.wave(l, s)
		blocks += float64(bits.OnesCount16(s.Active))
		if n%batch == 0 {
			l.step(rate*min(float32(n)/2000, 1, 1.25*float32(waves-n)/float32(waves)), n/batch)
		}
		if n%every == 0 {
			fmt.Printf("%.3f ", sum/blocks)
			sum, blocks = 0, 0
		}
	}
	fmt.Println("bits a block")
	return l
}
