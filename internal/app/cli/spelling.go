package cli

// spellFlag is the command line's [setting.Spelling].
func spellFlag(name, value string) string {
	flag := "--" + name
	switch {
	case name == "output":
		flag = "-o"
	case name == "max-predictors":
		flag = "-k"
	case len(name) == 1:
		flag = "-" + name
	}
	if value == "" {
		return flag
	}
	return flag + " " + value
}

// spellInMessage is spellFlag for errors and warnings, which give both forms of
// a flag that most people know by its letter alone.
func spellInMessage(name, value string) string {
	if letter, ok := map[string]string{"output": "o", "max-nonzeros": "k"}[name]; ok && value == "" {
		return "--" + name + " (-" + letter + ")"
	}
	return spellFlag(name, value)
}
