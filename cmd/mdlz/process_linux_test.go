package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/mdlz/mdlz/internal/dev/corpus"
)

// shell runs a script with mdlz on its PATH.
func (d *desk) shell(exit int, shell, script string) printed {
	d.Helper()
	mdlz, home := d.command(), d.TempDir()
	d.must(os.Symlink(mdlz.Path, filepath.Join(home, "mdlz")))
	cmd := exec.CommandContext(d.Context(), corpus.Tool(d, shell), "-c", script)
	cmd.Dir, cmd.Env = d.folder, append(mdlz.Env, "HOME="+home, "PATH="+home+":"+os.Getenv("PATH"))
	return d.finish(exit, cmd)
}

// startMidway starts compressing a pipe, and returns once mdlz is reading it.
func (d *desk) startMidway(cmd *exec.Cmd) io.WriteCloser {
	pipe, err := cmd.StdinPipe()
	d.must(err)
	d.must(cmd.Start())
	_, err = pipe.Write(noise(2 << 20)) // more than a pipe holds
	d.must(err)
	return pipe
}

func TestStoppedProcessLeavesTheOldFileAlone(t *testing.T) {
	d := newDesk(t)
	old := d.put("old.mdlz", []byte("old"))
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		for _, output := range []string{"old.mdlz", "new.mdlz"} {
			cmd := d.command("compress", "-", "-fo", output)
			d.startMidway(cmd)
			d.must(cmd.Process.Signal(signal))
			if err := cmd.Wait(); cmd.ProcessState.Sys().(syscall.WaitStatus).Signal() != signal {
				t.Errorf("%v: ended with %v", signal, err)
			}
			d.wantFile("old.mdlz", old)
			if _, err := os.Lstat(d.path("new.mdlz")); err == nil {
				t.Fatalf("%v left a partial file", signal)
			}
		}
		if signal != syscall.SIGKILL {
			d.wantFiles(".", "old.mdlz")
		}
	}
}

func TestOutputThatAppearsMeanwhileIsKept(t *testing.T) {
	d := newDesk(t)
	cmd := d.command("compress", "-", "-o", "out")
	pipe := d.startMidway(cmd)
	theirs := d.put("out", []byte("theirs"))
	d.must(pipe.Close())
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != 1 {
		t.Errorf("ended with %v", err)
	}
	d.wantFile("out", theirs)
}

func TestFullDisk(t *testing.T) {
	d := newDesk(t)
	d.putPhoto("a.png")
	d.wantText(d.shell(1, "sh", "ulimit -f 1; mdlz compress a.png").stderr, "a.png.mdlz", "too large")
	d.wantFiles(".", "a.png")
	d.wantText(d.shell(1, "sh", "mdlz compress a.png -o - >/dev/full").stderr, "standard output", "no space")
	d.wantText(d.shell(1, "sh", "mdlz compress a.png >/dev/full").stderr, "no space")
	d.wantText(d.shell(1, "sh", "ulimit -f 1; mdlz decompress a.png.mdlz -o b.png").stderr, "b.png", "too large")
	d.wantFiles(".", "a.png", "a.png.mdlz")
}

func TestPipesAndLinksToStreamsAreWrittenInPlace(t *testing.T) {
	d := newDesk(t)
	d.putPhoto("a.png")
	d.shell(0, "sh", `set -e; mkfifo pipe; ln -s /dev/null null; ln -s /dev/fd/1 stdout
		mdlz compress a.png
		cat pipe >piped & mdlz compress a.png -o pipe; wait
		mdlz compress a.png -o null
		mdlz compress a.png -fo stdout >redirected
		test -p pipe -a -L null -a -L stdout`)
	d.wantFile("piped", d.get("a.png.mdlz"))
	d.wantFile("redirected", d.get("a.png.mdlz"))
}

func TestBatchFollowsNoLinkAndEscapesNames(t *testing.T) {
	d := newDesk(t)
	d.putPhoto("private/secret.png")
	d.putPhoto("scans/\x1b[2J\n.png")
	d.shell(0, "sh", "cd scans && ln -s ../private folder && ln -s ../private/secret.png file && mkfifo pipe")
	d.stdin = []byte("scans/file\n")
	p := d.mdlz(0, "compress -r scans --files-from - -o out")
	d.wantFiles("out", "scans/\x1b[2J\n.png.mdlz")
	d.wantText(p.stdout, `scans/\x1b[2J\n.png -> `)
	d.wantText(p.stderr, "file: skipped: a symbolic link", "folder: skipped", "pipe: skipped")
}

// terminal returns the two ends of a new pseudo-terminal.
func (d *desk) terminal() (screen, program *os.File) {
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		d.Skip(err)
	}
	d.Cleanup(func() { _ = screen.Close() })
	d.must(unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetUint32(int(screen.Fd()), unix.TIOCGPTN)
	d.must(err)
	program, err = os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	d.must(err)
	return screen, program
}

func TestTerminalGetsABarAndNoBinaryData(t *testing.T) {
	d := newDesk(t)
	screen, program := d.terminal()
	cmd := d.command("compress", "-", "-o", "out")
	cmd.Stdout, cmd.Stderr = program, program
	pipe := d.startMidway(cmd)
	_, err := screen.Read(make([]byte, 1)) // waits for the bar
	d.must(err)
	d.must(pipe.Close())
	d.must(cmd.Wait())

	cmd = d.command("decompress", "out", "-o", "-")
	cmd.Stdout, cmd.Stderr = program, program
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != 1 {
		t.Errorf("ended with %v", err)
	}
	d.must(program.Close())
	shown, _ := io.ReadAll(screen) // ends in an error once the other end is closed
	d.wantText(string(shown), "]   0% ", " \rmdlz: standard input: stored", "is a terminal")
}

func TestParallelRecipeFromTheManual(t *testing.T) {
	d := newDesk(t)
	corpus.Slow(t)
	corpus.Tool(t, "parallel")
	manual, err := os.ReadFile(filepath.Join(corpus.Root(t), "docs", "cli.md"))
	d.must(err)
	recipe := regexp.MustCompile("(?s)## Many machines.*?```sh\n(.*?)```").FindStringSubmatch(string(manual))[1]
	const files = 120 // more than one share of the list
	d.putPhoto("scans/new\nline.png")
	for i := range files - 1 {
		d.put(fmt.Sprintf("scans/box %d/%d.txt", i%3, i), []byte{byte(i)})
	}
	d.put("hosts", []byte(":\n")) // this machine, without ssh
	for _, status := range []string{`"status":"ok"`, `"status":"skipped"`} {
		d.shell(0, "bash", recipe)
		if got := strings.Count(string(d.get("log.jsonl")), status); got != files {
			t.Errorf("%d lines with %s, want %d", got, status, files)
		}
	}
	d.shell(0, "sh", "mdlz decompress -r archive/scans -o back && diff -r scans back")
}

func TestCompletions(t *testing.T) {
	d := newDesk(t)
	d.wantText(d.shell(0, "bash", `source <(mdlz generate bash)
		COMP_WORDS=(mdlz compress a.png --model p) COMP_CWORD=4; _mdlz; echo "${COMPREPLY[@]}"`).stdout, "patch", "paper")
	d.wantText(d.shell(0, "fish", `mdlz generate fish | source; complete -C 'mdlz decompress --to t'`).stdout, "tiff")
	d.shell(0, "zsh", "mdlz generate zsh | zsh -n")
}

func TestTarUsesItBothWays(t *testing.T) {
	d := newDesk(t)
	corpus.Tool(t, "tar")
	photo := d.putPhoto("bag/a.png")
	d.shell(0, "sh", `tar -I 'mdlz -1 --recovery 5%' -cf bag.mdlz bag && mkdir back && tar -I 'mdlz -1 --recovery 5%' -xf bag.mdlz -C back`)
	d.wantFile("back/bag/a.png", photo)
}

func TestRootKeepsTheOwner(t *testing.T) {
	d := newDesk(t)
	d.put("scans/box/a", nil)
	if os.Chown(d.path("scans/box/a"), 1234, 5678) != nil {
		t.Skip("needs root")
	}
	d.must(os.Chown(d.path("scans/box"), 1234, 5678))
	d.mdlz(0, "compress -r scans -o archive")
	d.mdlz(0, "decompress -r archive -o back")
	for _, name := range []string{"archive/box", "archive/box/a.mdlz", "back/box/a"} {
		var stat unix.Stat_t
		if d.must(unix.Stat(d.path(name), &stat)); stat.Uid != 1234 || stat.Gid != 5678 {
			t.Errorf("%s belongs to %d:%d", name, stat.Uid, stat.Gid)
		}
	}
}

func TestFoldersAreSyncedBeforeRemovalAndSuccess(t *testing.T) {
	d := newDesk(t)
	if exec.Command(corpus.Tool(t, "strace"), "-o", os.DevNull, "true").Run() != nil {
		t.Skip("strace cannot trace here")
	}
	d.put("scans/box/a", nil)
	d.shell(0, "sh", "strace -f -y -o trace -e fsync,linkat,unlinkat,write mdlz compress --rm -r scans -o new/out")
	trace := string(d.get("trace"))
	synced := func(folder string) string { return `fsync\(\d+<[^>]*` + folder + ">" }
	for _, step := range []string{
		synced(filepath.Base(d.folder)), synced("/new"), synced("/new/out"), synced("/box/[^>]+"), `linkat\(.*a\.mdlz`,
		synced("/box"), `unlinkat\(.*scans/box/a"`, `write\(1.*"scans/box/a ->`,
	} {
		at := regexp.MustCompile(step).FindStringIndex(trace)
		if at == nil {
			t.Fatalf("no %s in its turn in:\n%s", step, d.get("trace"))
		}
		trace = trace[at[1]:]
	}
}
