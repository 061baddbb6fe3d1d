package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/format"
	"github.com/mdlz/mdlz/internal/cli/outfile"
	"github.com/mdlz/mdlz/internal/cli/target"
)

func decompressCommand(s *session) *cli.Command {
	var request target.Request
	return &cli.Command{
		Name:      "decompress",
		Usage:     "restore or convert files: a.png.mdlz becomes a.png",
		ArgsUsage: "FILE.mdlz...",
		Description: "Restores each original byte for byte, and checks it against its SHA-256. With --to,\n" +
			"--page or --region, or if -o has the extension of another image format (PNG, TIFF,\n" +
			"PNM), it writes a new image instead, and says what that cannot hold.",
		Flags: slices.Concat(s.batchOutputFlags(), []cli.Flag{
			parsedFlag("to", "convert to `FORMAT`: png, tiff or pnm", &request.To, target.ParseFormat, "png", "tiff", "pnm"),
			parsedFlag("page", "decode only page `N`, counting from 1", &request.Part.Page, between(1, math.MaxInt32)),
			parsedFlag("region", "decode only the rectangle `X,Y,W,H`", &request.Part.Region, parseRegion),
			switchFlag("salvage", "write what is left of a damaged image, list what is lost, and exit 1", &request.Salvage),
		}, s.readerFlags()),
		Action: func(c *cli.Context) error {
			return s.transform(c, target.IsPacked, request.OutputName, withFile(func(t *task, file *codec.File) (result, error) {
				return s.decompress(t, file, request)
			}))
		},
	}
}

type decompressed struct {
	status
	Size      int64        `json:"size"`
	Converted codec.Format `json:"converted,omitempty"`
	*damage
}

func (s *session) decompress(t *task, file *codec.File, request target.Request) (result, error) {
	var outcome target.Outcome
	size, err := outfile.Write(t.Output, s.outputOf(t), func(w io.Writer) (err error) {
		outcome, err = request.Write(t.ctx, w, file, t.Input, t.Output)
		return err
	})
	if _, damaged := errors.AsType[codec.FormatError](err); damaged && !request.Salvage && t.peek(len(format.Signature)) == format.Signature {
		return nil, fmt.Errorf("%w; try mdlz repair, or --salvage", err)
	}
	if err != nil {
		return nil, err
	}
	if outcome.Misnamed != "" {
		t.noticef("%s holds %s data, whatever its name; mdlz converts only to PNG, TIFF and PNM", t.Output, upper(outcome.Misnamed))
	}
	if len(outcome.Dropped) > 0 {
		t.noticef("%s", notHeld(outcome.Converted, outcome.Dropped))
	}
	r := &decompressed{status: status{Output: t.Output}, Size: size, Converted: outcome.Converted}
	if outcome.Damage != nil {
		r.damage = t.describeDamage(outcome.Damage)
		t.noticef("wrote what is left to %s", t.Output)
		return r, outcome.Damage
	}
	return r, nil
}

func notHeld(f codec.Format, dropped []string) string {
	return "the new " + upper(f) + " file does not hold: " + strings.Join(dropped, "; ")
}

func upper(f codec.Format) string { return strings.ToUpper(string(f)) }
