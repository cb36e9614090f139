package codec

import (
	"sync"
	"time"

	"github.com/klauspost/compress/zstd"
)

// spares keeps idle encoders until none has been used for a while. A sync.Pool
// would drop them in the middle of a load, and each takes megabytes to remake.
type spares struct {
	mu    sync.Mutex
	idle  []*zstd.Encoder
	timer *time.Timer
}

const spareTime = time.Second

// take returns an encoder, or nil.
func (s *spares) take() (e *zstd.Encoder) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if n := len(s.idle); n > 0 {
		e, s.idle = s.idle[n-1], s.idle[:n-1]
	}
	return e
}

func (s *spares) give(e *zstd.Encoder) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.idle = append(s.idle, e); s.timer == nil {
		s.timer = time.AfterFunc(spareTime, s.drop)
	} else {
		s.timer.Reset(spareTime)
	}
}

func (s *spares) drop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.idle = nil
}
