package linear

import (
	"github.com/ellzero/ellzero/internal/engine/method"
	"github.com/ellzero/ellzero/internal/engine/nodes"
	"github.com/ellzero/ellzero/internal/engine/proof"
	"github.com/ellzero/ellzero/internal/numeric/lp"
	"github.com/ellzero/ellzero/internal/numeric/parallel"
)

const (
	tasksPerStep = 8
	// taskNodes is the work of a task, in average nodes, once the tree has grown.
	taskNodes = 40
	// poolMemory bounds the bytes of the open nodes, roughly.
	poolMemory = 128 << 20
	// divingShare is the part of the work that goes to dives.
	divingShare = 0.1
	// enclosingRoots is the work that an enclosure may take, in solves of the root.
	enclosingRoots = 10
)

type tree struct {
	run        *method.Run
	program    *program
	relaxation *lp.Solver
	verifyWork int64
	rootWork   int64 // of the first relaxation
	enclosure  enclosure
	enclosed   bool // whether enclose has been tried

	pool        nodes.Pool[*node]
	workers     []*worker
	pseudocosts pseudocosts
	total       outcome
	dives       int
}

func newTree(run *method.Run, p *program) *tree {
	t := &tree{run: run, program: p, relaxation: p.relaxation(), enclosure: enclosure{p.least, p.most, inf},
		workers: make([]*worker, run.Threads), pseudocosts: make(pseudocosts, len(p.cost)+1), total: outcome{closed: proof.Vacuous()}}
	for _, row := range p.source.Rows {
		t.verifyWork += entryWork * int64(len(row.Coef))
	}
	t.pool.Capacity = poolMemory / (len(p.rows) + len(p.cost) + 4*len(p.discrete) + 300)
	t.pool.Put(&node{bound: run.Proved(), basis: t.relaxation.Save()})
	return t
}

// step explores below the best open nodes, within about the given work and nodes, and reports the bound.
func (t *tree) step(work, nodes int64) {
	if t.shouldEnclose() {
		t.enclosed = true
		t.enclose(min(work, enclosingRoots*t.rootWork+leastCorrection))
	}
	tasks := t.plan(work, nodes)
	outcomes := make([]outcome, len(tasks))
	parallel.Workers(t.run.Threads, len(tasks), func(worker, i int) {
		if t.workers[worker] == nil {
			t.workers[worker] = newWorker(t)
		}
		outcomes[i] = t.workers[worker].run(tasks[i])
	})
	for _, o := range outcomes {
		t.absorb(o)
	}
	if t.rootWork == 0 {
		t.rootWork = t.total.solving
	}
	bound := t.total.closed
	if t.pool.Len() > 0 {
		bound = proof.Min(bound, t.pool.Least().bound)
	}
	t.run.RaiseBound(bound.Capped(t.enclosure.ceiling))
}

// shouldEnclose reports whether corrections have cost as much as the root, and an enclosure has yet
// to be tried: once, and once more when the first point gives it a ceiling.
func (t *tree) shouldEnclose() bool {
	untried := !t.enclosed || t.enclosure.ceiling == inf && t.run.Record().X != nil
	return untried && t.total.correcting > t.rootWork
}

func (t *tree) plan(work, nodes int64) []task {
	total := &t.total
	common := task{cutoff: t.run.Cutoff(), known: t.run.Record().X, nodeWork: total.solving / max(total.nodes, 1)}
	common.eager = float64(total.correcting) <= correctingShare*float64(total.work)
	common.quantum = common.nodeWork * min(taskNodes, min(total.nodes, nodes)/tasksPerStep)
	var tasks []task
	for t.pool.Len() > 0 && int64(len(tasks)) < min(tasksPerStep, nodes) {
		if common.start = t.pool.Take(); common.start.Bound() >= common.cutoff {
			total.closed = proof.Min(total.closed, common.start.bound)
		} else {
			tasks = append(tasks, common)
		}
	}
	for i := range tasks {
		tasks[i].allowance = work/int64(len(tasks)) + 1
	}
	switch {
	case len(tasks) == 0:
	case total.nodes == 0:
		tasks[0].diveRules = diveRules
	case float64(total.diving) < divingShare*float64(total.work):
		tasks[0].diveRules = diveRules[t.dives%len(diveRules):][:1]
		t.dives++
	}
	return tasks
}

func (t *tree) absorb(o outcome) {
	total := &t.total
	total.closed, total.tooDeep = proof.Min(total.closed, o.closed), total.tooDeep || o.tooDeep
	total.nodes += o.nodes
	total.work += o.work
	total.solving += o.solving
	total.diving += o.diving
	total.correcting += o.correcting
	t.run.Count(method.Counts{Nodes: o.nodes, Iterations: o.pivots, Work: o.work})
	for _, seen := range o.observations {
		t.pseudocosts.add(seen)
	}
	for _, n := range o.open {
		t.pool.Put(n)
	}
}
