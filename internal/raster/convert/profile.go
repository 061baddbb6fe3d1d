package convert

import "github.com/mdlz/mdlz/internal/raster"

// ProfileDescribes reports whether an ICC profile can be for samples of a colour:
// it is, unless its header names another space (ICC.1:2022, 7.2.6).
func ProfileDescribes(profile []byte, color raster.Color) bool {
	if len(profile) < 40 || string(profile[36:40]) != "acsp" {
		return true
	}
	space := "GRAY"
	switch color {
	case raster.RGB, raster.Indexed:
		space = "RGB "
	case raster.CMYK:
		space = "CMYK"
	}
	return string(profile[16:20]) == space
}
