// Xcaskdriver answers the requests that driver.go describes, with package store.
// It is built against the release too, so it uses only what the release has.
package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/xcask/xcask/store"
)

type query struct {
	XPath    string
	NS, Vars map[string]string
}

func (q query) options() (options []store.QueryOption) {
	for prefix, uri := range q.NS {
		options = append(options, store.Namespace(prefix, uri))
	}
	for name, value := range q.Vars {
		options = append(options, store.Var(name, value))
	}
	return options
}

type session struct {
	store  *store.Store
	limit  time.Duration
	markup bool
}

type reply [3]uint64

func (s *session) load(path string) (err error) {
	if s.store != nil {
		_ = s.store.Close() // it was only read
	}
	s.store, err = store.Open(path, &store.Options{ReadOnly: true})
	return err
}

func (s *session) read(item store.Item) (string, error) {
	if s.markup {
		return item.XML()
	}
	return item.Text()
}

func (s *session) answer(ctx context.Context, q query) (r reply, err error) {
	for item, err := range s.store.Query(ctx, q.XPath, q.options()...) {
		var text string
		if err == nil {
			text, err = s.read(item)
		}
		if err != nil {
			return r, err
		}
		h := fnv.New64a()
		_, _ = io.WriteString(h, text) // a hash never fails
		r = reply{r[0] + 1, r[1] + h.Sum64(), r[2]*31 + h.Sum64()}
	}
	return r, nil
}

func (s *session) repeat(ctx context.Context, q query, least time.Duration) (reply, error) {
	options, start := q.options(), time.Now()
	for runs := uint64(1); ; runs++ {
		for item, err := range s.store.Query(ctx, q.XPath, options...) {
			if err == nil {
				_, err = s.read(item)
			}
			if err != nil {
				return reply{}, err
			}
		}
		if elapsed := time.Since(start); elapsed >= least {
			return reply{runs, uint64(elapsed)}, nil
		}
	}
}

func visit(ctx context.Context, path string, q query) (reply, error) {
	options, items, start := q.options(), uint64(0), time.Now()
	s, err := store.Open(path, &store.Options{ReadOnly: true})
	if err != nil {
		return reply{}, err
	}
	for item, err := range s.Query(ctx, q.XPath, options...) {
		if items++; err == nil {
			err = item.WriteXML(io.Discard, "")
		}
		if err != nil {
			return reply{}, errors.Join(err, s.Close())
		}
	}
	err = s.Close()
	return reply{items, uint64(time.Since(start))}, err
}

func (s *session) serve(verb, setting, text string) (reply, error) {
	nanoseconds, _ := strconv.ParseInt(setting, 10, 64) // not every verb has a time
	switch verb {
	case "load":
		return reply{}, s.load(setting)
	case "create":
		empty, err := store.Open(setting, nil)
		if err != nil {
			return reply{}, err
		}
		return reply{}, empty.Close()
	case "read":
		s.markup = setting == "markup"
		return reply{}, nil
	case "limit":
		s.limit = time.Duration(nanoseconds)
		return reply{}, nil
	}
	var q query
	if err := json.Unmarshal([]byte(text), &q); err != nil {
		return reply{}, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), s.limit)
	defer cancel()
	switch {
	case verb == "visit":
		return visit(ctx, setting, q)
	case s.store == nil:
		return reply{}, errors.New("no store is open")
	case verb == "answer":
		return s.answer(ctx, q)
	}
	return s.repeat(ctx, q, time.Duration(nanoseconds))
}

func main() {
	fmt.Println("xcask")
	s := session{limit: time.Hour}
	for in := bufio.NewScanner(os.Stdin); in.Scan(); {
		request := strings.SplitN(in.Text(), "\t", 3)
		switch r, err := s.serve(request[0], request[1], request[2]); {
		case errors.Is(err, context.DeadlineExceeded):
			fmt.Println("timeout")
		case err != nil:
			fmt.Println(strings.Join(strings.Fields("error: "+err.Error()), " "))
		default:
			fmt.Println(r[0], r[1], r[2])
		}
	}
}
