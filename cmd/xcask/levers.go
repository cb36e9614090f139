package main

import (
	"fmt"
	"strconv"

	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/cmd/xcask/internal/terminal"
	"github.com/xcask/xcask/store"
)

// printLevers lists what a plan has for its workload, if anything.
func (a *app) printLevers(title string, levers []store.Lever, all bool) {
	if len(levers) == 0 {
		return
	}
	a.heading(title)
	shown, more := cut(levers, all)
	t := terminal.Table{Align: "rlrrl", Header: []string{"#", "LEVER", "ADDS", "SAVES", "PATHS"}}
	for _, l := range shown {
		t.Add(strconv.Itoa(l.ID), l.String(), human.SignedBytes(l.Bytes), human.Duration(l.Saves), firstPath(l.Paths))
	}
	t.Print(a.out)
	a.printMore(more, "", "lever")
}

func firstPath(paths []string) string {
	switch len(paths) {
	case 0:
		return ""
	case 1:
		return paths[0]
	}
	return fmt.Sprintf("%s and %s more", paths[0], human.Number(len(paths)-1))
}

type leverJSON struct {
	ID          int      `json:"id"`
	Kind        string   `json:"kind"`
	Description string   `json:"description"`
	Paths       []string `json:"paths"`
	Bytes       int64    `json:"bytes"`
	SavesMS     float64  `json:"saves_ms"`
}

func describeLevers(levers []store.Lever) (described []leverJSON) {
	for _, l := range levers {
		described = append(described, leverJSON{l.ID, l.Kind, l.String(), l.Paths, l.Bytes, milliseconds(l.Saves)})
	}
	return described
}

type costJSON struct {
	CostMS       float64 `json:"cost_ms"`
	BytesDecoded int64   `json:"bytes_decoded"`
}

func describeCost(c store.QueryCost) costJSON { return costJSON{milliseconds(c.Time), c.BytesDecoded} }

type layoutJSON struct {
	RecordGroups    bool  `json:"record_groups"`
	DictionaryBytes int64 `json:"dictionary_bytes"`
	TableBytes      int64 `json:"table_bytes"`
}

func describeLayout(l store.Layout) layoutJSON {
	return layoutJSON{l.Records, l.DictionaryBytes, l.TableBytes}
}
