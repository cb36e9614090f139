package compare

import (
	"fmt"
	"log"
	"runtime"
	"time"

	"github.com/xcask/xcask/bench/internal/corpus"
	"github.com/xcask/xcask/bench/internal/lab"
	"github.com/xcask/xcask/bench/internal/page"
	"github.com/xcask/xcask/bench/internal/peer"
	"github.com/xcask/xcask/bench/internal/stat"
)

// jvmWarmUp is how long BaseX runs each query before it is timed.
const jvmWarmUp = time.Second

type engine struct {
	peer.Engine
	name string
}

func (c *comparison) warm() error {
	x, err := peer.Current(c.Lab)
	if err != nil {
		return err
	}
	x.StoreOf = func(set corpus.Set) string { return c.storeOf(set, balanced) }
	engines := []engine{{x, balanced}}
	defer func() {
		for _, e := range engines {
			_ = e.Close() // every answer has been read by now
		}
	}()
	for _, p := range []struct {
		name  string
		start func(*lab.Lab) (peer.Engine, error)
	}{{pugixml, peer.Pugixml}, {baseX, peer.BaseX}} {
		if e, err := p.start(c.Lab); err == nil {
			engines = append(engines, engine{e, p.name})
		} else if err := c.skip(p.name, err); err != nil {
			return fmt.Errorf("%s: %w", p.name, err)
		}
	}
	// xmlquery goes last and alone: its trees would change what the collector costs xcask.
	last := len(engines) - 1
	for _, group := range [][]engine{engines[:last], engines[last:]} {
		for _, set := range c.sets {
			if err := c.raceWarm(set, group); err != nil {
				return err
			}
		}
	}
	c.reportWarm()
	return nil
}

func (c *comparison) raceWarm(set *dataSet, engines []engine) (err error) {
	for _, e := range engines {
		if set.size[e.name], err = e.Load(set.Set); err != nil {
			return fmt.Errorf("%s on %s: %w", e.name, set.Name, err)
		}
	}
	runtime.GC()
	for _, q := range set.queries {
		ready, err := q.warmUp(engines)
		if err != nil {
			return err
		}
		for range c.Reps {
			for _, e := range ready {
				if q.warm[e.name] > time.Second {
					continue
				}
				took, err := e.Time(q.Query, lab.Turn)
				if err != nil {
					return fmt.Errorf("%s: %w", e.name, err)
				}
				if best, ok := q.warm[e.name]; !ok || took < best {
					q.warm[e.name] = took
				}
			}
		}
	}
	return nil
}

// warmUp checks each engine's answer, and returns those to time. Only xmlquery
// may be wrong: it is known to depart from the standard.
func (q *query) warmUp(engines []engine) (ready []engine, err error) {
	for _, e := range engines {
		answer, err := e.Answer(q.Query)
		if err == nil {
			err = q.agree(answer)
		}
		if err == nil && e.name == baseX {
			_, err = e.Time(q.Query, jvmWarmUp)
		}
		switch {
		case err == nil:
			ready = append(ready, e)
		case e.name == xmlquery:
			log.Printf("not timing %s: %v", e.name, err)
		default:
			return nil, fmt.Errorf("%s: %w", e.name, err)
		}
	}
	return ready, nil
}

func (c *comparison) reportWarm() {
	over := func(name string) func(*query) float64 {
		return func(q *query) float64 { return stat.Ratio(q.warm[name], q.warm[balanced]) }
	}
	c.Page.Heading("Warm queries")
	c.Page.Text(fmt.Sprintf("Each engine compiles the expression, evaluates it and steps through all results, without reading or printing their text. "+
		"It times itself in its own process, and the figure is the mean of its best turn; an evaluation of over a second is timed once. "+
		"Where a ratio is below 1, the peer wins.\n\n"+
		"- xcask has the `balanced` store open with the default cache, which holds decoded blocks and no results. It may use all cores.\n"+
		"- pugixml has parsed the documents, white space kept. It has no namespaces, so it gets the documents' own prefixes.\n"+
		"- BaseX has its database open, white space kept, with text and attribute indexes, and runs each query for %g s first.\n"+
		"- xmlquery has parsed the documents, and runs after the others. It has no time where its answer differs from theirs.", jvmWarmUp.Seconds()))
	t := page.NewTable("Data", "Query", "xcask", pugixml, baseX, xmlquery, "pugixml / xcask", "BaseX / xcask", "xmlquery / xcask")
	for _, q := range c.queries {
		t.Row(q.Data, q.Kind, page.Time(q.warm[balanced]), page.Time(q.warm[pugixml]), page.Time(q.warm[baseX]), page.Time(q.warm[xmlquery]),
			page.Figure(over(pugixml)(q)), page.Figure(over(baseX)(q)), page.Figure(over(xmlquery)(q)))
	}
	c.Page.Add(t)
	t = page.NewTable("Data", "Bytes of BaseX's database", "BaseX / balanced")
	for _, set := range c.sets {
		if set.size[baseX] > 0 {
			t.Row(set.Name, page.Bytes(set.size[baseX]), page.Figure(sizeRatio(baseX, balanced)(set)))
		}
	}
	c.Page.Add(t)
	c.Targets.AtLeast("Warm query, times faster than pugixml", mean(c.queries, over(pugixml)), 10, page.Figure)
	c.Targets.AtLeast("Warm query, times faster than BaseX", mean(c.queries, over(baseX)), 3, page.Figure)
}
