package peer

import (
	"bufio"
	"embed"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
)

//go:embed drivers
var sources embed.FS

// A driver is an engine in another process, which times itself. It prints its
// version, and then answers each line with two numbers, or else with an error:
//
//	load PATHS             the bytes of its database, and 0
//	answer QUERY           the items and digest of a [corpus.Answer]
//	time NANOSECONDS QUERY the evaluations, and the nanoseconds that they took
type driver struct {
	cmd *exec.Cmd
	in  io.WriteCloser
	out *bufio.Reader
}

func writeSource(l *lab.Lab, name string) (path string, err error) {
	text, err := sources.ReadFile("drivers/" + name)
	if err != nil {
		return "", err
	}
	return l.Path(name), os.WriteFile(l.Path(name), text, 0o600)
}

func startDriver(l *lab.Lab, program string, args ...string) (*driver, error) {
	cmd := exec.CommandContext(l.Context, program, args...)
	var stderr strings.Builder
	cmd.Stderr = &stderr
	in, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	out, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	d := &driver{cmd, in, bufio.NewReader(out)}
	version, err := d.out.ReadString('\n')
	if err != nil {
		return nil, fmt.Errorf("the driver did not start: %w\n%s", errors.Join(err, d.Close()), &stderr)
	}
	l.Versions = append(l.Versions, strings.TrimSpace(version))
	return d, nil
}

func (d *driver) ask(verb, argument string) (a, b uint64, err error) {
	if _, err := fmt.Fprintln(d.in, verb, argument); err != nil {
		return 0, 0, err
	}
	reply, err := d.out.ReadString('\n')
	if err != nil {
		return 0, 0, err
	}
	if _, err := fmt.Sscan(reply, &a, &b); err != nil {
		return 0, 0, errors.New(strings.TrimSpace(reply))
	}
	return a, b, nil
}

func (d *driver) answer(query string) (corpus.Answer, error) {
	items, digest, err := d.ask("answer", query)
	return corpus.Answer{Items: int(items), Digest: digest}, err
}

func (d *driver) time(query string, least time.Duration) (time.Duration, error) {
	runs, elapsed, err := d.ask("time", fmt.Sprintf("%d %s", least, query))
	if err != nil {
		return 0, err
	}
	return time.Duration(elapsed / runs), nil
}

func (d *driver) Close() error { return errors.Join(d.in.Close(), d.cmd.Wait()) }
