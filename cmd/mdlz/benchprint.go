package main

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/mdlz/mdlz/internal/cli/bench"
	"github.com/mdlz/mdlz/internal/cli/console"
)

type benchPrinter struct {
	out       *console.Console
	json, csv bool
}

func (p benchPrinter) setup(f *benchFlags, tools []bench.Tool) {
	machine := bench.ThisMachine()
	if p.json {
		p.out.JSON(struct {
			Kind string `json:"kind"`
			bench.Machine
			Threads int          `json:"threads"`
			Repeat  int          `json:"repeat"`
			Tools   []bench.Tool `json:"tools"`
		}{"setup", machine, f.threads, f.repeat, tools})
		return
	}
	say := p.out.Printf
	if p.csv {
		say = p.out.Warnf
	}
	say("%s, %s, %s, %s", machine.CPU, plural(machine.Cores, "core"), machine.System, machine.Go)
	say("Whole processes, PNM or JPEG in and out, %s, the quickest of %s", plural(f.threads, "thread"), plural(f.repeat, "run"))
	for _, tool := range tools {
		name := tool.Name
		if tool.Input == bench.JPEG {
			name += ", on JPEG files"
		}
		say("%s (%s): %s", name, tool.Version, strings.TrimSuffix(commandLine(tool.Encode)+"; "+commandLine(tool.Decode), "; "))
	}
	if p.csv {
		p.out.CSV(strings.Fields(`kind path name program model effort files pixels size bpp encode_mpps decode_mpps
			encode_seconds decode_seconds encode_cpu_seconds decode_cpu_seconds size_ratio encode_ratio decode_ratio error input`))
	}
}

func commandLine(command []string) string {
	if len(command) == 0 {
		return ""
	}
	return filepath.Base(command[0]) + " " + strings.Join(command[1:], " ")
}

// rows prints every tool's figures for one file or folder.
func (p benchPrinter) rows(rows []bench.Row) {
	for _, r := range rows {
		if r.Error != "" {
			p.out.Warnf("%s: %s: %s", r.Path, r.Name, r.Error)
		}
		if p.json {
			p.out.JSON(r)
		} else if p.csv {
			p.out.CSV(benchRecord(r))
		}
	}
	if !p.json && !p.csv {
		p.table(rows)
	}
}

func benchRecord(r bench.Row) []string {
	record := []string{r.Kind, r.Path, r.Name, r.Program, r.Model, r.Effort, strconv.Itoa(r.Files), fmt.Sprint(r.Pixels), fmt.Sprint(r.Size)}
	for _, v := range []float64{
		r.BPP, r.EncodeSpeed, r.DecodeSpeed, r.EncodeSeconds, r.DecodeSeconds, r.EncodeCPUSeconds, r.DecodeCPUSeconds,
		r.SizeRatio, r.EncodeRatio, r.DecodeRatio,
	} {
		record = append(record, figure(v, 5))
	}
	return append(record, r.Error, string(r.Input))
}

func (p benchPrinter) table(rows []bench.Row) {
	table := [][]string{{"", "files", "bytes", "bpp", "encode MP/s", "decode MP/s"}}
	title := rows[0].Path
	if rows[0].Kind == "folder" {
		title = "Total for " + title
		if rows[0].Input == bench.JPEG {
			title += ", JPEG files"
		}
	}
	for _, r := range rows {
		if r.Program == "cjxl" && len(table[0]) == 6 {
			table[0] = append(table[0], "size ratio", "encode ratio", "decode ratio")
			title += " (ratios of size and time are to " + r.Name + ")"
		}
		table = append(table, []string{
			r.Name, strconv.Itoa(r.Files), figure(float64(r.Size), 0), figure(r.BPP, 3), figure(r.EncodeSpeed, 2), figure(r.DecodeSpeed, 2),
			figure(r.SizeRatio, 3), figure(r.EncodeRatio, 3), figure(r.DecodeRatio, 3),
		})
	}
	p.out.Printf("")
	p.out.Printf("%s", title)
	p.out.Table(table)
}

// figure leaves blank what was not measured.
func figure(v float64, decimals int) string {
	if v == 0 {
		return ""
	}
	return strconv.FormatFloat(v, 'f', decimals, 64)
}
