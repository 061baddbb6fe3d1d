package parts_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/mdlz/mdlz/internal/dev/corpus"
	"github.com/mdlz/mdlz/internal/source"
	"github.com/mdlz/mdlz/internal/source/parts"
)

type member struct {
	name string
	data []byte
}

func tarFile(form tar.Format, members ...member) []byte {
	var b bytes.Buffer
	w := tar.NewWriter(&b)
	_ = w.WriteHeader(&tar.Header{Name: "bag/", Typeflag: tar.TypeDir, Format: form})
	for _, m := range members {
		_ = w.WriteHeader(&tar.Header{Name: m.name, Size: int64(len(m.data)), Format: form})
		_, _ = w.Write(m.data)
	}
	_ = w.Close()
	return b.Bytes()
}

// zipFile deflates the members whose names end in "z".
func zipFile(members ...member) []byte {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for _, m := range members {
		header := &zip.FileHeader{Name: m.name}
		if strings.HasSuffix(m.name, "z") {
			header.Method = zip.Deflate
		}
		out, _ := w.CreateHeader(header)
		_, _ = out.Write(m.data)
	}
	_ = w.Close()
	return b.Bytes()
}

func pdfFile(streams ...[]byte) []byte {
	return slices.Concat([]byte("%PDF-1.4\nstream\n"), bytes.Join(streams, []byte("\nendstream\nstream\n")), []byte("\nendstream\n%%EOF"))
}

func pgm(side int) []byte {
	return append(fmt.Appendf(nil, "P5 %d %d 255\n", side, side), grey(side).Pix...)
}

func (r *result) imageMembers() (names []string) {
	for _, m := range r.Images {
		names = append(names, m.Member)
	}
	return names
}

func TestTarTakesEachMemberAsItWouldBeAlone(t *testing.T) {
	long := strings.Repeat("folder/", 20) + "a.png"
	members := []member{
		{long, pngFile(40)}, {"notes", noise(3000)}, {"empty", nil}, {"b.jpg", jpegFile(24)},
		{"c.dcm", dicomCases()["explicit"].file()}, {"d.pdf", pdfFile(jpegFile(80))}, {"e.zip", zipFile(member{"e.pgm", pgm(20)})},
	}
	for _, form := range []tar.Format{tar.FormatUSTAR, tar.FormatPAX, tar.FormatGNU} {
		r := take(t, tarFile(form, members...))
		var alone []source.Page
		for i, format := range []string{"png", "", "", "jpeg", "dicom", "pdf", "zip"} {
			if want := (source.Member{Name: members[i].name, Size: int64(len(members[i].data)), Format: format}); r.Members[i] != want {
				t.Errorf("%v: got %+v, want %+v", form, r.Members[i], want)
			}
			if format != "" {
				alone = append(alone, take(t, members[i].data).Pages...)
			}
		}
		if !slices.EqualFunc(r.Pages, alone, func(a, b source.Page) bool { return a.Samples.Equal(b.Samples) }) {
			t.Errorf("%v: the pages differ", form)
		}
		if want := []string{long, "b.jpg", "c.dcm", "c.dcm", "c.dcm", "d.pdf", "e.zip"}; r.Name != "tar" || !slices.Equal(r.imageMembers(), want) {
			t.Errorf("%v: got %q with %q", form, r.Name, r.imageMembers())
		}
		if r.Images[4].DPIX == 0 || r.Images[5].DPIX != 0 || len(r.heard) > 0 {
			t.Errorf("%v: a member's spacing is lost or spreads, or there are notices: %q", form, r.heard)
		}
	}
}

func TestAMemberThatFailsHalfWayLeavesNoPage(t *testing.T) {
	broken := append([]byte("P2 20 20 9\n"), strings.Repeat("1 ", 300)+strings.Repeat("x ", 100)...)
	file := tarFile(tar.FormatGNU, member{"broken", broken}, member{"sound", pgm(20)}, member{"cut", pgm(40)})
	r := take(t, file[:len(file)-2000])
	if !slices.Equal(r.imageMembers(), []string{"sound"}) || r.Count() != 1 || !slices.Equal(r.Notices, r.heard) {
		t.Errorf("got images in %q, and notices %q for %q", r.imageMembers(), r.Notices, r.heard)
	}
	r.wantNotice(t, "broken: only stored")
	r.wantNotice(t, "cut: only stored: the member is cut short")
	take(t, append(tarFile(tar.FormatGNU, member{"a", pgm(20)}), noise(600)...)).wantNotice(t, "no valid tar header at byte")
}

func TestLargeMembersGetDictionariesOfTheirOwn(t *testing.T) {
	small, large := member{"s", pgm(20)}, member{"l", pgm(300)}
	if r := take(t, tarFile(tar.FormatGNU, small, small, large, small, small)); !slices.Equal(r.boundaries, []int{2, 3}) {
		t.Errorf("got %v", r.boundaries)
	}
}

func TestPastALimitTheRestStaysBytes(t *testing.T) {
	one, two, frames := member{"one", pgm(20)}, member{"two", append(pgm(20), pgm(20)...)}, member{"frames", dicomCases()["explicit"].file()}
	for _, c := range []struct {
		source.Options
		second member
		pages  int
		notice string
	}{
		{source.Options{MaxPages: 2}, two, 1, "limit of 2 pages"},
		{source.Options{MaxPages: 3}, frames, 3, "limit of 3 pages"},
		{source.Options{MaxSamples: 900}, two, 2, "two: only stored: the file exceeds the limit of 900 samples"},
	} {
		r, err := offer(t, tarFile(tar.FormatGNU, one, c.second, one), c.Options)
		if err != nil || r.Count() != c.pages || len(r.Members) != 3 {
			t.Fatalf("%s: got %+v, %v", c.notice, r, err)
		}
		r.wantNotice(t, c.notice)
	}
}

// repeating is a file that goes on with one block for ever.
type repeating struct{ start, block []byte }

func (r repeating) ReadAt(b []byte, offset int64) (n int, _ error) {
	for n < len(b) {
		if at := offset + int64(n); at < int64(len(r.start)) {
			n += copy(b[n:], r.start[at:])
		} else {
			n += copy(b[n:], r.block[at%int64(len(r.block)):])
		}
	}
	return n, nil
}

// forgetful keeps pages, but no recipe.
type forgetful struct{ *result }

func (forgetful) Recipe() io.Writer { return io.Discard }

func TestPartsHaveALimit(t *testing.T) {
	corpus.Slow(t)
	file, r := tarFile(tar.FormatGNU, member{"a", pgm(20)}, member{"empty", nil}), &result{}
	endless := io.NewSectionReader(repeating{file[:3*512], file[3*512 : 4*512]}, 0, 512*(parts.MaxParts+9))
	if err := formatNamed("tar").Split(endless, forgetful{r}, source.Options{Listener: r}); err != nil {
		t.Fatal(err)
	}
	r.wantNotice(t, "more than 524288 parts")
}

func TestABundleWithNoImageSaysWhy(t *testing.T) {
	wantRefusal(t, tarFile(tar.FormatGNU, member{"a", noise(999)}), "the tar file holds no image")
	wantRefusal(t, tarFile(tar.FormatGNU, member{"a", pgm(40)[:999]}), "a: ")
	wantRefusal(t, pdfFile(noise(3000)), "the PDF file holds no image")
}

func TestNestingHasALimit(t *testing.T) {
	file := pgm(20)
	for range parts.MaxNesting + 2 {
		file = tarFile(tar.FormatGNU, member{"a", pgm(20)}, member{"b", file})
	}
	r := take(t, file)
	if r.Count() != parts.MaxNesting {
		t.Errorf("got %d pages", r.Count())
	}
	r.wantNotice(t, "b/b/b/b: only stored: bundles nest more than 4 deep")
}

func TestZIP(t *testing.T) {
	r := take(t, zipFile(member{"1.jpg", jpegFile(24)}, member{"2.pngz", pngFile(40)}, member{"3.png", pngFile(40)}))
	if !slices.Equal(r.imageMembers(), []string{"1.jpg", "3.png"}) || len(r.Members) != 3 {
		t.Errorf("got images in %q of %v", r.imageMembers(), r.Members)
	}
	r.wantNotice(t, "(1 of 3)")
	wantRefusal(t, zipFile(member{"z", pgm(20)}), "compressed")
	if r := take(t, zipFile(member{"1.jpg", append(jpegFile(80), noise(99)...)})[:len(jpegFile(80))+99]); r.Name != "embedded" {
		t.Errorf("a ZIP file with no directory is read as %q", r.Name)
	}
}

func TestJPEGInsideAnything(t *testing.T) {
	photo, falseStart := jpegFile(80), []byte("\xff\xd8\xff\xe0\x00\x04no")
	if r := take(t, pdfFile(photo, falseStart, jpegFile(8), photo)); r.Name != "pdf" || r.Count() != 2 {
		t.Errorf("got %q with %d pages", r.Name, r.Count())
	}
	for shift := range 6 { // across the edge of a buffer
		if r := take(t, append(make([]byte, 1<<18-shift), photo...)); r.Count() != 1 || r.Images[0].Preview {
			t.Errorf("%d: got %+v", shift, r.Images)
		}
	}
	if _, err := offer(t, noise(1<<16), source.Options{}); !errors.Is(err, source.ErrDeclined) {
		t.Errorf("noise: got %v", err)
	}
	r := take(t, append(dicom{syntax: ".4.90", allocated: 8, fragments: [][]byte{noise(20)}}.file(), photo...))
	if r.Images[r.Main()].Page != source.NoPage {
		t.Error("a thumbnail passes for the image")
	}
}
