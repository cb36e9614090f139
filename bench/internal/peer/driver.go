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
// version, and then answers each line of a verb, a setting and a query, with
// tabs between them, by three numbers, "timeout", or an error:
//
//	load    PATH                the bytes of its database
//	limit   NANOSECONDS         nothing; it is how long each later request may take
//	read    text|markup         nothing; it is what later requests read of each result (not pugixml)
//	answer               QUERY  a [corpus.Answer]
//	time    NANOSECONDS  QUERY  the evaluations, and the nanoseconds that they took
//	create  PATH                nothing; it makes an empty store (only xcask)
//	visit   PATH         QUERY  the items, and the nanoseconds from open to close (only xcask)
type driver struct {
	cmd     *exec.Cmd
	in      io.WriteCloser
	out     *bufio.Reader
	version string
	// spell writes a query, on one line, as the engine takes it.
	spell func(corpus.Query) string
}

func writeSource(l *lab.Lab, name string) (path string, err error) {
	text, err := sources.ReadFile("drivers/" + name)
	if err != nil {
		return "", err
	}
	return l.Path(name), os.WriteFile(l.Path(name), text, 0o600)
}

func startDriver(l *lab.Lab, spell func(corpus.Query) string, program string, args ...string) (*driver, error) {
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
	d := &driver{cmd: cmd, in: in, out: bufio.NewReader(out), spell: spell}
	version, err := d.out.ReadString('\n')
	if err != nil {
		return nil, fmt.Errorf("the driver did not start: %w\n%s", errors.Join(err, d.Close()), &stderr)
	}
	d.version = strings.TrimSpace(version)
	return d, nil
}

func (d *driver) ask(verb, setting, query string) (r [3]uint64, err error) {
	if _, err := fmt.Fprintf(d.in, "%s\t%s\t%s\n", verb, setting, query); err != nil {
		return r, fmt.Errorf("the driver has ended: %w", err)
	}
	reply, err := d.out.ReadString('\n')
	if err != nil {
		return r, fmt.Errorf("the driver has ended: %w", err)
	}
	if reply = strings.TrimSpace(reply); reply == "timeout" {
		return r, lab.ErrTimeout
	}
	if _, err := fmt.Sscan(reply, &r[0], &r[1], &r[2]); err != nil {
		return r, errors.New(reply)
	}
	return r, nil
}

// Limit bounds the time of each later request, which then fails with [lab.ErrTimeout].
func (d *driver) Limit(limit time.Duration) error {
	_, err := d.ask("limit", fmt.Sprint(int64(limit)), "")
	return err
}

// ReadMarkup makes later requests serialize each result, in place of reading its text.
func (d *driver) ReadMarkup(on bool) error {
	what := "text"
	if on {
		what = "markup"
	}
	_, err := d.ask("read", what, "")
	return err
}

func (d *driver) Answer(q corpus.Query) (corpus.Answer, error) {
	r, err := d.ask("answer", "", d.spell(q))
	return corpus.Answer{Items: int(r[0]), Digest: r[1], Sequence: r[2]}, err
}

func (d *driver) Time(q corpus.Query, least time.Duration) (time.Duration, error) {
	r, err := d.ask("time", fmt.Sprint(int64(least)), d.spell(q))
	if err != nil {
		return 0, err
	}
	return time.Duration(r[1] / r[0]), nil
}

func (d *driver) Close() error { return errors.Join(d.in.Close(), d.cmd.Wait()) }
