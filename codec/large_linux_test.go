package codec_test

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/dev/corpus"
)

// A workshop is a folder with the mdlz command in it.
type workshop struct{ dir string }

func newWorkshop(b *testing.B) workshop {
	w := workshop{b.TempDir()}
	w.run(b, "go build -C '%s' -o \"$PWD\" ./cmd/mdlz", corpus.Root(b))
	return w
}

// run returns the CPU seconds of a shell command, and the peak megabytes of its
// largest process.
func (w workshop) run(b *testing.B, format string, args ...any) (seconds, megabytes float64) {
	cmd := exec.Command("bash", "-o", "pipefail", "-ec", fmt.Sprintf(format, args...))
	cmd.Dir = w.dir
	if out, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("%v: %v: %s", cmd, err, out)
	}
	state := cmd.ProcessState
	return (state.UserTime() + state.SystemTime()).Seconds(), float64(state.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
}

// writeScan writes scan.ppm: a photograph mirrored over and over, under noise
// that keeps it from repeating.
func (w workshop) writeScan(b *testing.B, side int) {
	photo := sure(png.Decode(pipe(testImage(b, "coffee.png")))).(*image.RGBA)
	mirror := func(i, n int) int { return min(i%(2*n), 2*n-1-i%(2*n)) }
	file := sure(os.Create(filepath.Join(w.dir, "scan.ppm")))
	out, random, row := bufio.NewWriter(file), rand.NewChaCha8([32]byte{}), make([]byte, 3*side)
	sure(fmt.Fprintf(out, "P6\n%d %d\n255\n", side, side))
	for y := range side {
		sure(random.Read(row))
		for x := range side {
			for c, v := range photo.Pix[photo.PixOffset(mirror(x, photo.Rect.Dx()), mirror(y, photo.Rect.Dy())):][:3] {
				row[3*x+c] = v ^ row[3*x+c]&3
			}
		}
		sure(out.Write(row))
	}
	if err := errors.Join(out.Flush(), file.Close()); err != nil {
		b.Fatal(err)
	}
}

// BenchmarkLargeImage measures whole processes on two threads, at 10 and 100
// megapixels. $MDLZ_FLAGS go to mdlz compress. Run it with -benchtime 1x.
func BenchmarkLargeImage(b *testing.B) {
	w := newWorkshop(b)
	converters := map[string]string{"png": "pamtopng", "tiff": "pamtotiff"}
	for _, side := range []int{3162, 10000} {
		b.Run(fmt.Sprint(side), func(b *testing.B) {
			w.writeScan(b, side)
			for _, name := range []string{"ppm", "ppm-pipe", "png", "png-pipe", "tiff"} {
				b.Run(name, func(b *testing.B) {
					extension, piped := strings.CutSuffix(name, "-pipe")
					if tool, ok := converters[extension]; ok {
						w.run(b, "'%s' scan.ppm >scan.%s", corpus.Tool(b, tool), extension)
					}
					w.measure(b, "scan."+extension, piped)
				})
			}
		})
	}
}

func (w workshop) measure(b *testing.B, file string, piped bool) {
	commands := [][2]string{
		{"compress", "./mdlz compress --threads 2 $MDLZ_FLAGS -f -o scan.mdlz %s"},
		{"decompress", "./mdlz decompress --threads 2 -f -o back scan.mdlz; cmp back %s"},
	}
	if piped {
		commands[0][1] = "cat %s | ./mdlz compress --threads 2 $MDLZ_FLAGS -o - - | cat >scan.mdlz"
		commands[1][1] = "cat scan.mdlz | ./mdlz decompress --threads 2 -o - - | cmp - %s"
	}
	for _, command := range commands {
		seconds, megabytes := w.run(b, command[1], file)
		b.ReportMetric(seconds, command[0]+"-cpu-s")
		b.ReportMetric(megabytes, command[0]+"-MB")
	}
	b.ReportMetric(0, "ns/op")
}

// BenchmarkLargeImageDamage reports the most that one damaged 4 KiB block loses
// of 100 megapixels. It tries the worst places: across each border of chunks.
func BenchmarkLargeImageDamage(b *testing.B) {
	w := newWorkshop(b)
	w.writeScan(b, 10000)
	w.run(b, "./mdlz compress --no-verify $MDLZ_FLAGS scan.ppm")
	file := sure(os.ReadFile(filepath.Join(w.dir, "scan.ppm.mdlz")))
	worst, worstAt := int64(0), int64(0)
	for _, c := range chunksOf(file) {
		block := file[c.Offset-1 : min(c.Offset+4095, int64(len(file)))]
		sound := bytes.Clone(block)
		copy(block, spoil(block, 0, 4096))
		damage, _ := errors.AsType[*codec.Damage](open(b, file, nil).Verify(b.Context(), nil))
		copy(block, sound)
		if damage.Pixels != 1e8 {
			b.Fatalf("damage at byte %d loses the page", c.Offset)
		}
		if damage.LostPixels > worst {
			worst, worstAt = damage.LostPixels, c.Offset-1
		}
	}
	damage, _, err := open(b, spoil(file, worstAt, 4096), nil).Salvage(b.Context(), io.Discard, codec.PNM, codec.Part{})
	if err != nil || damage.LostPixels != worst {
		b.Fatal(damage, err)
	}
	b.ReportMetric(100*float64(worst)/1e8, "%lost")
	b.ReportMetric(0, "ns/op")
}
