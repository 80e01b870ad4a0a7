package cli

import (
	"regexp"
	"slices"
)

// spellHelp turns no arguments, and "help [COMMAND]", into a request for help.
func spellHelp(args []string) []string {
	switch {
	case len(args) == 0:
		return []string{"--help"}
	case args[0] == "help":
		return slices.Concat(args[1:], []string{"--help"})
	}
	return args
}

var (
	bareFlag       = regexp.MustCompile(`^--[^=]+$`)
	negativeNumber = regexp.MustCompile(`(?i)^-(\.?\d|inf)`)
)

// joinNegatives turns --p -0.5 into --p=-0.5. The parser's own option for this
// would also take the --force of "--out --force" for a value.
func joinNegatives(args []string) []string {
	var joined []string
	for i, arg := range args {
		if i > 0 && bareFlag.MatchString(args[i-1]) && negativeNumber.MatchString(arg) {
			joined[len(joined)-1] += "=" + arg
		} else {
			joined = append(joined, arg)
		}
	}
	return joined
}
