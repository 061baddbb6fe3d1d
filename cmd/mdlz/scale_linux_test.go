package main

import (
	"bytes"
	"fmt"
	"strings"
	"syscall"
	"testing"
)

// These benchmarks run whole processes at one and ten times a size. Time for
// each unit of work should not grow, nor should memory grow faster than the work.

// measure reports a command's processor time for each unit, and its peak memory.
// Linux counts that as at least this process's own.
func (d *desk) measure(b *testing.B, line string, units int, unit string) {
	var micros, peak int64
	for b.Loop() {
		cmd := d.command(strings.Fields(line + " -qf --threads 1")...)
		d.finish(0, cmd)
		micros += (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Microseconds()
		peak = max(peak, 1024*int64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)) //nolint:unconvert // 32 bits on some systems
	}
	b.ReportMetric(float64(micros)/float64(b.N*units), "cpu-µs/"+unit)
	b.ReportMetric(float64(peak)/1e6, "peak-MB")
}

// A step is a command line to measure. It may need the output of the one before.
type step struct{ name, line string }

func atTwoSizes(b *testing.B, size int, unit string, prepare func(d *desk, size int), steps ...step) {
	for _, size := range []int{size, 10 * size} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			d := &desk{TB: b, folder: b.TempDir()}
			prepare(d, size)
			for _, s := range steps {
				b.Run(s.name, func(b *testing.B) { (&desk{TB: b, folder: d.folder}).measure(b, s.line, size, unit) })
			}
		})
	}
}

func BenchmarkNarrowImage(b *testing.B) {
	for _, width := range []int{2, 500} {
		b.Run(fmt.Sprint("width", width), func(b *testing.B) {
			atTwoSizes(b, 200_000, "pixel", func(d *desk, pixels int) {
				samples := bytes.Repeat(d.crop("gravel.png", 300, 400).Pix, 3*pixels/(300*400))
				for i, n := range noise(len(samples)) {
					samples[i] += n % 4
				}
				d.put("a.ppm", fmt.Appendf(nil, "P6 %d %d 255\n%s", width, pixels/width, samples))
			}, step{"compress", "compress a.ppm"}, step{"decompress", "decompress a.ppm.mdlz"})
		})
	}
}

// Neighbouring pages differ in shape, so that none can be merged with the next.
func BenchmarkManyPages(b *testing.B) {
	atTwoSizes(b, 400, "page", func(d *desk, pages int) {
		var file []byte
		samples := d.crop("camera.png", 256, 256).Pix
		for i := range pages {
			side := 16 + i%2
			file = fmt.Appendf(file, "P5 %d %d 255\n%s", side, side, samples[8*i:][:side*side])
		}
		d.put("a.pgm", file)
	}, step{"compress", "compress a.pgm --model graphic"}, step{"decompress", "decompress a.pgm.mdlz"},
		step{"to-pnm", "decompress a.pgm.mdlz --to pnm -o b.pnm"}, step{"to-tiff", "decompress a.pgm.mdlz --to tiff"})
}

func BenchmarkTinyFiles(b *testing.B) {
	atTwoSizes(b, 100, "file", func(d *desk, files int) {
		tiny := d.putPNG("scans/0.png", d.crop("gravel.png", 8, 8))
		for i := range files {
			d.put(fmt.Sprintf("scans/%d.png", i), tiny)
		}
	}, step{"compress", "compress -r scans -o archive"}, step{"resume", "compress -r scans -o archive --skip-existing"},
		step{"decompress", "decompress -r archive -o back"})
}
