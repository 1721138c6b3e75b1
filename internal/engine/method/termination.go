package method

import (
	"fmt"
	"time"

	"github.com/ellzero/ellzero/internal/numeric/check"
)

// DefaultGap is the relative gap that counts as optimal unless the caller gives one.
const DefaultGap = 1e-4

// CheckTermination refuses criteria for ending a solve that make no sense. Zero
// stands for the default of each.
func CheckTermination(timeLimit time.Duration, effort, gap float64) error {
	switch {
	case timeLimit < 0:
		return fmt.Errorf("the time limit is %v: give a positive one, or 0 for none", timeLimit)
	case effort < 0 || !check.IsFinite(effort):
		return fmt.Errorf("effort is %v: give a positive number, or 0 for the default", effort)
	case !(gap >= 0 && gap < 1):
		return fmt.Errorf("the gap is %v: give a fraction below 1, such as 1e-4", gap)
	}
	return nil
}
