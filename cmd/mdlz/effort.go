package main

import (
	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/codec"
)

// maxLevel is zstd's. Those of gzip end at 9.
const maxLevel = 22

type effortChoice struct {
	fast, best, ultra bool
	level             int
}

func (e *effortChoice) flags() []cli.Flag {
	return []cli.Flag{
		switchFlag("fast", "take less time, for a larger file", &e.fast),
		switchFlag("best", "take more time, for a smaller file", &e.best),
		switchFlag("ultra", "take far more time, in decoding too, for the smallest file", &e.ultra),
		parsedFlag("level", "the effort as gzip's `N`, also written -N: 1 to 3 is --fast, and 7 or more --best", &e.level, between(1, maxLevel)),
	}
}

// effort lets a name override a level, as zstd's users write --ultra -22.
func (e *effortChoice) effort() (codec.Effort, error) {
	switch {
	case e.fast && e.best, e.ultra && (e.fast || e.best):
		return 0, usagef("choose one of --fast, --best and --ultra")
	case e.ultra:
		return codec.Ultra, nil
	case e.best, !e.fast && e.level >= 7:
		return codec.Best, nil
	case e.fast, 1 <= e.level && e.level <= 3:
		return codec.Fast, nil
	}
	return codec.DefaultEffort, nil
}
