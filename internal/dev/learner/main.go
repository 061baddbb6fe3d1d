// Command learner trains the learner model's first weights on folders of 8-bit
// colour PNG photographs, and writes them in the form of spec/learner/weights.bin.
// That table is part of the format and cannot change: this program records how it
// was made, and gives the same bytes from the same photographs.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/mdlz/mdlz/internal/parallel"
	"github.com/mdlz/mdlz/internal/raster"
	"github.com/mdlz/mdlz/internal/tile/learner"
)

func main() {
	var course learner.Course
	flag.IntVar(&course.Rounds, "rounds", 192, "rounds of reading and replaying")
	flag.IntVar(&course.Images, "images", 35, "crops read in a round")
	flag.IntVar(&course.Lessons, "lessons", 1<<20, "samples replayed to each network in a round")
	flag.IntVar(&course.Memory, "memory", 2<<20, "samples remembered for each network, at 208 bytes each")
	flag.Parse()
	weights, err := train(course, flag.Args())
	if err == nil {
		_, err = os.Stdout.Write(weights)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func train(course learner.Course, folders []string) ([]byte, error) {
	if course.Memory < 1 {
		return nil, errors.New("the memory must hold at least one sample")
	}
	var photos []raster.Block
	for _, folder := range folders {
		paths, err := filepath.Glob(filepath.Join(folder, "*.png"))
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			photo, err := readPhoto(path)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			}
			photos = append(photos, photo)
		}
	}
	if len(photos) == 0 {
		return nil, errors.New("no PNG files; usage: learner [OPTIONS] FOLDER... > weights.bin")
	}
	rng, next := rand.New(rand.NewPCG(1, 1)), 0
	course.Image = func() raster.Block {
		next++
		return vary(photos[next*37%len(photos)], rng)
	}
	return learner.Pretrain(context.Background(), course, parallel.NewPool(0))
}
