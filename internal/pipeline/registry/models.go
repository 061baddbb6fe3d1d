package registry

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/mdlz/mdlz/internal/fault"
	"github.com/mdlz/mdlz/internal/tile"
	"github.com/mdlz/mdlz/internal/tile/coefficient"
	"github.com/mdlz/mdlz/internal/tile/filter"
	"github.com/mdlz/mdlz/internal/tile/graphic"
	"github.com/mdlz/mdlz/internal/tile/learner"
	"github.com/mdlz/mdlz/internal/tile/oncejpeg"
	"github.com/mdlz/mdlz/internal/tile/patch"
	"github.com/mdlz/mdlz/internal/tile/quick"
	"github.com/mdlz/mdlz/internal/tile/raw"
	"github.com/mdlz/mdlz/internal/tile/wide"
)

// models is in order of number. It is filled in init because the wide model
// looks the others up in it.
var models []tile.Descriptor

func init() {
	models = []tile.Descriptor{
		raw.Descriptor,
		patch.PaperDescriptor,
		patch.AdaptiveDescriptor,
		filter.Descriptor,
		graphic.Descriptor,
		filter.MOEGDescriptor,
		quick.Descriptor,
		learner.Descriptor,
		coefficient.Descriptor,
		oncejpeg.Descriptor,
		wide.Descriptor(Models),
		graphic.ScreenDescriptor,
	}
}

// Models returns every model, in order of number. The list is read-only.
func Models() []tile.Descriptor { return models }

// Model returns the model that a number names.
func Model(id tile.ID) (tile.Descriptor, error) {
	for _, d := range models {
		if d.ID == id {
			return d, nil
		}
	}
	return tile.Descriptor{}, fault.Unsupported("unknown model %d", id)
}

// ModelNamed returns the model that is written when users ask for that name.
func ModelNamed(name string) (tile.Descriptor, bool) {
	for _, d := range slices.Backward(models) {
		if d.Name == name {
			return d, true
		}
	}
	return tile.Descriptor{}, false
}

// ModelName falls back on the number, which a later release may have given a meaning.
func ModelName(id tile.ID) string {
	d, _ := Model(id)
	return cmp.Or(d.Name, strconv.Itoa(int(id)))
}

// Open returns a model's coder for a dictionary.
func Open(id tile.ID, dictionary []byte) (tile.Coder, error) {
	d, err := Model(id)
	if err != nil {
		return nil, err
	}
	return d.Model.Open(dictionary)
}
