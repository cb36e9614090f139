package lab

import (
	"fmt"
	"os"
	"regexp"
	"runtime"
	"strconv"
)

// Hardware describes this machine, as far as the system tells.
func Hardware() string {
	text := fmt.Sprintf("%d cores", runtime.NumCPU())
	if model := systemFact("/proc/cpuinfo", `model name\s*: (.+)`); model != "" {
		text += " of " + model
	}
	if kib, err := strconv.Atoi(systemFact("/proc/meminfo", `MemTotal:\s*(\d+)`)); err == nil {
		text += fmt.Sprintf(", %.0f GiB of memory", float64(kib)/(1<<20))
	}
	return fmt.Sprintf("%s, %s/%s, %s", text, runtime.GOOS, runtime.GOARCH, runtime.Version())
}

func systemFact(path, pattern string) string {
	text, _ := os.ReadFile(path) // only Linux has it
	if match := regexp.MustCompile(pattern).FindSubmatch(text); match != nil {
		return string(match[1])
	}
	return ""
}
