// Launch runs a command and writes its wall time and peak memory to a file:
//
//	launch REPORT TIMEOUT COMMAND [ARG...]
//
// A child's peak memory starts from that of its parent, so the benchmark, which
// is large, starts what it measures through this program, which is small.
package main

import (
	"fmt"
	"os"
	"os/exec"
	"time"
)

func main() {
	cmd := exec.Command(os.Args[3], os.Args[4:]...)
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	start := time.Now()
	err := cmd.Start()
	if err == nil {
		if timeout, _ := time.ParseDuration(os.Args[2]); timeout > 0 {
			time.AfterFunc(timeout, func() { _ = cmd.Process.Kill() }) // it may have just ended
		}
		err = cmd.Wait()
	}
	wall := time.Since(start)
	if state := cmd.ProcessState; state != nil {
		err = os.WriteFile(os.Args[1], fmt.Appendln(nil, int64(wall), peakMemory(state), state.ExitCode()), 0o600)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}
