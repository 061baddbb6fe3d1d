package bench

import (
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
)

// Placeholders for file names in a Tool's commands.
const (
	in  = "IN"
	out = "OUT"
)

// A Tool is a codec at one setting, run as separate processes.
type Tool struct {
	Name    string   `json:"name"`
	Version string   `json:"version"`
	Input   Input    `json:"input"`
	Encode  []string `json:"encode"`
	// Decode is empty for a PNG encoder with no decoder to time.
	Decode []string `json:"decode,omitempty"`

	program       string
	model, effort string
	extension     string
	decodesTo     string // an extension, if not the input's
	maxDepth      int
	noPBM         bool // the program is given bilevel images as 8-bit grey
}

// Mdlz returns the tool for the mdlz program at path. The effort is "fast",
// "default", "best" or "ultra".
func Mdlz(path, version, model, effort string, threads int) Tool {
	shared := []string{"-q", "--threads", strconv.Itoa(threads), "-o", out, in}
	encode := []string{path, "compress", "--model", model}
	if effort != "default" {
		encode = append(encode, "--"+effort)
	}
	return Tool{
		Name: "mdlz " + model + " " + effort, Version: version, Input: Samples,
		Encode: slices.Concat(encode, shared), Decode: slices.Concat([]string{path, "decompress"}, shared),
		program: "mdlz", model: model, effort: effort, extension: ".mdlz",
	}
}

// PeerNames are the programs that Peers knows.
func PeerNames() []string { return []string{"cjxl", "cwebp", "opj_compress", "optipng"} }

// Peers returns the tools for a peer program, or an error if it or its decoder
// is not on the PATH. There is one tool, or for cjxl one for each effort.
func Peers(program string, cjxlEfforts []int, threads int) ([]Tool, error) {
	var tools []Tool
	switch program {
	case "cjxl":
		for _, effort := range cjxlEfforts {
			tools = append(tools, cjxl(effort, threads))
		}
	case "cwebp":
		tools = append(tools, cwebp(threads))
	case "opj_compress":
		tools = append(tools, openJPEG(threads))
	default:
		tools = append(tools, optipng())
	}
	for _, command := range [][]string{tools[0].Encode, tools[0].Decode} {
		if len(command) > 0 && !onPath(command[0]) {
			return nil, fmt.Errorf("%s is not on the PATH", command[0])
		}
	}
	version := peerVersion(program)
	for i := range tools {
		tools[i].program, tools[i].Version, tools[i].Input = program, version, Samples
	}
	return tools, nil
}

// ForJPEG returns the tool as it packs JPEG files, if it can. Of mdlz's models
// only auto does, since the others are for pixels.
func (t Tool) ForJPEG() (Tool, bool) {
	t.Input = JPEG
	if t.program == "cjxl" {
		t.Encode = append(slices.Clone(t.Encode), "--lossless_jpeg=1")
	}
	return t, t.program == "cjxl" || t.model == "auto"
}

func cjxl(effort, threads int) Tool {
	e, n := strconv.Itoa(effort), "--num_threads="+strconv.Itoa(threads)
	return Tool{
		Name: "cjxl -e " + e, effort: e, extension: ".jxl", noPBM: true,
		Encode: []string{"cjxl", in, out, "-d", "0", "-e", e, n},
		Decode: []string{"djxl", in, out, n},
	}
}

func cwebp(threads int) Tool {
	t := Tool{
		Name: "cwebp -z 6", effort: "6", extension: ".webp", decodesTo: ".ppm", maxDepth: 8, noPBM: true,
		Encode: []string{"cwebp", "-quiet", "-z", "6", in, "-o", out},
		Decode: []string{"dwebp", "-quiet", "-ppm", in, "-o", out},
	}
	if threads > 1 {
		t.Encode, t.Decode = append(t.Encode, "-mt"), append(t.Decode, "-mt")
	}
	return t
}

func openJPEG(threads int) Tool {
	files := []string{"-i", in, "-o", out}
	if threads > 1 {
		files = append(files, "-threads", strconv.Itoa(threads))
	}
	return Tool{
		Name: "opj_compress", extension: ".j2k", noPBM: true,
		Encode: slices.Concat([]string{"opj_compress"}, files),
		Decode: slices.Concat([]string{"opj_decompress"}, files),
	}
}

func optipng() Tool {
	t := Tool{Name: "optipng -o2", effort: "2", extension: ".png", Encode: []string{"optipng", "-quiet", "-o2", "-out", out, in}}
	if onPath("pngtopnm") {
		t.Decode = []string{"pngtopnm", in}
	}
	return t
}

func onPath(program string) bool {
	_, err := exec.LookPath(program)
	return err == nil
}

// peerVersion returns the first word like 1.2.3 that the program says of itself.
func peerVersion(program string) string {
	flag := map[string]string{"cjxl": "--version", "cwebp": "-version", "opj_compress": "-h", "optipng": "-v"}[program]
	text, _ := exec.Command(program, flag).CombinedOutput() // some exit 1 after their help
	for word := range strings.FieldsSeq(string(text)) {
		word = strings.Trim(word, "v.,")
		if strings.Count(word, ".") == 2 && strings.Trim(word, "0123456789.") == "" {
			return word
		}
	}
	return "unknown"
}
