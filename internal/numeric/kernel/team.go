package kernel

// A Team is the threads that do a long computation, and the means to abandon it.
//
// Once Stop reports true, the team's routines do not return: they unwind the
// stack to the nearest [Finishes]. So no caller ever sees half a product, or
// takes a factorisation that was cut short for one that failed. Work of a few
// milliseconds is always completed, which lets a method finish its last point.
type Team struct {
	Threads int
	Stop    func() bool // may be nil
}

const (
	// briefWork is the most multiply-adds that are not worth abandoning.
	briefWork = 1 << 26
	// entryWork is the multiply-adds that take as long as moving an entry in memory.
	entryWork = 128
)

type abandoned struct{}

// Finishes calls work, and returns false if a team abandoned it.
func Finishes(work func()) (finished bool) {
	defer func() {
		if cause := recover(); cause != nil && cause != (abandoned{}) {
			panic(cause)
		}
	}()
	work()
	return true
}

// Poll is called between the steps of a pass over a rows×cols matrix. It
// abandons the pass if the team has been stopped and the matrix is large.
func (t Team) Poll(rows, cols int) { t.poll(rows, cols, entryWork) }

// PollAfter is Poll for a computation of unknown length that has done so many multiply-adds.
func (t Team) PollAfter(work int64) { t.poll(1, 1, int(min(work, briefWork+1))) }

// poll is Poll within a product of m·n·k multiply-adds.
func (t Team) poll(m, n, k int) {
	if t.Stop != nil && int64(m)*int64(n)*int64(k) > briefWork && t.Stop() {
		panic(abandoned{})
	}
}

// Offer gives the team to a projector or the like, if that has a use for one.
func (t Team) Offer(to any) {
	if employer, ok := to.(interface{ Employ(Team) }); ok {
		employer.Employ(t)
	}
}

// Alone returns the team with one thread, for work that is already shared out.
func (t Team) Alone() Team { return Team{1, t.Stop} }

// Clone returns a copy of m that shares nothing with it.
func (t Team) Clone(m Matrix) Matrix {
	c := NewMatrix(m.Rows, m.Cols)
	for i := range m.Rows {
		t.Poll(m.Rows, m.Cols)
		copy(c.Row(i), m.Row(i))
	}
	return c
}

// Mul is [Team.Mul] for work that is never abandoned.
func Mul(dst, a, b Matrix, threads int) { Team{Threads: threads}.Mul(dst, a, b) }

// MulT is [Team.MulT] for work that is never abandoned.
func MulT(dst, a, b Matrix, threads int) { Team{Threads: threads}.MulT(dst, a, b) }

// Gram is [Team.Gram] for work that is never abandoned.
func Gram(dst, a Matrix, threads int) { Team{Threads: threads}.Gram(dst, a) }

// Cholesky is [Team.Cholesky] for work that is never abandoned.
func Cholesky(a Matrix, threads int) bool { return Team{Threads: threads}.Cholesky(a) }
