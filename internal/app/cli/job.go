package cli

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sync"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/ellzero/ellzero/internal/app/request"
)

// jobSyntax reads the arguments of a batch's job as a command line.
type jobSyntax struct {
	// parsers holds idle commands by name, as building their flags costs more than parsing a job.
	parsers map[string]*sync.Pool
}

func newJobSyntax() jobSyntax {
	s := jobSyntax{map[string]*sync.Pool{}}
	for _, name := range request.Commands() {
		s.parsers[name] = new(sync.Pool)
	}
	return s
}

func (s jobSyntax) Parse(args []string) (r request.Request, files request.Files, err error) {
	about, err := request.Describe(args[0])
	if err != nil || !solves(about) {
		return r, files, fmt.Errorf(`%.40q is not a solving command: start "args" with portfolio, rebalance, frontier, backtest, regress, nearest-corr or solve`, args[0])
	}
	c, ok := s.parsers[about.Name].Get().(*command)
	if !ok {
		c = new(invocation).newCommand(about)
		(&cobra.Command{Use: "ellzero"}).AddCommand(c.cobra) // for its name in messages
	}
	defer s.parsers[about.Name].Put(c)
	c.about, c.request, c.config = about, request.Request{Command: about.Name}, config{}
	c.cobra.Flags().Visit(func(f *pflag.Flag) { f.Changed = false }) // or an earlier job's flags would override this one's config
	if err := c.cobra.Flags().Parse(args[1:]); errors.Is(err, pflag.ErrHelp) {
		return r, files, errors.New("--help solves nothing: leave it out")
	} else if err != nil {
		return r, files, flagError(c.cobra, err)
	}
	files, err = c.complete(c.cobra.Flags().Args())
	return c.request, files, err
}

// outputFlag includes the config, which may name outputs.
var outputFlag = regexp.MustCompile(`^(-[a-z]*o|--output|--export|--config)`)

func (jobSyntax) MayWrite(args []string) bool {
	return slices.ContainsFunc(args, outputFlag.MatchString)
}
