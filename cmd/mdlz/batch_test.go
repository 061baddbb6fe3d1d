package main

import (
	"os"
	"testing"
)

func TestTreeIsMirroredAndResumed(t *testing.T) {
	d := newDesk(t)
	photo := d.putPhoto("scans/1999/a.png")
	notes := d.put("scans/notes.mdlz", []byte("not what it seems"))
	d.must(os.Mkdir(d.path("scans/empty"), 0o755))
	d.mdlz(0, "compress -r scans -o archive")
	d.wantFiles("archive", "1999/a.png.mdlz", "notes.mdlz.mdlz")

	d.must(os.Remove(d.path("archive/notes.mdlz.mdlz")))
	lines := d.json(0, "compress -r scans -o archive --skip-existing")
	d.wantFields(lines[0], object{"status": "skipped"})
	d.wantFields(lines[1], object{"status": "ok", "stored": true})

	d.put("archive/log.txt", nil)
	d.mdlz(0, "decompress -r archive -o back")
	d.wantFiles("back", "1999/a.png", "notes.mdlz")
	d.wantFiles("back/empty")
	d.wantFile("back/1999/a.png", photo)
	d.wantFile("back/notes.mdlz", notes)
}

func TestBatchPassesOverItsOwnOutputs(t *testing.T) {
	d := newDesk(t)
	d.putPhoto("one/a.png")
	d.putPhoto("two/a.png")
	d.refuses(1, "compress one", "folder", "-r")
	for range 2 {
		d.mdlz(0, "compress -rf one")
		d.mdlz(0, "compress -rf two -o two/out")
	}
	d.wantFiles(".", "one/a.png", "one/a.png.mdlz", "two/a.png", "two/out/a.png.mdlz")
}

func TestBatchCarriesOnAndCatchesCollisions(t *testing.T) {
	d := newDesk(t)
	first := d.putPhoto("x/a.png")
	d.putPNG("y/a.png", d.crop("brick.png", 32, 32))
	d.putPhoto("z.png")
	lines := d.json(1, "compress -f x/a.png missing.png y/a.png z.png -o out")
	for i, status := range []string{"ok", "error", "error", "ok"} {
		d.wantFields(lines[i], object{"status": status})
	}
	d.wantText(lines[2]["error"].(string), "x/a.png")
	d.wantFiles("out", "a.png.mdlz", "z.png.mdlz")
	d.wantFile("x/a.png", []byte(d.mdlz(0, "decompress out/a.png.mdlz -o -").stdout))

	d.put("z.png.mdlz", first)
	d.wantText(d.mdlz(1, "compress -f z.png z.png.mdlz").stderr, "is also an input")
	d.wantFile("z.png.mdlz", first)
}

func TestListsKeepTheirFoldersInsideTheMirror(t *testing.T) {
	d := newDesk(t)
	d.putPhoto("x/a b.png")
	d.putPhoto("y/a b.png")
	d.stdin = []byte("../x/a b.png\r\n")
	cmd := d.command("compress", "--files-from", "-", "-o", "../out")
	cmd.Dir = d.path("y")
	d.finish(0, cmd)
	d.put("list", []byte("y/a b.png\x00"))
	d.mdlz(0, "compress --files-from list -o out")
	d.wantFiles("out", "x/a b.png.mdlz", "y/a b.png.mdlz")
	d.wantText(d.mdlz(0, "compress --files-from "+os.DevNull).stderr, "found no file")
	d.put("list", []byte("caf\xe9.png\n"))
	d.refuses(1, "compress --files-from list", "save the list as UTF-8")
}
