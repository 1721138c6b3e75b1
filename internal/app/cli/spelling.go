package cli

// spellFlag is the command line's [setting.Spelling].
func spellFlag(name, value string) string {
	flag := "--" + name
	switch {
	case name == "output":
		flag = "-o"
	case len(name) == 1:
		flag = "-" + name
	}
	if value == "" {
		return flag
	}
	return flag + " " + value
}
