package main

import (
	"os"
	"strings"
	"testing"
	"time"
)

func TestVerifyNamesOriginalsWithoutAnArchive(t *testing.T) {
	d := newDesk(t)
	d.put("scans/a", []byte("a"))
	d.must(os.Mkdir(d.path("archive"), 0o777))
	d.refuses(1, "verify -r archive", "no mdlz file")
	d.refuses(1, "verify --files-from "+os.DevNull, "no mdlz file")
	d.wantText(d.mdlz(1, "verify -r archive --against scans").stderr, "a: has no mdlz file")

	d.mdlz(0, "compress -r scans -o archive")
	d.wantText(d.mdlz(0, "verify -r archive --against scans").stdout, "checked 1 file: 1 ok, 0 failed\n")
	d.put("scans/new/b", nil)
	d.put("scans/c.mdlz", nil)
	p := d.mdlz(1, "verify -r archive --against scans")
	d.wantText(p.stderr, "b: has no mdlz file", "c.mdlz: has no mdlz file")
	d.wantText(p.stdout, "1 ok, 0 failed; 2 originals without an mdlz file\n")
	if lines := d.json(1, "verify -r archive --against scans"); len(lines) != 3 || lines[2]["status"] != "error" {
		t.Errorf("got %v", lines)
	}
	d.mdlz(0, "verify archive/a.mdlz --against scans")
}

func TestVerifyTellsArchivesFromOriginalsInOneTree(t *testing.T) {
	d := newDesk(t)
	d.put("beside/x/a", nil)
	d.put("inside/x/a", nil)
	d.mdlz(0, "compress -r beside")
	d.mdlz(0, "verify -r beside --against beside")
	d.mdlz(0, "compress -r inside -o inside/archive")
	d.mdlz(0, "verify -r inside/archive --against inside")
	d.put("beside/x/b", nil)
	d.wantText(d.mdlz(1, "verify -r beside --against beside").stdout, "1 original without")
}

func TestSidecarsFailNoTreeAndTheirArchivesAreKept(t *testing.T) {
	d := newDesk(t)
	appleDouble := d.put("scans/._a", []byte("\x00\x05\x16\x07\x00\x02\x00\x00Mac OS X"))
	d.put("scans/b", nil)
	d.mdlz(0, "compress -r scans -o archive")
	d.put("archive/._b.mdlz", appleDouble)
	for _, line := range []string{"verify -r archive --against scans", "info archive/._b.mdlz archive/b.mdlz", "repair -r archive", "-dr archive -o back"} {
		d.mdlz(0, line)
	}
	d.wantFiles("back", "._a", "b")
}

func TestSkipExistingSkipsOnlyAWholeArchiveOfTheInput(t *testing.T) {
	d := newDesk(t)
	d.put("a", []byte("first"))
	d.mdlz(0, "compress a")
	sound := d.get("a.mdlz")
	for _, broken := range [][]byte{nil, sound[:3], sound[:len(sound)-1], make([]byte, len(sound)), d.flip("a.mdlz", 0.5)} {
		d.put("a.mdlz", broken)
		d.wantText(d.mdlz(0, "compress a --skip-existing").stderr, "replacing a.mdlz")
		d.wantFile("a.mdlz", sound)
	}

	d.put("a", []byte("other"))
	when := time.Unix(1e9, 0)
	d.must(os.Chtimes(d.path("a"), when, when))
	d.must(os.Chtimes(d.path("a.mdlz"), when, when))
	d.refuses(1, "compress a --skip-existing", "does not match", "-f")
	d.wantFile("a.mdlz", sound)
	d.wantFields(d.json(0, "compress a --skip-existing -f")[0], object{"status": "ok"})
	d.wantFields(d.json(0, "compress a --skip-existing -f")[0], object{"status": "skipped"})
	d.put("a.mdlz", []byte("someone's notes"))
	d.refuses(1, "compress a --skip-existing", "does not match")
}

func TestSkipExistingWithPixels(t *testing.T) {
	d := newDesk(t)
	photo := d.putPhoto("a.png")
	const resume = "compress a.png --fast --skip-existing"
	d.mdlz(0, resume+" --pixels")
	d.put("a.png", photo)
	d.wantFields(d.json(0, resume+" --pixels")[0], object{"status": "skipped"})
	d.refuses(1, resume+" --rm", "only pixels")
	d.putPNG("a.png", d.crop("brick.png", 96, 64))
	d.refuses(1, resume+" --pixels", "does not match")
}

func TestSkipExistingChecksWhatWasRestored(t *testing.T) {
	d := newDesk(t)
	d.putPhoto("a.png")
	d.mdlz(0, "compress --fast a.png")
	for output, command := range map[string]string{"b.png": "decompress", "b.tif": "decompress", "b.mdlz": "repair"} {
		line := command + " a.png.mdlz --skip-existing -o " + output
		d.mdlz(0, line)
		whole := d.get(output)
		d.put(output, whole[:len(whole)/2])
		d.wantFields(d.json(0, line)[0], object{"status": "ok"})
		d.wantFile(output, whole)
		d.wantFields(d.json(0, line)[0], object{"status": "skipped"})
		d.flip(output, 0.5)
		d.refuses(1, line, "does not match")
	}
}

func TestRemoveTakesOnlyWhatAFileHoldsExactly(t *testing.T) {
	d := newDesk(t)
	photo := d.putPhoto("a.png")
	d.wantText(d.mdlz(0, "--rm -1c a.png").stderr, "not removed")
	d.wantText(d.mdlz(0, "--rm -1 a.png -o "+os.DevNull).stderr, "not removed")
	d.mdlz(0, "--rm -1k a.png")
	d.refuses(1, "--rm a.png", "exists")
	d.wantFields(d.json(0, "--rm --skip-existing a.png")[0], object{"status": "skipped", "removed": true})
	d.wantText(d.mdlz(0, "-d --rm a.png -o b.tif").stderr, "not removed")
	d.wantFiles(".", "a.png.mdlz", "b.tif")
	d.mdlz(0, "decompress --rm a.png.mdlz")
	d.wantFile("a.png", photo)

	d.mdlz(0, "-1 --pixels a.png -o pixels.mdlz")
	d.wantText(d.mdlz(0, "-d --rm pixels.mdlz").stderr, "not removed")
	d.wantFields(d.json(0, "compress -1 --rm a.png")[0], object{"status": "ok", "removed": true})
	d.flip("a.png.mdlz", 0.5)
	d.mdlz(1, "-d --rm a.png.mdlz")
	d.wantFiles(".", "a.png.mdlz", "b.tif", "pixels", "pixels.mdlz")
}

func TestRemoveSparesAnInputThatChanged(t *testing.T) {
	d := newDesk(t)
	d.put("a", []byte("as read"))
	info, err := os.Stat(d.path("a"))
	d.must(err)
	grown := d.put("a", []byte("as read, and more"))
	done := &task{info: info, spent: true, durable: true}
	done.Input, done.Output = d.path("a"), d.path("a.mdlz")
	if (&session{remove: true}).commit([]*task{done}); done.err == nil || !strings.Contains(done.err.Error(), "changed") {
		t.Errorf("got %v", done.err)
	}
	d.wantFile("a", grown)
}
