package bench

import (
	"path/filepath"
	"slices"
)

// Sums are the figures that add up over files.
type Sums struct {
	Files            int     `json:"files"`
	Pixels           int64   `json:"pixels"`
	Size             int64   `json:"size"`
	EncodeSeconds    float64 `json:"encode_seconds"`
	DecodeSeconds    float64 `json:"decode_seconds"`
	EncodeCPUSeconds float64 `json:"encode_cpu_seconds"`
	DecodeCPUSeconds float64 `json:"decode_cpu_seconds"`
}

func (s *Sums) add(other Sums) {
	s.Files += other.Files
	s.Pixels += other.Pixels
	s.Size += other.Size
	s.EncodeSeconds += other.EncodeSeconds
	s.DecodeSeconds += other.DecodeSeconds
	s.EncodeCPUSeconds += other.EncodeCPUSeconds
	s.DecodeCPUSeconds += other.DecodeCPUSeconds
}

// A Row is one tool's figures for a file or for a folder. Those that could not
// be had are zero.
type Row struct {
	Kind    string `json:"kind"` // "file" or "folder"
	Path    string `json:"path"`
	Input   Input  `json:"input"`
	Name    string `json:"name"`
	Program string `json:"program"`
	Model   string `json:"model,omitempty"`
	Effort  string `json:"effort,omitempty"`
	Sums
	BPP float64 `json:"bpp"`
	// Speeds are in megapixels a second.
	EncodeSpeed float64 `json:"encode_mpps"`
	DecodeSpeed float64 `json:"decode_mpps"`
	// Ratios are of size and time to the first cjxl's, on the files that both coded.
	SizeRatio   float64 `json:"size_ratio,omitempty"`
	EncodeRatio float64 `json:"encode_ratio,omitempty"`
	DecodeRatio float64 `json:"decode_ratio,omitempty"`
	Error       string  `json:"error,omitempty"`
}

// Totals sums what Measure returned for each file into rows for each folder. A
// folder's JPEG files are summed apart from its other images.
func Totals(files [][]Row) (totals [][]Row) {
	type group struct {
		folder string
		input  Input
	}
	var groups []group
	members := map[group][][]Row{}
	for _, rows := range files {
		g := group{filepath.Dir(rows[0].Path), rows[0].Input}
		if members[g] == nil {
			groups = append(groups, g)
		}
		members[g] = append(members[g], rows)
	}
	for _, g := range groups {
		totals = append(totals, total(g.folder, members[g]))
	}
	return totals
}

func total(folder string, files [][]Row) (rows []Row) {
	for i, first := range files[0] {
		row := Row{Kind: "folder", Path: folder, Input: first.Input, Name: first.Name, Program: first.Program, Model: first.Model, Effort: first.Effort}
		for _, file := range files {
			row.add(file[i].Sums)
		}
		rows = append(rows, row)
	}
	derive(rows, files)
	return rows
}

// derive fills in the figures that follow from the sums of rows and of their files.
func derive(rows []Row, files [][]Row) {
	reference := slices.IndexFunc(rows, func(r Row) bool { return r.Program == "cjxl" })
	for i := range rows {
		r := &rows[i]
		r.BPP = quotient(8*r.Size, r.Pixels)
		r.EncodeSpeed = quotient(float64(r.Pixels)/1e6, r.EncodeSeconds)
		r.DecodeSpeed = quotient(float64(r.Pixels)/1e6, r.DecodeSeconds)
		var ours, theirs Sums
		for _, file := range files {
			if reference >= 0 && file[i].Error == "" && file[reference].Error == "" {
				ours.add(file[i].Sums)
				theirs.add(file[reference].Sums)
			}
		}
		r.SizeRatio = quotient(ours.Size, theirs.Size)
		r.EncodeRatio = quotient(ours.EncodeSeconds, theirs.EncodeSeconds)
		r.DecodeRatio = quotient(ours.DecodeSeconds, theirs.DecodeSeconds)
	}
}

func quotient[N int64 | float64](a, b N) float64 {
	if b == 0 {
		return 0
	}
	return float64(a) / float64(b)
}
