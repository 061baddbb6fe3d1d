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
	"github.com/mdlz/mdlz/internal/cli/target"
)

func decompressCommand(s *session) *cli.Command {
	var request target.Request
	return &cli.Command{
		Name:      "decompress",
		Usage:     "restore or convert files: a.png.mdlz becomes a.png",
		ArgsUsage: "FILE.mdlz...",
		Description: wrap("Restores each original byte for byte, and checks it against its SHA-256. With --to, --page or --region, " +
			"or if -o has the extension of another format among " + prose(target.Writable(), "and") + ", " +
			"it writes a new image instead, and says what that cannot hold."),
		Flags: slices.Concat(s.batchOutputFlags(), s.gzipFlags(), []cli.Flag{
			parsedFlag("to", "convert to `FORMAT`: "+prose(target.Names(), "or"), &request.To, target.ParseFormat, target.Names()...),
			parsedFlag("page", "decode only page `N`, counting from 1", &request.Part.Page, between(1, math.MaxInt32)),
			parsedFlag("region", "decode only the rectangle `X,Y,W,H`", &request.Part.Region, parseRegion),
			switchFlag("salvage", "write what is left of a damaged image, list what is lost, and exit 1", &request.Salvage),
		}, s.readerFlags()),
		Action: func(c *cli.Context) error {
			if s.remove && request != (target.Request{}) {
				return usagef("--rm needs the original restored, so it goes with none of --to, --page, --region and --salvage")
			}
			return s.transform(c, s.listArchives, request.OutputName, withFile(func(t *task, file *codec.File) (result, error) {
				r, err := s.decompress(t, file, request)
				if _, damaged := errors.AsType[codec.FormatError](err); damaged && !request.Salvage && t.peek(len(format.Signature)) == format.Signature {
					err = fmt.Errorf("%w; try mdlz repair, or --salvage", err)
				}
				return r, err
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
	choice, err := request.Choose(t.ctx, file, t.Input, t.Output)
	if err != nil {
		return nil, err
	}
	// What is salvaged of a.jpg cannot be a JPEG file, and must not pass for the original.
	if choice.Converted != "" && choice.Misnamed != "" && t.Output != s.output {
		t.Output, t.Resumed, choice.Misnamed = t.Output+"."+string(choice.Converted), false, ""
	}
	if s.remove && choice.Converted == "" {
		info, err := file.Info(t.ctx)
		t.spent = err == nil && info.Exact
	}
	if done, err := s.resumeDecompress(t, file, choice); done || err != nil {
		return nil, err
	}
	var outcome target.Outcome
	output := s.outputOf(t)
	output.Durable = s.remove
	size, err := t.write(output, func(w io.Writer) (err error) {
		outcome, err = choice.Write(t.ctx, w, file)
		return err
	})
	if err != nil {
		return nil, err
	}
	if choice.Misnamed != "" {
		t.noticef("%s holds %s data, whatever its name; mdlz converts only to %s", t.Output, target.Title(choice.Misnamed), prose(target.Writable(), "and"))
	}
	if len(outcome.Dropped) > 0 {
		t.noticef("%s", notHeld(choice.Converted, outcome.Dropped))
	}
	r := &decompressed{status: status{Output: t.Output}, Size: size, Converted: target.Family(choice.Converted)}
	if outcome.Damage != nil {
		r.damage = t.describeDamage(outcome.Damage)
		t.noticef("wrote what is left to %s, as a new %s file", t.Output, target.Title(choice.Converted))
		return r, outcome.Damage
	}
	return r, nil
}

func notHeld(f codec.Format, dropped []string) string {
	return "the new " + target.Title(f) + " file does not hold: " + strings.Join(dropped, "; ")
}
