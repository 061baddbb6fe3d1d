// Command dump writes one page of an mdlz file as a PAM image, using the
// reference decoder.
//
//	dump [-page N] [-dict FILE] networks.txt FILE.mdlz >page.pam
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"

	"github.com/mdlz/mdlz/spec/reference"
)

func main() {
	number := flag.Uint("page", 0, "the page, counting from 0")
	dictionary := flag.String("dict", "", "a dictionary file")
	flag.Parse()
	if flag.NArg() != 2 {
		fmt.Fprintln(os.Stderr, "usage: dump [-page N] [-dict FILE] networks.txt FILE.mdlz >page.pam")
		os.Exit(2)
	}
	names := flag.Args()
	if *dictionary != "" {
		names = append(names, *dictionary)
	}
	if err := dump(names, *number); err != nil {
		fmt.Fprintln(os.Stderr, "dump:", err)
		os.Exit(1)
	}
}

func dump(names []string, number uint) (err error) {
	files := make([][]byte, len(names))
	for i, name := range names {
		if files[i], err = os.ReadFile(name); err != nil {
			return err
		}
	}
	pages, err := reference.Decode(files[1], string(files[0]), files[2:]...)
	if err != nil {
		return err
	}
	if number >= uint(len(pages)) {
		return errors.New("no such page")
	}
	if pages[number].Spans != nil {
		return errors.New("the page holds cells, not pixels")
	}
	return writePAM(pages[number])
}

func writePAM(p reference.Page) error {
	out := fmt.Appendf(nil, "P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nENDHDR\n", p.Width, p.Height, len(p.Channels), 1<<p.Depth-1)
	for i := range p.Width * p.Height {
		for _, channel := range p.Channels {
			if p.Depth > 8 {
				out = append(out, byte(channel[i]>>8))
			}
			out = append(out, byte(channel[i]))
		}
	}
	_, err := os.Stdout.Write(out)
	return err
}
