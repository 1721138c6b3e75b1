package qp

// stopped polls Stop between two pivots, where the next solve can go on at no cost.
func (s *Solver) stopped() bool {
	if s.Stop != nil && s.Stop() {
		return true
	}
	s.polled = s.Work
	return false
}

// An interruption unwinds a pivot or an inversion. The point and the free set
// stay valid, and the inverse is lost.
type interruption struct{}

// interrupt polls Stop within a pivot. It hides the work of that pivot, so that
// a cancellation costs the inverse and a limit on work does not.
func (s *Solver) interrupt() {
	if s.Stop == nil {
		return
	}
	s.Work, s.polled = s.polled, s.Work
	stop := s.Stop()
	s.Work, s.polled = s.polled, s.Work
	if stop {
		panic(interruption{})
	}
}

// interruptAt is interrupt for step i of a pass over the rows of the inverse.
func (s *Solver) interruptAt(i int) {
	if i%quickInverse == quickInverse-1 {
		s.interrupt()
	}
}

// interruptibly runs work, and returns Stopped if that is interrupted.
func (s *Solver) interruptibly(work func() Status) (status Status) {
	s.polled = s.Work
	defer func() {
		switch cause := recover(); cause {
		case nil:
		case interruption{}:
			s.stale, status = true, Stopped
		default:
			panic(cause)
		}
	}()
	return work()
}
