package main

import (
	"log"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/spec/internal/craft"
	"github.com/mdlz/mdlz/spec/internal/specimen"
)

// The vectors of sources 6 to 8 are in the raw model, so that they test nothing else.

func addLaterSources(c *catalogue) {
	for _, f := range specimen.Files {
		if f.Source < specimen.SecondTIFF {
			continue
		}
		c.add(f.Name, func(p craft.Painter) vector {
			v := compress(must(f.Make(p, 27, 18)), codec.Options{Model: codec.Raw})
			if got := source.ID(craft.Chunks(v.file)[header][2]); got != f.Source {
				log.Fatal("read as source ", got)
			}
			return v
		})
	}
	for _, r := range specimen.Recipes {
		c.add(r.Name, func(p craft.Painter) vector {
			recipe, pages := r.Build(p)
			return exact(byte(r.Source), recipe, must(craft.Rebuild(r.Source, recipe, pages)), pagesIn(tile.Raw, pages...).Finish())
		})
	}
	c.add("pixels-tiff2", func(craft.Painter) vector {
		return compress(testImage("edge-lzw-tiles.tif"), codec.Options{Model: codec.Raw, Pixels: true, Strict: true})
	})
}

// addBadRecipes adds files that are not exact, so that only the recipe's rules can reject them.
func addBadRecipes(c *catalogue) {
	for _, r := range specimen.InvalidRecipes() {
		c.add("invalid-original-"+r.Name, func(p craft.Painter) vector {
			recipe, pages := r.Build(p)
			return vector{file: craft.Join(pagesIn(tile.Raw, pages...).FinishInexact(r.Source, recipe)...), originalError: craft.Invalid}
		})
	}
	c.add("unsupported-original-nested-source", func(craft.Painter) vector {
		v := exact(byte(specimen.Parts), craft.Numbers(3, 200, 1, 0, 0, 0), []byte("a later format"), example())
		v.originalError = craft.Unsupported
		return v
	})
}

func pagesIn(model tile.ID, pages ...source.Page) *craft.File {
	f := new(craft.File)
	check(f.AddPages(model, tile.Default, pages))
	return f
}
