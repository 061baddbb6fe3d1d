// Package bench times mdlz and other lossless codecs on identical samples. Each
// runs as a whole process, from a PNM file and back to one.
package bench

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/mdlz/mdlz/internal/source"
)

// A Bench is a list of tools to compare.
type Bench struct {
	Tools []Tool
	// Repeat is how often each command runs. The quickest run counts.
	Repeat int
	// Scratch is a folder for the tools' files.
	Scratch string
}

// Measure runs every tool on the image at path, and returns a row for each.
// Progress is told the fraction of the tools that are done.
func (b *Bench) Measure(ctx context.Context, path string, progress func(done float64)) ([]Row, error) {
	page, err := readSamples(ctx, path)
	if err != nil {
		return nil, err
	}
	rows := make([]Row, len(b.Tools))
	for i, tool := range b.Tools {
		progress(float64(i) / float64(len(b.Tools)))
		rows[i] = Row{Kind: "file", Path: path, Name: tool.Name, Program: tool.program, Model: tool.model, Effort: tool.effort}
		if sums, err := b.roundTrip(ctx, tool, page); err != nil {
			rows[i].Error = err.Error()
		} else {
			rows[i].Sums = sums
		}
	}
	derive(rows, [][]Row{rows})
	return rows, nil
}

func (b *Bench) roundTrip(ctx context.Context, tool Tool, page source.Page) (s Sums, err error) {
	if tool.maxDepth != 0 && page.Info.Depth > tool.maxDepth {
		return s, fmt.Errorf("holds at most %d bits", tool.maxDepth)
	}
	data, extension, err := inputFor(tool, page)
	if err != nil {
		return s, err
	}
	input := filepath.Join(b.Scratch, "input"+extension)
	packed := filepath.Join(b.Scratch, "packed"+tool.extension)
	decoded := filepath.Join(b.Scratch, "decoded"+cmp.Or(tool.decodesTo, extension))
	if err := os.WriteFile(input, data, 0o600); err != nil {
		return s, err
	}
	if s.EncodeSeconds, s.EncodeCPUSeconds, err = b.quickest(ctx, tool.Encode, input, packed); err != nil {
		return s, err
	}
	if tool.Decode == nil {
		decoded = packed
	} else if s.DecodeSeconds, s.DecodeCPUSeconds, err = b.quickest(ctx, tool.Decode, packed, decoded); err != nil {
		return s, err
	}
	info, err := os.Stat(packed)
	if err != nil {
		return s, err
	}
	s.Files, s.Pixels, s.Size = 1, int64(page.Info.Width)*int64(page.Info.Height), info.Size()
	return s, checkSamples(ctx, decoded, page)
}

// quickest returns the least elapsed time and the least processor time of a command.
func (b *Bench) quickest(ctx context.Context, command []string, input, output string) (elapsed, cpu float64, err error) {
	var elapsedTimes, cpuTimes []float64
	for range max(b.Repeat, 1) {
		elapsed, cpu, err := run(ctx, command, input, output)
		if err != nil {
			return 0, 0, err
		}
		elapsedTimes, cpuTimes = append(elapsedTimes, elapsed.Seconds()), append(cpuTimes, cpu.Seconds())
	}
	return slices.Min(elapsedTimes), slices.Min(cpuTimes), nil
}

func run(ctx context.Context, command []string, input, output string) (elapsed, cpu time.Duration, err error) {
	if err := os.Remove(output); err != nil && !errors.Is(err, os.ErrNotExist) {
		return 0, 0, err
	}
	var args []string
	for _, arg := range command[1:] {
		args = append(args, cmp.Or(map[string]string{in: input, out: output}[arg], arg))
	}
	var messages bytes.Buffer
	cmd := exec.CommandContext(ctx, command[0], args...)
	cmd.Stderr = &messages
	if !slices.Contains(command, out) {
		f, err := os.Create(output)
		if err != nil {
			return 0, 0, err
		}
		defer func() { _ = f.Close() }()
		cmd.Stdout = f
	}
	start := time.Now()
	if err := cmd.Run(); err != nil {
		reason, _, _ := strings.Cut(strings.TrimSpace(messages.String()), "\n")
		return 0, 0, fmt.Errorf("%s failed: %s", filepath.Base(command[0]), cmp.Or(reason, err.Error()))
	}
	return time.Since(start), cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), nil
}
