package bench

import (
	"os"
	"os/exec"
	"runtime"
	"strings"
)

// A Machine is the hardware and system that a benchmark ran on.
type Machine struct {
	CPU    string `json:"cpu"`
	Cores  int    `json:"cores"`
	System string `json:"system"`
	Go     string `json:"go"`
}

// ThisMachine describes the machine that the process runs on.
func ThisMachine() Machine {
	return Machine{CPU: cpuName(), Cores: runtime.NumCPU(), System: runtime.GOOS + "/" + runtime.GOARCH, Go: runtime.Version()}
}

func cpuName() string {
	var name string
	switch runtime.GOOS {
	case "darwin":
		text, _ := exec.Command("sysctl", "-n", "machdep.cpu.brand_string").Output()
		name = string(text)
	case "windows":
		name = os.Getenv("PROCESSOR_IDENTIFIER")
	default:
		text, _ := os.ReadFile("/proc/cpuinfo")
		_, rest, _ := strings.Cut(string(text), "model name")
		name, _, _ = strings.Cut(rest, "\n")
	}
	if name = strings.Trim(name, ": \t\n"); name == "" {
		return "unknown processor"
	}
	return name
}
