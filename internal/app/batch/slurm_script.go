package batch

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/ellzero/ellzero/internal/input/setting"
)

// A SlurmArray runs a command once for each shard. SlurmTask i of n adds
// "--shard i/n --threads CPUS" to it, with the CPUs that Slurm gave the task.
type SlurmArray struct {
	Tasks   int
	Command []string // the program and its arguments
	Dir     string   // where the command runs; absolute
	LogDir  string   // gets a file per task; absolute, and must exist
	Options []string // for sbatch, each of which passes CheckSbatchOption
}

var (
	optionSyntax = regexp.MustCompile(`^(--[a-z][a-z-]*(=.*)?|-[A-Za-z](\S.*)?)$`)
	// sbatch takes any start of a long option's name, and a letter after others that have no value.
	// These replace the script, hide the job's id or hold it back.
	reservedOption = regexp.MustCompile(`^(--(wr(ap?)?|qui(et?)?|wait?)(=|$)|-[HOhsuvV]*[QW])`)
	arrayOption    = regexp.MustCompile(`^(--a(r(r(ay?)?)?)?(=|$)|-[HOhsuvV]*a)`)
	plainWord      = regexp.MustCompile(`^[\w%+,./:=@-]+$`)
)

// CheckSbatchOption refuses what cannot be one of a SlurmArray's options. A word that is
// not an option would be taken by sbatch for the script to submit.
func CheckSbatchOption(option string) error {
	switch {
	case !optionSyntax.MatchString(option) || strings.ContainsAny(option, "\r\x00"):
		return fmt.Errorf("%q is not one sbatch option on one line: write it like --time=30", option)
	case arrayOption.MatchString(option):
		return fmt.Errorf("%q would change the tasks, so that some jobs might never run: leave it out, and give their number with %s", option, setting.Name("slurm"))
	case reservedOption.MatchString(option):
		return fmt.Errorf("%q would change how sbatch submits and answers: leave it out", option)
	}
	return nil
}

// Script returns the batch script, which sbatch accepts with no further options.
func (a SlurmArray) Script() string {
	var s strings.Builder
	s.WriteString("#!/bin/sh\n")

	// Slurm opens the log if it can, so as to add its own messages, such as a
	// time limit. But a directive cannot hold a line break, and a backslash
	// turns off the %a that keeps the tasks' logs apart.
	output := filepath.Join(strings.ReplaceAll(a.LogDir, "%", "%%"), "%A_%a.log")
	shellOpensLog := strings.ContainsAny(a.LogDir, "\\\r\n")
	if shellOpensLog {
		output = "/dev/null"
	}
	defaults := []string{"--job-name=ellzero", "--nodes=1", "--ntasks=1", "--open-mode=append", "--output=" + output}
	for _, option := range append(defaults, a.arguments()...) {
		fmt.Fprintf(&s, "#SBATCH %s\n", quoteDirective(option))
	}

	s.WriteString("set -eu\n")
	if shellOpensLog {
		fmt.Fprintf(&s, "exec >>%s/\"${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log\" 2>&1\n", Quote(a.LogDir))
	}
	fmt.Fprintf(&s, "cd %s\n", Quote(a.Dir))
	s.WriteString("export GOMAXPROCS=\"${SLURM_CPUS_ON_NODE:-1}\"\n")
	fmt.Fprintf(&s, "exec %s --shard \"$SLURM_ARRAY_TASK_ID/%d\" --threads \"$GOMAXPROCS\"\n", Quote(a.Command...), a.Tasks)
	return s.String()
}

// arguments are the options that go on sbatch's command line as well as in the
// script, where SBATCH_* variables would override them. The last of a name wins.
func (a SlurmArray) arguments() []string {
	return append([]string{fmt.Sprintf("--array=1-%d", a.Tasks)}, a.Options...)
}

// Quote returns the text that a POSIX shell reads as exactly these words.
func Quote(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if !plainWord.MatchString(word) {
			quoted[i] = "'" + shellEscaper.Replace(word) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

var (
	// sbatch refuses a script with CR LF anywhere, so an empty quote follows CR.
	shellEscaper     = strings.NewReplacer(`'`, `'\''`, "\r", "\r''")
	directiveEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`)
)

// quoteDirective quotes a word for a #SBATCH line, which no shell reads.
func quoteDirective(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return `"` + directiveEscaper.Replace(word) + `"`
}
