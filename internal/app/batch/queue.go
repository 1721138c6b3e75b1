package batch

import (
	"bufio"
	"encoding/gob"
	"fmt"
	"io"
	"os"
	"sync"
)

// A task is a job that has to run.
type task struct {
	Row   int // in the summary
	ID    string
	Args  []string
	Files Files
	Fault string // of the arguments, which leaves only the failure to record
}

// A queue keeps tasks in a temporary file. So arguments take no memory, and the
// jobs file may be a pipe, or be edited while its jobs run.
type queue struct {
	length int
	file   *os.File
	buffer *bufio.Writer
	in     *gob.Encoder

	mu  sync.Mutex
	out *gob.Decoder
}

func (q *queue) push(t task) (err error) {
	if q.file == nil {
		if q.file, err = os.CreateTemp("", "ellzero-jobs-"); err != nil {
			return queueError(err)
		}
		_ = os.Remove(q.file.Name()) // so that a kill leaves nothing; Windows refuses until close
		q.buffer = bufio.NewWriter(q.file)
		q.in = gob.NewEncoder(q.buffer)
	}
	q.length++
	return queueError(q.in.Encode(t))
}

// pop returns the oldest task. No push may follow it.
func (q *queue) pop() (t task, err error) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.out == nil {
		if err = q.buffer.Flush(); err == nil {
			_, err = q.file.Seek(0, io.SeekStart)
		}
		if err != nil {
			return t, queueError(err)
		}
		q.out = gob.NewDecoder(q.file)
	}
	err = q.out.Decode(&t)
	return t, queueError(err)
}

func (q *queue) close() {
	if q.file != nil {
		_ = q.file.Close()
		_ = os.Remove(q.file.Name())
	}
}

func queueError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot keep the list of jobs: %w; set TMPDIR to a folder with room", err)
}
