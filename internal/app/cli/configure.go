package cli

import (
	"maps"

	"github.com/spf13/cobra"

	"github.com/ellzero/ellzero/internal/app/request"
)

// Configure adds a config file to another front end's request, whose own
// settings and inputs override it as a command line's would.
func Configure(r request.Request, path string) (request.Request, error) {
	about, err := request.Describe(r.Command)
	if err != nil {
		return r, err
	}
	c := new(invocation).newCommand(about)
	(&cobra.Command{Use: "ellzero"}).AddCommand(c.cobra) // for its name in messages
	for name, values := range r.Settings {
		for _, value := range values {
			_ = c.cobra.Flags().Set(name, value) // running the request refuses a wrong one, in its own words
		}
	}
	if r.Inputs, err = (&config{path}).apply(c.cobra, r.Inputs); err != nil {
		return r, err
	}
	if about.ManyInputs {
		r.Inputs = expandPatterns(r.Inputs)
	}
	own := r.Settings
	r.Settings = map[string][]string{}
	maps.Copy(r.Settings, c.request.Settings)
	maps.Copy(r.Settings, own)
	return r, nil
}
