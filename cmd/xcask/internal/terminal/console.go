package terminal

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/xcask/xcask/cmd/xcask/internal/human"
)

const (
	redrawEvery = 150 * time.Millisecond
	barWidth    = 20
	eraseLine   = "\r\x1b[K"
)

// A Console is standard error: messages, and on a terminal a line of progress
// below them. It is safe for concurrent use.
type Console struct {
	mu    sync.Mutex
	w     io.Writer
	stage stage
	timer *time.Timer // runs while there is a stage
	drawn bool
}

// A stage is one piece of work, measured in bytes.
type stage struct {
	name        string
	done, total int64
	start       time.Time
}

// NewConsole returns a console that writes to w.
func NewConsole(w io.Writer) *Console { return &Console{w: w} }

// Printf writes a message and a line end. Control characters are shown as
// escapes even in a pipe, since logs end up on terminals too.
func (c *Console) Printf(format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	_, _ = c.w.Write(append(appendSafe(nil, fmt.Appendf(nil, format, args...)), '\n'))
}

// Progress notes how far a stage has come. A total of zero is unknown. Work that
// ends quickly is never shown.
func (c *Console) Progress(name string, done, total int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if name != c.stage.name {
		c.stage = stage{name: name, start: time.Now()}
		if c.timer == nil && Is(c.w) && understandsEscapes(c.w) {
			c.timer = time.AfterFunc(redrawEvery, c.draw)
		}
	}
	c.stage.done, c.stage.total = done, total
}

// EndProgress takes the line of progress away.
func (c *Console) EndProgress() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.timer != nil {
		c.timer.Stop()
	}
	c.timer, c.stage = nil, stage{}
	c.erase()
}

func (c *Console) erase() {
	if c.drawn {
		_, _ = io.WriteString(c.w, eraseLine)
		c.drawn = false
	}
}

func (c *Console) draw() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.timer == nil {
		return
	}
	line := c.stage.describe(time.Since(c.stage.start))
	// A line that wrapped could not be erased.
	if columns, _, err := term.GetSize(int(c.w.(*os.File).Fd())); err == nil && columns > 2 {
		line = human.Shorten(line, columns-1)
	}
	_, _ = io.WriteString(c.w, eraseLine+line)
	c.drawn = true
	c.timer.Reset(redrawEvery)
}

func (s stage) describe(elapsed time.Duration) string {
	if s.done == 0 {
		return fmt.Sprintf("%s  %v", s.name, elapsed.Round(time.Second))
	}
	rate := float64(s.done) / elapsed.Seconds()
	pace := fmt.Sprintf("%s  %s/s", human.Bytes(s.done), human.Bytes(int64(rate)))
	if s.total == 0 {
		return s.name + "  " + pace
	}
	share := min(1, human.Quotient(s.done, s.total))
	filled := int(share * barWidth)
	bar := strings.Repeat("█", filled) + strings.Repeat("░", barWidth-filled)
	left := "finishing"
	if share < 1 {
		left = fmt.Sprintf("%v left", time.Duration(float64(s.total-s.done)/rate+1)*time.Second)
	}
	return fmt.Sprintf("%s  %s %3.0f%%  %s  %s", s.name, bar, 100*share, pace, left)
}
