package lab

import (
	"errors"
	"testing"
	"time"
)

func TestContestGoesOnAfterAFailure(t *testing.T) {
	l := &Lab{Options: Options{Reps: 1, Cache: "/cache"}, Context: t.Context(), dir: "/scratch", problems: new(problems)}
	ends := func(err error) Contender { return func() (Usage, error) { return Usage{Time: time.Hour}, err } }
	u := l.Contest("here", ends(errors.New("/scratch/a is wrong")), ends(ErrTimeout), nil, ends(nil))
	if want := [...]Usage{{}, {TimedOut: true}, {}, {Time: time.Hour}}; [4]Usage(u) != want {
		t.Errorf("got %v, want %v", u, want)
	}
	if got := l.Problems(); len(got) != 1 || got[0] != "here: …/a is wrong" {
		t.Errorf("noted %q", got)
	}
}
