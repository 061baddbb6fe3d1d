package raster

// Names names, for users, all that the metadata has which would be missed: what
// a target that holds none of it leaves out.
func (m Metadata) Names() (names []string) {
	for _, field := range []struct {
		name    string
		present bool
	}{
		{"ICC profile", len(m.ICCProfile) > 0},
		{"DPI", m.DPIX != 0 || m.DPIY != 0},
		{"gamma", m.Gamma != 0},
		{"chromaticities", m.Chromaticities != [8]float64{}},
		{"sRGB rendering intent", len(m.SRGB) > 0},
		{"colour space code points", len(m.CICP) > 0},
		{"HDR mastering data", len(m.MasteringDisplay)+len(m.LightLevel) > 0},
		{"Exif data", len(m.Exif) > 0},
		{"XMP", len(m.XMP) > 0},
		{"IPTC", len(m.IPTC) > 0},
		{"text", len(m.Text) > 0},
		{"GeoTIFF tags", m.Geo != nil},
		{"the nodata value", m.NoData != ""},
		{"animation timing", m.Delay != [2]uint16{}},
	} {
		if field.present {
			names = append(names, field.name)
		}
	}
	return append(names, m.Other...)
}
