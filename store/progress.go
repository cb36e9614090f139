package store

// A stage is a long piece of work that [Options.Progress] follows.
type stage struct {
	name        string
	done, total int64
	report      func(stage string, done, total int64) // nil for nobody
}

func (s *Store) newStage(name string, total int64) *stage {
	st := &stage{name: name, total: total, report: s.options.Progress}
	st.advance(0)
	return st
}

func (st *stage) advance(n int64) {
	if st.done = min(st.done+n, st.total); st.report != nil {
		st.report(st.name, st.done, st.total)
	}
}

// Write counts the bytes of a document that is rebuilt only to be checked.
func (st *stage) Write(b []byte) (int, error) {
	st.advance(int64(len(b)))
	return len(b), nil
}
