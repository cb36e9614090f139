// Bench measures xcask, and writes the benchmark pages of the manual. Run it
// inside the repository:
//
//	go run ./bench COMMAND [FLAG...]
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"os/signal"
)

const usage = `Usage: go run ./bench COMMAND [FLAG...]

  fetch      get the corpus from Debian's packages into a cache
  generate   write a synthetic document to standard output
  compare    XPath beside the release, xmllint, pugixml and BaseX
  size       size, loading and getting back, beside the release, xz, zstd, PPMd and xmllint
  xquery     XQuery beside BaseX, the growth of joins, and the memory to group
  planner    the searches, the predictions, and what a workload gains
  scale      a gigabyte, many documents, many writes, and the limits
  faults     kills, a full disk, damage and its repair, several processes, and a long run

Give a command -h for its flags.
`

func main() {
	log.SetFlags(0)
	commands := map[string]func(ctx context.Context, args []string) error{"fetch": fetch, "generate": generateDocument}
	for _, s := range suites {
		commands[s.name] = s.main
	}
	if len(os.Args) < 2 || commands[os.Args[1]] == nil {
		fmt.Fprint(os.Stderr, usage)
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := commands[os.Args[1]](ctx, os.Args[2:])
	if stop(); err != nil {
		log.Fatal("bench: ", err)
	}
}
