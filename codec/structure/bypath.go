package structure

// A byPath has something for few of a summary's paths. A plain slice would cost each
// query the time to clear it, which with a thousand paths is more than a look-up takes.
type byPath[T any] []*[pathsPerPage]*T

const pathsPerPage = 32

func newByPath[T any](s *Summary) byPath[T] { return make(byPath[T], len(s.Paths)/pathsPerPage+1) }

// at returns nil if p has nothing yet.
func (b byPath[T]) at(p PathID) *T {
	if page := b[uint32(p)/pathsPerPage]; page != nil {
		return page[uint32(p)%pathsPerPage]
	}
	return nil
}

func (b byPath[T]) set(p PathID, value *T) *T {
	if b[p/pathsPerPage] == nil {
		b[p/pathsPerPage] = new([pathsPerPage]*T)
	}
	b[p/pathsPerPage][p%pathsPerPage] = value
	return value
}
