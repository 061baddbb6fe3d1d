package viewer_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/codec"
	"github.com/mdlz/mdlz/internal/dev/corpus"
)

// shownPixels is a script for the SHA-256 of the picture's RGBA bytes.
const shownPixels = `(async () => {
	const picture = document.getElementById("picture");
	const canvas = new OffscreenCanvas(picture.naturalWidth, picture.naturalHeight).getContext("2d");
	canvas.drawImage(picture, 0, 0);
	const hash = await crypto.subtle.digest("SHA-256", canvas.getImageData(0, 0, picture.naturalWidth, picture.naturalHeight).data);
	return picture.checkVisibility() && [...new Uint8Array(hash)].map(b => b.toString(16).padStart(2, "0")).join("");
})()`

func TestDropShowAndSave(t *testing.T) {
	corpus.Tool(t, "chromium")
	corpus.Slow(t)
	folder := t.TempDir()
	page := filepath.Join(folder, "viewer.html")
	if output, err := exec.Command(corpus.Tool(t, "sh"), "build", page).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	pixels, original := photograph(t)
	var packed bytes.Buffer
	_, err := codec.Compress(t.Context(), &packed, bytes.NewReader(original), nil)
	must(t, err)

	b := startBrowser(t)
	downloads := t.TempDir()
	b.call("Browser.setDownloadBehavior", object{"behavior": "allow", "downloadPath": downloads})
	b.call("Page.navigate", object{"url": "file://" + page})
	b.until(func() bool { return b.eval("document.body?.dataset.state") == "idle" })

	if state, status := b.drop(folder, "not.mdlz", original); state != "error" || !strings.HasPrefix(status, "not.mdlz: ") {
		t.Errorf("a PNG file gave %s: %s", state, status)
	}
	if state, status := b.drop(folder, "cat.png.mdlz", packed.Bytes()); state != "shown" {
		t.Fatalf("a sound file gave %s: %s", state, status)
	}
	if got, want := b.eval(shownPixels), fmt.Sprintf("%x", sha256.Sum256(pixels)); got != want {
		t.Errorf("the picture's hash is %s, want %s", got, want)
	}
	b.eval(`document.getElementById("save").click()`)
	var saved []byte
	b.until(func() bool {
		saved, _ = os.ReadFile(filepath.Join(downloads, "cat.png"))
		return len(saved) > 0 || b.eval("document.body.dataset.state") == "error"
	})
	if !bytes.Equal(saved, original) {
		t.Errorf("saved %d bytes that are not the original's %d", len(saved), len(original))
	}

	packed.Bytes()[packed.Len()/2] ^= 1
	state, status := b.drop(folder, "damaged.mdlz", packed.Bytes())
	if visible := b.eval(`["picture", "save"].filter(id => document.getElementById(id).checkVisibility()).join()`); state != "error" || visible != "picture" {
		t.Errorf("a damaged file gave %s, showing %q: %s", state, visible, status)
	}
}

// photograph returns RGBA bytes and their PNG file, which has no colour profile
// and is wider than any tile, so that damage leaves something to show.
func photograph(t *testing.T) (pixels, file []byte) {
	data, err := os.ReadFile(corpus.TestImage(t, "chelsea.png"))
	must(t, err)
	whole, err := png.Decode(bytes.NewReader(data))
	must(t, err)
	crop := image.NewRGBA(image.Rect(0, 0, 4200, 8))
	for x := 0; x < crop.Rect.Dx(); x += 420 {
		draw.Draw(crop, crop.Rect.Add(image.Pt(x, 0)), whole, image.Pt(0, x/20), draw.Src)
	}
	var b bytes.Buffer
	must(t, png.Encode(&b, crop))
	return crop.Pix, b.Bytes()
}

// drop drags a file onto the page, and returns what the page then says.
func (b *browser) drop(folder, name string, data []byte) (state, status string) {
	b.t.Helper()
	path := filepath.Join(folder, name)
	must(b.t, os.WriteFile(path, data, 0o600))
	b.eval(`document.body.dataset.state = "busy"`)
	for _, step := range []string{"dragEnter", "dragOver", "drop"} {
		dragged := object{"items": []any{}, "files": []string{path}, "dragOperationsMask": 1}
		b.call("Input.dispatchDragEvent", object{"type": step, "x": 200, "y": 200, "data": dragged})
	}
	b.until(func() bool {
		state = b.eval("document.body.dataset.state")
		return state != "busy"
	})
	return state, b.eval(`document.getElementById("status").textContent`)
}
