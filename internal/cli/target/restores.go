package target

import (
	"context"
	"io"
	"slices"
	"strings"

	"github.com/mdlz/mdlz/codec"
)

// restores reports whether the output's name asks for no other format than the original's.
func restores(ctx context.Context, file *codec.File, info *codec.Info, input, output string) bool {
	asked := FormatOf(output)
	// A stored file may be of the asked format all the same: corrupt, or of a kind we do not read.
	unread := info.Stored && info.Source == ""
	switch {
	case asked == "", asked == info.Source:
		return true
	case !unread && Family(asked) != info.Source:
		return false
	case asked == FormatOf(OriginalName(input)):
		return true
	}
	claimed := claimedFormat(ctx, file)
	return asked == claimed || asked == Family(claimed)
}

func sameExtension(input, output string) bool {
	return extensionOf(output) == extensionOf(OriginalName(input))
}

// claimedFormat returns the format that the original's first bytes announce. It
// asks for less than the parsers do, since they may have refused the file.
func claimedFormat(ctx context.Context, file *codec.File) codec.Format {
	var head headWriter
	_ = file.Decompress(ctx, &head)
	for format, signatures := range map[codec.Format][]string{
		codec.PNG:  {"\x89PNG"},
		codec.TIFF: {"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"},
		codec.PBM:  {"P1", "P4"},
		codec.PGM:  {"P2", "P5"},
		codec.PPM:  {"P3", "P6"},
		codec.PAM:  {"P7"},
	} {
		if slices.ContainsFunc(signatures, func(signature string) bool { return strings.HasPrefix(string(head), signature) }) {
			return format
		}
	}
	return ""
}

// A headWriter keeps the start of its first write, and then stops the writer.
type headWriter []byte

func (h *headWriter) Write(p []byte) (int, error) {
	*h = append(*h, p[:min(len(p), 32)]...)
	return 0, io.ErrShortWrite
}
