// Package bench times mdlz and other lossless codecs on identical input. Each
// runs as a whole process, from a PNM or JPEG file and back to one.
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
)

// A Bench is a list of tools to compare.
type Bench struct {
	Tools []Tool
	// Repeat is how often each command runs. The quickest run counts.
	Repeat int
	// Scratch is a folder for the tools' files.
	Scratch string
}

// Measure runs every tool that takes the image at path, and returns a row for each.
// Progress is told the fraction of the tools that are done.
func (b *Bench) Measure(ctx context.Context, path string, progress func(done float64)) ([]Row, error) {
	input := InputOf(path)
	tools := slices.DeleteFunc(slices.Clone(b.Tools), func(t Tool) bool { return t.Input != input })
	if len(tools) == 0 {
		return nil, errors.New("none of the chosen models and peers takes this kind of file")
	}
	file, err := load(ctx, path, input)
	if err != nil {
		return nil, err
	}
	rows := make([]Row, len(tools))
	for i, tool := range tools {
		progress(float64(i) / float64(len(tools)))
		rows[i] = Row{Kind: "file", Path: path, Input: input, Name: tool.Name, Program: tool.program, Model: tool.model, Effort: tool.effort}
		if sums, err := b.roundTrip(ctx, tool, file); err != nil {
			rows[i].Error = err.Error()
		} else {
			rows[i].Sums = sums
		}
	}
	derive(rows, [][]Row{rows})
	return rows, nil
}

func (b *Bench) roundTrip(ctx context.Context, tool Tool, file subject) (s Sums, err error) {
	data, extension, err := file.fileFor(tool)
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
	s.Files, s.Pixels, s.Size = 1, file.pixels(), info.Size()
	return s, file.check(ctx, decoded)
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
		said := strings.TrimSpace(messages.String())
		reason := said[strings.LastIndexByte(said, '\n')+1:]
		return 0, 0, fmt.Errorf("%s failed: %s", filepath.Base(command[0]), cmp.Or(reason, err.Error()))
	}
	return time.Since(start), cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), nil
}
